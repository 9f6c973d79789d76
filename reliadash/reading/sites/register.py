"""A register of assets: a name on each row, with its size, dates of service and anything else."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliadash.errors import InputError
from reliadash.fleet.register import Register
from reliadash.names import label_key, quoted
from reliadash.reading.account import name_lines
from reliadash.reading.choices import Choices
from reliadash.reading.doubts import Doubt
from reliadash.reading.kept import typed_columns
from reliadash.reading.parse.cells import labels
from reliadash.reading.parse.units import fold
from reliadash.reading.roles.profiles import ColumnProfile, profiles
from reliadash.reading.sites.capacity import with_capacity, with_plain_sizes
from reliadash.reading.table.table import Table
from reliadash.reading.vocabulary import strength

_RETIRED = re.compile(r"decommission|retire|out of service|left service")
_MAY_BE_RETIRED = re.compile(r"end of (service|contract)|(service|contract) end|left|exit")
_GRACE = pd.Timedelta(days=30)


@dataclass(frozen=True, eq=False)
class RegisterReading(Register):
    size_guesses: tuple[Doubt, ...] = ()


def read_register(table: Table, choices: Choices, log_assets: Collection[str] = ()) -> RegisterReading:
    """`log_assets` are a log's names, which show which column holds the names here."""
    columns, known = profiles(table), {label_key(name) for name in log_assets}
    stated = [name for name, role in choices.roles if role == "asset" and name in table.columns]
    key = stated[0] if stated else max(columns, key=lambda column: _name_score(column, known)).name
    names = labels(table.columns[key])
    if (names.codes < 0).any():
        raise InputError(f"The register’s {quoted(key)} is blank on {name_lines(table.lines[names.codes < 0])}.")
    if (repeated := pd.Series(names.codes).duplicated().to_numpy()).any():
        raise InputError(
            f"A register has one row for each asset, but {quoted(names.names[names.codes[repeated][0]])} is in its "
            f"{quoted(key)} again on {name_lines(table.lines[repeated][:1])}."
        )
    others = [name for name in table.columns if name != key]
    table, guesses = with_plain_sizes(table, others, choices)
    assets = typed_columns(table, others, choices)
    assets.index = pd.Index(np.array(names.names, object)[names.codes], name="asset", dtype="str")
    return RegisterReading(assets, (f"The register’s {quoted(key)} names the assets.",), tuple(guesses))


def with_known_facts(
    assets: pd.DataFrame, last_tickets: pd.Series, notes: list[str], doubts: list[Doubt], size_guesses: Iterable[Doubt]
) -> pd.DataFrame:
    """With the columns of size and dates of service under the names that the fleet knows.

    A contract's end is taken for an asset's own only if the tickets bear that out.
    """
    dates = [name for name in assets if pd.api.types.is_datetime64_dtype(assets[name])]
    endings = [name for name in dates if _RETIRED.search(fold(name))] + [
        name for name in dates if _MAY_BE_RETIRED.search(fold(name)) and _tickets_stop(assets[name], last_tickets)
    ]
    retired = next(iter(endings), None)
    started = [
        name
        for name in dates
        if name != retired and strength(name, "commissioned") and not _MAY_BE_RETIRED.search(fold(name))
    ]
    commissioned = max(started, key=lambda name: strength(name, "commissioned"), default=None)
    for name, fact, meaning in ((commissioned, "commissioned", "entered"), (retired, "retired", "left")):
        if name:
            assets = assets.rename(columns={name: fact})
            notes.append(f"{quoted(name)} was read as the date on which an asset {meaning} service.")
    return with_capacity(assets, notes, doubts, size_guesses)


def _name_score(column: ColumnProfile, known: set[str]) -> tuple[int, bool, int]:
    matched = sum(label_key(name) in known for name in column.labels.names)
    return matched, not column.repeats, column.hint("site") + column.hint("equipment") + column.hint("identifier")


def _tickets_stop(ends: pd.Series, last_tickets: pd.Series) -> bool:
    if not pd.api.types.is_datetime64_dtype(last_tickets):
        return False
    passed = ends[ends < last_tickets.max() - _GRACE]
    return passed.empty or (last_tickets.reindex(passed.index) > passed + _GRACE).mean() < 0.5
