"""What the archive of an .xlsx or .ods workbook holds, found without loading it.

A sheet is loaded as a full rectangle, so one far cell can fill the memory. Its extent must be known beforehand.
"""

import io
import re
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np

from reliadash.errors import InputError
from reliadash.reading.limits import MAX_COLUMNS, MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, size_and_limit
from reliadash.reading.table.grid import Merge

PROTECTED = "The workbook is password-protected. Save a copy without the password."
# A cell that is only coloured or bordered has no content, and is not loaded.
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^<>]*(?<!/)>(?!\s*</)""")
_WHOLE_CELL = re.compile(_FILLED_CELL.pattern + rb".*?</(?:\w+:)?c>", re.DOTALL)
_MOST_STRAYS = 100
_FAR_ROWS = 10_000


@dataclass
class Survey:
    """`content` is the workbook without its `strays`: by sheet, the addresses of a few cells far from the table."""

    content: bytes
    extents: dict[str, tuple[int, int]] = field(default_factory=dict)  # rows and columns, by sheet
    merges: dict[str, list[Merge]] = field(default_factory=dict)  # of .ods only, where the library gives none
    strays: dict[str, list[str]] = field(default_factory=dict)


def survey_archive(content: bytes) -> Survey:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if any(member.flag_bits & 1 for member in members):
            raise InputError(PROTECTED)
        unpacked = sum(member.file_size for member in members)
        if unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to {size_and_limit(unpacked, MAX_UNPACKED_BYTES)}. Save the sheet as CSV."
            )
        names = archive.namelist()
        if any(name.startswith("xl/") for name in names):
            return _survey_excel(archive, content)
        if "mimetype" in names and b"opendocument.spreadsheet" in archive.read("mimetype"):
            return _survey_open_document(archive, content)
    raise InputError("This is a binary archive or document, but not a workbook. Save the data as CSV.")


def check_extent(rows: int, columns: int) -> None:
    if rows * columns > MAX_SHEET_CELLS:
        raise InputError(
            f"A sheet spans {rows:,} rows by {columns:,} columns, and the limit is {MAX_SHEET_CELLS:,} cells. "
            "Delete stray cells far from the table, or save the sheet as CSV."
        )


def _survey_excel(archive: zipfile.ZipFile, content: bytes) -> Survey:
    survey, sheets, cleaned = Survey(content), _sheets_by_file(archive), {}
    for member in archive.namelist():
        rows, columns = _extent(archive, member)  # unpacking also proves the stated size
        sheet = sheets.get(member.rpartition("/")[2].lower()) if "worksheets/" in member else None
        if sheet is None:
            check_extent(rows, columns)
            continue
        if (columns > MAX_COLUMNS or rows * columns > MAX_SHEET_CELLS) and (trim := _trim(archive.read(member))):
            cleaned[member], survey.strays[sheet], (rows, columns) = trim
        survey.extents[sheet] = max((rows, columns), survey.extents.get(sheet, (0, 0)), key=np.prod)
    if cleaned:
        with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for member in dict.fromkeys(archive.namelist()):
                copy.writestr(member, cleaned.get(member) or archive.read(member))
        survey.content = buffer.getvalue()
    return survey


def _sheets_by_file(archive: zipfile.ZipFile) -> dict[str, str]:
    """The name of the sheet in each file. A file that two sheets share is left out, and so held to the limit."""
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
        return {}
    links = _attributes(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    files = {link.get("Id"): link.get("Target", "").rpartition("/")[2].lower() for link in links}
    sheets = _attributes(archive, "xl/workbook.xml", "sheet")
    pairs = [(files.get(sheet.get("id"), ""), sheet.get("name", "")) for sheet in sheets]
    uses = Counter(file for file, _ in pairs)
    return {file: name for file, name in pairs if uses[file] == 1}


def _attributes(archive: zipfile.ZipFile, member: str, wanted: str) -> list[dict[str, str]]:
    elements = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if tag.rpartition(":")[2] == wanted:
            elements.append({name.rpartition(":")[2]: value for name, value in attributes.items()})

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open(member) as stream:
        parser.ParseFile(stream)
    return elements


def _extent(archive: zipfile.ZipFile, member: str) -> tuple[int, int]:
    rows, columns, carried = 0, 0, b""
    with archive.open(member) as stream:
        while chunk := stream.read(1 << 22):
            if "worksheets/" in member and (addresses := _FILLED_CELL.findall(carried + chunk)):
                letters, numbers = map(set, zip(*addresses, strict=True))
                rows, columns = max(rows, *map(int, numbers)), max(columns, *map(_column_number, letters))
            carried = chunk[-200:]
    return rows, columns


def _column_number(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))))


def _trim(sheet: bytes) -> tuple[bytes, list[str], tuple[int, int]] | None:
    """The sheet without a few cells far beyond the rest, their addresses, and its extent; None if they are many."""
    numbers = {letters: _column_number(letters) for letters in {match[1] for match in _FILLED_CELL.finditer(sheet)}}
    cells = ((int(match[2]), numbers[match[1]]) for match in _FILLED_CELL.finditer(sheet))
    rows, columns = np.fromiter(cells, np.dtype((np.int32, 2))).T
    filled = np.unique(rows)
    last_row = filled[np.argmax(np.append(np.diff(filled) > _FAR_ROWS, True))]
    is_stray = (rows > last_row) | (columns > MAX_COLUMNS)
    if not 0 < is_stray.sum() <= _MOST_STRAYS or is_stray.all() or (columns == MAX_COLUMNS).any():
        return None
    strays = []

    def drop_stray(cell: re.Match[bytes]) -> bytes:
        if int(cell[2]) <= last_row and numbers[cell[1]] <= MAX_COLUMNS:
            return cell[0]
        strays.append((cell[1] + cell[2]).decode())
        return b""

    if len(re.findall(rb"</(?:\w+:)?c>", sheet)) < len(rows):  # cells that never close are damage, not strays
        return None
    trimmed = _WHOLE_CELL.sub(drop_stray, sheet)
    extent = int(rows[~is_stray].max()), int(columns[~is_stray].max())
    return (trimmed, strays, extent) if len(strays) == is_stray.sum() else None


def _survey_open_document(archive: zipfile.ZipFile, content: bytes) -> Survey:
    """All the sheets of an .ods file are loaded at once, and one element can stand for a million repeated cells."""
    if "META-INF/manifest.xml" in archive.namelist() and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise InputError(PROTECTED)
    survey = Survey(content)
    sheet, row, next_row, column = "", 0, 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal sheet, row, next_row, column
        if tag in ("table:table-cell", "table:covered-table-cell"):
            if (span := int(attributes.get("table:number-rows-spanned", 1))) > 1:
                survey.merges.setdefault(sheet, []).append(Merge(row, row + span - 1, column))
            column += abs(int(attributes.get("table:number-columns-repeated", 1)))
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                survey.extents[sheet] = next_row, max(column, survey.extents.get(sheet, (0, 0))[1])
        elif tag == "table:table-row":
            row, column = next_row, 0
            next_row += abs(int(attributes.get("table:number-rows-repeated", 1)))
        elif tag == "table:table":
            sheet, next_row = attributes.get("table:name", ""), 0

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    extents = list(survey.extents.values())
    check_extent(*max(extents, key=lambda extent: extent[0] * extent[1], default=(0, 0)))
    if (cells := sum(rows * columns for rows, columns in extents)) > MAX_SHEET_CELLS:
        raise InputError(
            f"The sheets span {cells:,} cells together, and the limit is {MAX_SHEET_CELLS:,}. Save the data as CSV."
        )
    return survey
