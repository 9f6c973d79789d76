"""Whether a table is a life table, a log or a reliability table, and the role of each of its columns."""

from dataclasses import dataclass

import numpy as np

from reliadash.errors import InputError
from reliadash.names import label_key, name_words, quoted
from reliadash.reading.choices import Choices, Kind, Role
from reliadash.reading.roles.guess_life import assign_life, assign_reliability, falls_from_one
from reliadash.reading.roles.guess_log import assign_log
from reliadash.reading.roles.headers import strength
from reliadash.reading.roles.profiles import Assignment, ColumnProfile, profiles
from reliadash.reading.roles.words import status_word, statuses, work_word
from reliadash.reading.table.table import Table

KIND_NAMES: dict[Kind, str] = {"life": "Life table", "log": "Maintenance log", "reliability": "Reliability table"}
ROLE_NAMES: dict[Kind, dict[Role, str]] = {
    "life": {
        "time": "Time",
        "status": "Status",
        "count": "Count",
        "lower": "Lower bound",
        "upper": "Upper bound",
        "entry": "Age at entry",
        "failures": "Failures",
        "suspensions": "Suspensions",
        "mode": "Failure mode",
        "group": "Group",
        "installed": "Install date",
        "removed": "Failure date",
        "last_seen": "Date last seen",
    },
    "log": {
        "asset": "Asset",
        "component": "Component",
        "unit": "Unit",
        "start": "Start date",
        "start_time": "Start time of day",
        "age": "Age or meter reading",
        "end": "End",
        "end_time": "End time of day",
        "duration": "Duration",
        "duration_unit": "Unit of duration",
        "work_type": "Work type",
        "order_status": "Order status",
        "cost": "Cost",
        "commissioned": "Commissioning date",
    },
    "reliability": {"time": "Time", "reliability": "Reliability"},
}
_ASSIGN = {"life": assign_life, "log": assign_log, "reliability": assign_reliability}


@dataclass(frozen=True, eq=False)
class Layout:
    """`roles` has the columns that are used, in the order of the file. Only "asset" may be held by several."""

    table: Table
    kind: Kind
    roles: dict[str, str]

    def columns(self, role: str) -> list[str]:
        return [name for name, held in self.roles.items() if held == role]

    def column(self, role: str) -> str | None:
        return next(iter(self.columns(role)), None)


def find_layout(table: Table, choices: Choices) -> Layout:
    columns = profiles(table)
    fixed: dict[str, str] = {_column_named(table, name): role for name, role in choices.roles}
    for column in columns:
        if fixed.get(column.name) == "start" and column.is_number and np.isnan(column.moments).mean() > 0.5:
            fixed[column.name] = "age"
    kinds = [kind for kind, roles in ROLE_NAMES.items() if set(fixed.values()) <= {*roles, "unused"}] or [*ROLE_NAMES]
    guesses = {}
    for kind in [choices.kind] if choices.kind else kinds:
        allowed = {name: role for name, role in fixed.items() if role in ROLE_NAMES[kind] or role == "unused"}
        guesses[kind] = Assignment(columns, allowed)
        _ASSIGN[kind](guesses[kind])
    kind = next(iter(guesses)) if len(guesses) == 1 else _likeliest(guesses)
    roles = guesses[kind].roles
    if kind == "life" and not {"status", "mode", "installed", "lower", "failures"} & set(roles.values()):
        # A status column that is all but blank has no profile. It must be asked about, not passed over.
        blank = set(table.columns) - {column.name for column in columns} - set(roles)
        roles |= dict.fromkeys(sorted(name for name in blank if strength(name, "status"))[:1], "status")
    return Layout(table, kind, {name: roles[name] for name in table.columns if roles.get(name, "unused") != "unused"})


def _column_named(table: Table, wanted: str) -> str:
    for name in (wanted, *(name for name in table.columns if label_key(name) == label_key(wanted))):
        if name in table.columns:
            return name
    raise InputError(f"There is no column {quoted(wanted)}. The columns are {name_words(list(table.columns))}.")


def _likeliest(guesses: dict[Kind, Assignment]) -> Kind:
    if "reliability" in guesses and _is_reliability_table(guesses["reliability"]):
        return "reliability"
    if "log" not in guesses:
        return "life"
    life, log = guesses["life"], guesses["log"]
    if log.holder("start"):
        return "life" if _has_dated_lives(life, log) else "log"
    return "log" if not life.holder("lower") and _has_repairs_by_age(log) else "life"


def _is_reliability_table(guess: Assignment) -> bool:
    column = guess.holder("reliability")
    if column is None or guess.holder("time") is None or column.is_flag:
        return False
    if column.hint("reliability") and not column.hint("time"):
        return bool(np.median(column.values) <= 100)
    return len(guess.columns) == 2 and falls_from_one(column) and not column.hint("time")


def _has_dated_lives(life: Assignment, log: Assignment) -> bool:
    """A table with dates is a life table if it gives lives outright, or one row to each unit from its installation."""
    status, time, installed = life.holder("status"), life.holder("time"), life.holder("installed")
    meanings = set(statuses(status.labels.names, status.name)) if status else set()
    has_survivors = {"failed", "suspended"} <= meanings
    asset = log.holder("asset")
    one_row_each = asset is None or not asset.repeats
    if not installed:
        is_life = time is not None and (time.hint("time") == 2 or has_survivors) and time.hint("duration") != 2
        only_installed = all(column.hint("commissioned") for column in life.columns if column.is_date)
        return is_life or (time is not None and only_installed)
    if has_survivors:
        return True
    if (log.holder("end") and log.holder("commissioned")) or (log.holder("work_type") and not status):
        return False
    removed = life.holder("removed")
    has_open_lives = removed is None or removed.filled < 0.9 * installed.filled
    named = installed.hint("commissioned")
    return bool(named and (has_open_lives or (one_row_each and (named == 1 or not log.holder("component")))))


def _has_repairs_by_age(log: Assignment) -> bool:
    """Whether units recur with rising ages, each closed by one row that ends its observation."""
    age, asset, event = log.holder("age"), log.holder("asset"), log.holder("work_type")
    if age is None:
        return False
    if event and any(work_word(word) == "end" for word in event.labels.names):
        return event.share(lambda word: work_word(word) == "failure") > 0
    if asset is None or not asset.repeats:
        return False
    if age.hint("meter") or (event and event.share(work_word) > 0.8 and event.share(status_word) < 0.2):
        return True
    return event is not None and _closes_each_unit(age, asset, event)


def _closes_each_unit(age: ColumnProfile, asset: ColumnProfile, event: ColumnProfile) -> bool:
    is_end = np.array([meaning == "suspended" for meaning in (*statuses(event.labels.names, event.name), None)])
    ends, units = is_end[event.labels.codes], asset.labels.with_blank().codes
    oldest = np.full(units.max() + 1, -np.inf)
    np.fmax.at(oldest, units, age.numbers.values)
    closed = np.bincount(units, ends & (age.numbers.values == oldest[units])) == 1
    once = np.bincount(units, ends) <= 1
    return bool(len(oldest) > 1 and once.all() and closed.mean() > (0.2 if age.is_sampled else 0.9))
