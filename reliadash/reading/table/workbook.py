"""The cells of the sheets of an Excel or OpenDocument workbook, as text."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from xml.parsers.expat import ExpatError

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from reliadash.errors import InputError
from reliadash.names import name_words
from reliadash.reading.limits import MAX_COLUMNS, check_size
from reliadash.reading.table.archives import PROTECTED, Survey, check_extent, survey_archive
from reliadash.reading.table.grid import Grid, Merge, pack, to_columns

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"  # the container of .xls files, and of every encrypted Office file
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_DAMAGED = "The workbook is truncated or damaged, or is a binary file of another kind. Export it again, or use CSV."
_FAULTS = (CalamineError, zipfile.BadZipFile, zlib.error, ExpatError, EOFError, NotImplementedError, OSError)
_BLOCK_ROWS = 50_000
_LOOSE_DATE = re.compile(r"\s*(\d\d?)[/.-](\d\d?)[/.-]\d{2,4}\b")
_FEWEST_SWAPPED = 4  # days of each sort, which chance would sort by the 12th 3 times in 1,000


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


class Workbook:
    """`sheets` are all its worksheets, and `visible` those that a user sees on opening it."""

    def __init__(self, content: bytes) -> None:
        if content.startswith(_COMPOUND) and _ENCRYPTED in content:
            raise InputError(PROTECTED)
        with _faults_named():
            self._survey = survey_archive(content) if content.startswith(_ZIP) else Survey(content)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(self._survey.content))
            worksheets = [entry for entry in self._book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
        if not worksheets:
            raise InputError("The workbook is empty: it has no sheet of cells.")
        self.sheets = tuple(entry.name for entry in worksheets)
        shown = tuple(entry.name for entry in worksheets if entry.visible == SheetVisibleEnum.Visible)
        self.visible = shown or self.sheets
        self._swapped: dict[str, int] = {}

    def named(self, sheet: str) -> str:
        for name in self.sheets:
            if name.strip().casefold() == sheet.strip().casefold():
                return name
        raise InputError(f"The workbook has no sheet “{sheet}”. Its sheets are: {', '.join(self.sheets)}.")

    def notes(self, sheet: str) -> list[str]:
        """What was set right in making the sheet's grid."""
        notes = []
        if strays := self._survey.strays.get(sheet):
            notes.append(f"Stray cells far from the table were skipped: {name_words(strays)}.")
        if swapped := self._swapped.get(sheet):
            notes.append(
                f"The day and the month were exchanged in {swapped:,} date cells. The spreadsheet had taken them in "
                "the wrong order, which shows in its leaving every date after the 12th as text."
            )
        return notes

    def grid(self, name: str) -> Grid:
        """Raises InputError if this sheet is beyond a limit. The other sheets' sizes do not matter."""
        check_extent(*self._survey.extents.get(name, (0, 0)))
        with _faults_named():
            sheet = self._book.get_sheet_by_name(name)
            rows: list[list] = []
            if sheet.end is not None:
                check_extent(sheet.end[0] + 1, sheet.end[1] + 1)
                check_size(sheet.height, sheet.width)
                rows = sheet.to_python(skip_empty_area=False)
            ranges = sheet.merged_cell_ranges or []
            _restore_durations(rows)
            self._swapped[name] = sum(_unswap_dates(rows, at) for at in range(len(rows[0]) if rows else 0))
            blocks = [
                pack([[_text(cell) for cell in row[-MAX_COLUMNS:]] for row in rows[start : start + _BLOCK_ROWS]])
                for start in range(0, len(rows), _BLOCK_ROWS)
            ]
        skipped = max(len(rows[0]) - MAX_COLUMNS, 0) if rows else 0  # empty columns to the left of the table
        merges = [Merge(top, bottom, left) for (top, left), (bottom, _) in ranges if bottom > top]
        merges = [
            merge._replace(column=merge.column - skipped) for merge in merges or self._survey.merges.get(name, [])
        ]
        columns, widths = to_columns(blocks)
        return Grid(columns, np.arange(1, len(rows) + 1), widths, sheets=self.sheets, sheet=name, merges=tuple(merges))


@contextmanager
def _faults_named() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except PasswordError:
        raise InputError(PROTECTED) from None
    except BaseException as error:
        # A malformed file can panic the Rust library, and its panic is not an Exception.
        is_panic = type(error).__name__ == "PanicException"
        if is_panic or isinstance(error, (*_FAULTS, ValueError, LookupError, OverflowError)):
            raise InputError(_DAMAGED) from None
        raise


def _restore_durations(rows: list[list]) -> None:
    """A cell formatted hh:mm that holds 24 hours or more arrives as a date just after the workbook's day zero.

    Among real dates, such a date is a placeholder for none, and is left as it is.
    """
    for position in range(len(rows[0]) if rows else 0):
        dated = [row for row in rows if isinstance(row[position], date)]
        if not dated or any(row[position].year > 1904 for row in dated):
            continue
        for row in dated:
            cell = row[position]
            moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
            if moment.year == 1904:
                row[position] = moment - datetime(1904, 1, 1)
            else:  # Excel counts a 29 February 1900, which never was
                row[position] = moment - datetime(1899, 12, 31 if moment < datetime(1900, 3, 1) else 30)


def _unswap_dates(rows: list[list], position: int) -> int:
    """A spreadsheet that expects the day first turns 04/09 into 4 September, and leaves 04/20 as text; and vice versa.

    Returns how many of the column's cells were set right.
    """
    dated = [row for row in rows if isinstance(row[position], date)]
    if any(row[position].day > 12 for row in dated):
        return 0
    days = {(row[position].month, row[position].day) for row in dated}
    if sum(month != day for month, day in days) < _FEWEST_SWAPPED:
        return 0
    texts = (_LOOSE_DATE.match(row[position]) for row in rows if isinstance(row[position], str))
    pairs = {(int(match[1]), int(match[2])) for match in texts if match}
    if len(pairs) < _FEWEST_SWAPPED or any(max(pair) <= 12 for pair in pairs):
        return 0
    for row in dated:
        row[position] = row[position].replace(month=row[position].day, day=row[position].month)
    return len(dated)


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
        return (datetime.combine(date.min, cell) + timedelta(seconds=0.5)).time().isoformat("seconds")
    return str(cell)
