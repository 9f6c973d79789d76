"""Tables as CSV and Excel files, in which text stays text."""

import io
import math
import re
from collections.abc import Sequence
from numbers import Real
from typing import Any

import pandas as pd
import xlsxwriter

from reliadash.views.blocks import Table

_SHEET_ROWS = 1_000_000


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """With a byte-order mark, which Excel needs to read UTF-8."""
    safe = frame.rename(columns=_defused)
    for position, kind in enumerate(frame.dtypes):
        if not (pd.api.types.is_numeric_dtype(kind) or pd.api.types.is_datetime64_any_dtype(kind)):
            safe.isetitem(position, frame.iloc[:, position].astype(object).map(_defused))
    return safe.to_csv(index=False).encode("utf-8-sig")


def workbook_bytes(tables: Sequence[Table]) -> bytes:
    """One sheet for each table, and more where a table is too long for one."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "remove_timezone": True}) as workbook:
        bold, dated = workbook.add_format({"bold": True}), workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        for table in tables:
            for first in range(0, max(len(table.frame), 1), _SHEET_ROWS):
                title = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", table.title)
                sheet = workbook.add_worksheet(f"{len(workbook.worksheets()) + 1} {title}"[:31].strip())
                sheet.write_string(0, 0, table.title, bold)
                for column, name in enumerate(table.frame.columns):
                    sheet.write_string(1, column, str(name), bold)
                    sheet.set_column(column, column, min(max(len(str(name)) + 2, 16), 50))
                sheet.freeze_panes(2, 0)
                rows = table.frame.iloc[first : first + _SHEET_ROWS].itertuples(index=False)
                for row, values in enumerate(rows, start=2):
                    for column, value in enumerate(values):
                        _write_cell(sheet, row, column, value, dated)
    return buffer.getvalue()


def _write_cell(sheet: Any, row: int, column: int, value: Any, dated: Any) -> None:
    """By type: XlsxWriter's own `write` would turn some text into formulas and links."""
    if pd.isna(value):
        return
    if isinstance(value, pd.Timestamp):
        sheet.write_datetime(row, column, value, dated)
    elif isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        sheet.write_number(row, column, value)
    else:
        sheet.write_string(row, column, str(value))


def _defused(value: Any) -> Any:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value) else value
