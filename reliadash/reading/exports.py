"""Several exports of one log as one table, in which a ticket that two of them hold is counted once."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from reliadash.errors import InputError
from reliadash.fleet.log import TICKET_COLUMNS
from reliadash.fleet.times import as_numbers
from reliadash.names import label_key, name_words, quoted
from reliadash.reading.account import LINES_PER_EXPORT
from reliadash.reading.limits import check_size
from reliadash.reading.table.table import Table
from reliadash.reading.vocabulary import strength

_NEARLY_HOURS = 36


def stacked(tables: Sequence[Table], names: Sequence[str], needed: Collection[str]) -> Table:
    """The rows of all the tables. Columns are matched by name, and each table must have the `needed` ones."""
    first = tables[0]
    spelling = {label_key(name): name for table in reversed(tables) for name in table.columns}
    renamed = [{spelling[label_key(name)]: cells for name, cells in table.columns.items()} for table in tables]
    for name, columns in zip(names[1:], renamed[1:], strict=True):
        if missing := [column for column in needed if spelling[label_key(column)] not in columns]:
            raise InputError(
                f"{quoted(name)} has no column {name_words(missing)}, so it is not an export of the same log as "
                f"{quoted(names[0])}."
            )
    sizes = [len(table.lines) for table in tables]
    headers = list(dict.fromkeys(name for columns in renamed for name in columns))
    check_size(sum(sizes), len(headers))
    starts = np.cumsum([0, *sizes])
    return replace(
        first,
        columns={
            name: pa.concat_arrays(
                [columns.get(name, pa.repeat("", size)) for columns, size in zip(renamed, sizes, strict=True)]
            )
            for name in headers
        },
        lines=np.concatenate([table.lines + at * LINES_PER_EXPORT for at, table in enumerate(tables)]),
        misshapen=tuple(
            (np.pad(rows, (starts[at], starts[-1] - starts[at + 1])), reason)
            for at, table in enumerate(tables)
            for rows, reason in table.misshapen
        ),
        notes=(
            *first.notes,
            *(f"{name}: {note}" for name, table in zip(names[1:], tables[1:], strict=True) for note in table.notes),
        ),
    )


def superseded(tickets: pd.DataFrame) -> np.ndarray:
    """The tickets that a newer export holds too, where they may have been closed or corrected.

    A ticket is known by its place and start, and by its number if the log has numbers. The newer of two exports is
    the one whose tickets start later, whichever was added first.
    """
    export = tickets["line"].to_numpy() // LINES_PER_EXPORT
    if not export.any():
        return np.zeros(len(tickets), bool)
    newness = pd.Series(tickets["start"].groupby(export).max().rank(method="first").to_numpy()[export])
    same_event = tickets.groupby(["asset", "component", "unit", "start"], dropna=False, observed=True).ngroup()
    number = _ticket_numbers(tickets, export)
    if number is None:
        return (newness < newness.groupby(same_event).transform("max")).to_numpy()
    identity = np.where(number >= 0, number, -1 - same_event)
    return (newness < newness.groupby(identity).transform("max")).to_numpy()


def _ticket_numbers(tickets: pd.DataFrame, export: np.ndarray) -> np.ndarray | None:
    """A code for each ticket's number. Row numbers are told apart by naming other events in each export.

    An event is the same if its place is and its start nearly is: one export may lack the times, or be in another zone.
    """
    place = tickets.groupby(["asset", "component"], dropna=False, observed=True).ngroup()
    for name in tickets.columns.difference(TICKET_COLUMNS, sort=False):
        if strength(name, "ticket") or strength(name, "identifier"):
            number = pd.factorize(tickets[name])[0]
            numbered = pd.DataFrame(
                {"number": number, "export": export, "place": place, "start": as_numbers(tickets["start"])}
            )[number >= 0]
            if len(numbered) <= len(tickets) / 2 or numbered.duplicated(["number", "export"]).any():
                continue
            changes = numbered.groupby("number")[["place", "start"]].diff().dropna(subset="place")
            if ((changes["place"] == 0) & (changes["start"].abs() <= _NEARLY_HOURS)).sum() > len(changes) / 2:
                return number
    return None
