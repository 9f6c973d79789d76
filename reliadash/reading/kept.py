"""The columns that have no role, typed, so that they can be filtered and compared."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reliadash.reading.choices import Choices, OpenQuestion
from reliadash.reading.conventions import date_order, decimal_mark
from reliadash.reading.parse.cells import is_filled, is_placeholder, shape_of
from reliadash.reading.parse.dates import parse_dates
from reliadash.reading.parse.numbers import number_form, parse_numbers
from reliadash.reading.parse.values import is_date
from reliadash.reading.table.table import Table

_SAMPLE_ROWS = 200
_MOST_DIGITS = 15  # a longer code would not survive as a number


def typed_columns(table: Table, names: Iterable[str], choices: Choices) -> pd.DataFrame:
    return pd.DataFrame({name: typed_column(table, name, choices) for name in names}, index=range(len(table.lines)))


def typed_column(table: Table, name: str, choices: Choices) -> pd.Series:
    """Numbers or dates where every cell is one and there is no doubt how it is written, and otherwise text."""
    cells = table.columns[name]
    filled = is_filled(cells)
    sample = [
        cell for cell in cells.take(np.flatnonzero(filled)[:_SAMPLE_ROWS]).to_pylist() if not is_placeholder(cell)
    ]
    with suppress(OpenQuestion):
        if sample and all(map(is_date, sample)):
            dates = parse_dates(cells)
            seconds = dates.moments(date_order(table, {name: dates}, choices, [])[name])
            if _holds_all(cells, filled, seconds):
                return pd.Series(seconds.astype("M8[s]"))
        if sample and all(_is_amount(cell) for cell in sample):
            numbers = parse_numbers(cells)
            values = numbers.values
            if numbers.doubtful.any():
                values = numbers.with_decimal_mark(decimal_mark(table, name, numbers, choices, False, [], []))
            if _holds_all(cells, filled, values) and len({form.unit for form in numbers.forms} - {""}) <= 1:
                is_whole = bool(((values == values.round()) & (np.abs(values) < 10**_MOST_DIGITS)).all())
                return pd.Series(values.astype(np.int64) if is_whole else values)
    return pd.Series(pc.if_else(pa.array(filled), cells, None), dtype="str")


def _is_amount(cell: str) -> bool:
    """A number, but not a code such as 007, nor a time of day."""
    form = number_form(shape_of(cell))
    is_code = cell.isdigit() and (len(cell) > _MOST_DIGITS or (cell[0] == "0" and len(cell) > 1))
    return form is not None and not form.clock and not form.at_least and not is_code


def _holds_all(cells: pa.StringArray, filled: np.ndarray, values: np.ndarray) -> bool:
    return all(map(is_placeholder, pc.unique(cells.filter(filled & np.isnan(values))).to_pylist()))
