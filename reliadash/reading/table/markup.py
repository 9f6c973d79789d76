"""Tables written as HTML or as Excel 2003 XML, which is what Maximo and SAP put in some files named .xls."""

import re
from html.parser import HTMLParser

import numpy as np

from reliadash.errors import InputError
from reliadash.reading.limits import MAX_COLUMNS, check_size
from reliadash.reading.table.grid import Grid, pack, to_columns

_MAX_BYTES = 50_000_000  # markup is read far more slowly than CSV


def is_markup(text: bytes) -> bool:
    return (
        re.match(rb"\s*(<(\?xml|!doctype|!--|html|head|meta|body|table)\b|\{\s*\"|\[\s*[\[{])", text, re.I) is not None
    )


def read_markup(text: bytes) -> Grid:
    """The rows of the longest table, numbered as a spreadsheet would show them."""
    if len(text) > _MAX_BYTES:
        raise InputError(f"The limit for an HTML or XML table is {_MAX_BYTES // 10**6} MB. Save the data as CSV.")
    parser = _Tables()
    try:
        parser.feed(text.decode())
    except AssertionError:  # how html.parser reports a malformed declaration
        raise InputError("The file is damaged HTML or XML. Save the data as CSV or as Excel.") from None
    rows = max(parser.tables, key=len)
    if not rows:
        raise InputError("The file is JSON, HTML or XML with no table in it. Save the data as CSV or as Excel.")
    if parser.open_tables:
        raise InputError("The file is truncated: its table never ends. Export it again.")
    columns, widths = to_columns([pack(rows)])
    return Grid(columns, np.arange(1, len(rows) + 1), np.full_like(widths, len(columns)))


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = [[]]
        self.open_tables = 0
        self._cell: list[str] | None = None
        self._span = 1

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "br":
            self.handle_data(" ")
        elif tag in ("table", "tr", "row", "td", "th", "cell"):
            self._close_cell()
            if tag == "table":
                self.tables.append([])
                self.open_tables += 1
            elif tag in ("tr", "row"):
                self.tables[-1].append([])
            elif rows := self.tables[-1]:
                numbers = {name: int(value) for name, value in attrs if value and re.fullmatch("[0-9]{1,3}", value)}
                rows[-1] += [""] * (numbers.get("ss:index", 0) - 1 - len(rows[-1]))
                self._cell, self._span = [], min(numbers.get("colspan", 1), MAX_COLUMNS)
                check_size(len(rows), len(rows[-1]))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "row", "td", "th", "cell"):
            self._close_cell()
            self.open_tables -= tag == "table" and self.open_tables > 0

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self._cell.append(data)

    def _close_cell(self) -> None:
        if self._cell is not None:
            self.tables[-1][-1] += [" ".join("".join(self._cell).split())] + [""] * (self._span - 1)
            self._cell = None
