"""A table's columns as names, numbers and moments. Each is parsed once, however often the recipe changes."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reliadash.cache import remembered
from reliadash.errors import InputError
from reliadash.names import quoted
from reliadash.reading.parse.cells import Labels, is_filled, labels
from reliadash.reading.parse.dates import WORKING_DAY, dates_from_parts, parse_dates, parse_iso, parse_times_of_day
from reliadash.reading.parse.numbers import Numbers, parse_numbers
from reliadash.reading.recipe.recipe import Column, DateOrder
from reliadash.reading.table.table import Table

Rows = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Moments:
    """Seconds since 1970 as written, and each one's zone in seconds east of UTC if any cell has one."""

    seconds: np.ndarray
    offsets: np.ndarray | None = None
    has_serials: bool = False
    ambiguous_row: int | None = None  # the first whose day and month needed an order that was not given


@remembered
def labels_in(table: Table, heading: str) -> Labels:
    return labels(table.columns[heading])


@remembered
def numbers_in(table: Table, heading: str) -> Numbers:
    return parse_numbers(table.columns[heading])


@remembered
def codes_in(table: Table, heading: str) -> np.ndarray:
    """A code for each different cell, and -1 for a blank. It is quicker than `labels_in` where few cells repeat."""
    cells = table.columns[heading]
    return np.where(is_filled(cells), pc.utf8_lower(cells).dictionary_encode().indices.to_numpy(), -1)


@remembered
def moments_in(table: Table, heading: str, rows: Rows, order: DateOrder | None) -> Moments:
    cells = table.columns[heading][rows[0] : rows[1]]
    if parse_iso(cells[:100]) is not None and (seconds := parse_iso(cells)) is not None:
        return Moments(seconds)
    dates = parse_dates(cells)
    is_open = dates.loose & (dates.day != dates.month)
    return Moments(
        dates.moments(order or "day-first"),
        None if np.isnan(dates.offsets).all() else dates.offsets,
        dates.serials is not None and bool(np.isfinite(dates.serials).any()),
        rows[0] + int(is_open.argmax()) if order is None and is_open.any() else None,
    )


@remembered
def times_of_day_in(table: Table, heading: str) -> np.ndarray:
    return parse_times_of_day(table.columns[heading], latest=WORKING_DAY)


def with_derived(table: Table, columns: tuple[Column, ...]) -> Table:
    """With the columns that a recipe makes from others."""
    made = tuple((each.heading, each.made_by, each.made_from) for each in columns if each.made_by)
    return _with_derived(table, made) if made else table


@remembered
def _with_derived(table: Table, made: tuple[tuple[str, str, tuple[str, ...]], ...]) -> Table:
    derived = {}
    for heading, made_by, parts in made:
        if missing := [part for part in parts if part not in table.columns]:
            raise InputError(f"The recipe makes {quoted(heading)} from {quoted(missing[0])}, which the file lacks.")
        cells = [table.columns[part] for part in parts]
        if made_by == "date parts":
            derived[heading] = pa.array(dates_from_parts(cells), from_pandas=True).cast(pa.string()).fill_null("")
        else:
            lives = np.round(parse_numbers(cells[0]).values - parse_numbers(cells[1]).values, 9)
            derived[heading] = pa.array(["" if np.isnan(life) else f"{life:.9f}" for life in lives.tolist()])
    return replace(table, columns=derived | table.columns)
