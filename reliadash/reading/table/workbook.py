"""The cells of one sheet of an Excel workbook, as text."""

import io
import re
import zipfile
import zlib
from datetime import datetime, time, timedelta

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from reliadash.errors import InputError
from reliadash.reading.limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, check_size
from reliadash.reading.table.grid import Grid, pack, to_columns

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"  # the container of .xls files, and of every encrypted Office file
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_CELL_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,9})["']""")
_PROTECTED = "The workbook is password-protected. Save a copy without the password."
_DAMAGED = "The workbook is truncated or damaged, or is a binary file of another kind. Export it again, or use CSV."


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def read_workbook(content: bytes, sheet: str | None, notes: list[str]) -> Grid:
    """The named sheet or, failing a name, the visible sheet that holds the most numbers and dates."""
    if content.startswith(_ZIP):
        _check_archive(content)
    elif _ENCRYPTED in content:
        raise InputError(_PROTECTED)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        worksheets = [entry for entry in workbook.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
        names = tuple(entry.name for entry in worksheets)
        visible = [entry.name for entry in worksheets if entry.visible == SheetVisibleEnum.Visible]
        candidates = [_named(sheet, names)] if sheet is not None else visible or names
        chosen, rows = max(((name, _cells(workbook, name)) for name in candidates), key=lambda pair: _values(pair[1]))
    except InputError:
        raise
    except PasswordError:
        raise InputError(_PROTECTED) from None
    except BaseException as error:
        # A malformed file can panic the Rust library, and its panic is not an Exception.
        if isinstance(error, CalamineError | ValueError | OverflowError) or type(error).__name__ == "PanicException":
            raise InputError(_DAMAGED) from None
        raise
    if len(candidates) > 1:
        notes.append(f"Of {len(names)} sheets, “{chosen}” was read because it holds the most data.")
    blocks = [
        pack([[_text(cell) for cell in row] for row in rows[start : start + 50_000]])
        for start in range(0, len(rows), 50_000)
    ]
    columns, widths = to_columns(blocks)
    return Grid(columns, np.arange(1, len(rows) + 1), widths, sheets=names, sheet=chosen)


def _named(sheet: str, names: tuple[str, ...]) -> str:
    for name in names:
        if name.strip().casefold() == sheet.strip().casefold():
            return name
    raise InputError(f"The workbook has no sheet “{sheet}”. Its sheets are: {', '.join(names)}.")


def _cells(workbook: CalamineWorkbook, name: str) -> list[list]:
    sheet = workbook.get_sheet_by_name(name)
    if sheet.end is None:
        return []
    _check_extent(sheet.end[0] + 1, sheet.end[1] + 1)
    check_size(sheet.height, sheet.width)
    return sheet.to_python(skip_empty_area=False)


def _values(rows: list[list]) -> int:
    """About how many cells have a digit in them."""
    step = len(rows) // 200 + 1
    return step * sum(any(map(str.isdigit, str(cell)[:3])) for row in rows[::step] for cell in row)


def _check_archive(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if any(member.flag_bits & 1 for member in members):
                raise InputError(_PROTECTED)
            if not any(member.filename.startswith("xl/") for member in members):
                raise InputError("This is a binary archive or document, but not an Excel workbook. Save it as CSV.")
            unpacked = sum(member.file_size for member in members)
            if unpacked > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"The workbook unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
                    f"{MAX_UNPACKED_BYTES / 1e6:,.0f} MB. Save the sheet as CSV."
                )
            for member in members:
                _check_member(archive, member)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError):
        raise InputError(_DAMAGED) from None


def _check_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    """Unpacking proves the stated size. A sheet is loaded as a full rectangle, so one far cell can fill the memory."""
    rows, letters = 0, b"A"
    with archive.open(member) as stream:
        while chunk := stream.read(1 << 22):
            if "worksheets/" in member.filename and (addresses := _CELL_ADDRESS.findall(chunk)):
                rows = max(rows, int(addresses[-1][1]))
                letters = max({letters, *(column for column, _ in addresses)}, key=lambda name: (len(name), name))
    _check_extent(rows, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))))


def _check_extent(rows: int, columns: int) -> None:
    if rows * columns > MAX_SHEET_CELLS:
        raise InputError(
            f"A sheet spans {rows:,} rows by {columns:,} columns, and the limit is {MAX_SHEET_CELLS:,} cells. "
            "Delete stray cells far from the table, or save the sheet as CSV."
        )


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A stored number is never in doubt, so keep 1.234 from looking like a thousand and more.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        return f"{'-' if cell.days < 0 else ''}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, datetime):
        return (cell + timedelta(seconds=0.5)).isoformat(" ", "seconds") if cell.year < 9999 else ""
    if isinstance(cell, time):
        return cell.isoformat("seconds")
    return str(cell)
