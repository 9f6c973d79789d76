"""Work orders that take several rows: one for each operation, part, technician or change of status."""

import numpy as np
import pandas as pd

from reliadash.formatting import counted
from reliadash.names import quoted
from reliadash.reading.account import LINES_PER_EXPORT
from reliadash.reading.columns import Columns
from reliadash.reading.logs.times import TicketTimes
from reliadash.reading.parse.cells import Labels
from reliadash.reading.vocabulary import strength

_NEARLY_ALL = 0.9
_LONGEST_ORDER_HOURS = 30 * 24


def order_numbers(columns: Columns, assets: Labels) -> str | None:
    """The column of a log's order numbers, if an order may take several rows of one asset."""
    for column in columns.layout.unused:
        # A bare "Order" may be a production order, during which a machine stops many times.
        is_of_work = column.hint("order_number") == 2 or (column.hint("order_number") and columns.has("work_type"))
        if not is_of_work or column.hints("kind_of", "prose", "cost") or not column.is_name:
            continue
        if column.repeats and column.is_numbered:
            numbers = _within_exports(columns, column.name)
            if (numbers >= 0).mean() > 0.5 and _is_the_order_s(assets.codes.astype(float), numbers):
                return column.name
    return None


def recurring_number(columns: Columns) -> str | None:
    """The column of ticket numbers, if a ticket may take several rows of one date."""
    starts = [column for column in columns.layout.profiles if columns.layout.roles.get(column.name) == "start"]
    for column in columns.layout.unused if starts else ():
        is_number = column.hint("ticket") and not column.hints("person", "kind_of", "prose", "work_type")
        if is_number and column.repeats and column.is_numbered:
            is_mostly_one_date = (
                len(set(zip(column.labels.codes, starts[0].labels.codes, strict=True))) <= 1.5 * column.distinct
            )
            if is_mostly_one_date:
                return column.name
    return None


def join_orders(columns: Columns, name: str, times: TicketTimes, costs: np.ndarray, is_work: np.ndarray) -> None:
    """Gives an order's rows the times of its first, so that they merge, and leaves a repeated total on that alone.

    Rows that each have their own time down are separate stops, whatever order they were charged to.
    """
    numbers = np.where(is_work & ~np.isnan(times.start), _within_exports(columns, name), -1)
    rows = np.flatnonzero(numbers >= 0)
    first = pd.Series(times.start[rows], rows).groupby(numbers[rows]).transform("idxmin").to_numpy(int)
    later, first = rows[rows != first], first[rows != first]
    if not len(later):
        return
    # Where an order lists its units, the same cost may be each one's own.
    may_be_total = not columns.has("unit") or any(
        strength(each, "cost") == 3 for each in columns.layout.columns("cost")
    )
    if may_be_total and (costs[later] > 0).any() and _is_the_order_s(costs, numbers):
        costs[later] = np.where(costs[later] == costs[first], np.nan, costs[later])
        columns.notes.append(f"The cost is repeated on the rows of each {quoted(name)}, and was counted once.")
    lags = times.start[later] - times.start[first]
    if _is_the_order_s(np.round(times.end - times.start, 6), numbers) and np.median(lags) <= _LONGEST_ORDER_HOURS:
        times.start[later], times.end[later] = times.start[first], times.end[first]
        if lags.any():
            rows_joined = counted(int(np.count_nonzero(lags)), "later row")
            columns.notes.append(f"Each {quoted(name)} is one ticket, so {rows_joined} took the date of its first.")


def _within_exports(columns: Columns, name: str) -> np.ndarray:
    """A code for each order of each export. An order that is in two exports is an older and a newer state of it."""
    orders, export = columns.labels_in(name), columns.table.lines // LINES_PER_EXPORT
    return np.where(orders.codes < 0, -1, orders.codes + export * len(orders.names))


def _is_the_order_s(values: np.ndarray, numbers: np.ndarray) -> bool:
    """Whether the rows of an order nearly always agree on a value, or on having none."""
    order = np.argsort(numbers, kind="stable")
    is_same_order = (np.diff(numbers[order]) == 0) & (numbers[order][1:] >= 0)
    return (
        bool(is_same_order.any()) and (np.diff(np.nan_to_num(values[order])) == 0)[is_same_order].mean() > _NEARLY_ALL
    )
