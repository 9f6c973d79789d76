"""Which column of a life table, or of a table of reliability against time, is which."""

import numpy as np

from reliadash.reading.parse.units import unit_in_header
from reliadash.reading.roles.profiles import Assignment, ColumnProfile
from reliadash.reading.roles.words import status_word, statuses

_MAX_STATUS_WORDS = 12
_MAX_GROUPS = 50


def assign_reliability(roles: Assignment) -> None:
    roles.give(
        "reliability", lambda column: column.is_number * (2 * column.hint("reliability") + falls_from_one(column))
    )
    roles.give("time", time_score)


def assign_life(roles: Assignment) -> None:
    by_dates = "installed" in roles.roles.values() or (
        any(column.is_date for column in roles.free()) and not roles.holder("time") and not roles.best(_names_a_life)
    )
    if by_dates:
        _assign_dates(roles)
    if not roles.holder("installed"):
        _assign_times(roles)
    roles.give("mode", lambda column: _is_category(column) * column.hint("mode"))
    if not roles.holder("suspensions"):
        roles.give("status", status_score)
    roles.give("count", lambda column: column.is_whole * column.hint("count") * (not column.is_row_number))
    if not any(map(roles.holder, ("installed", "lower", "failures"))):
        roles.give("time", time_score)
    if not any(map(roles.holder, ("status", "mode", "lower", "failures", "installed"))):
        # An unnamed column of noughts and ones may be the status. Giving it the role makes the reader ask.
        roles.give("status", lambda column: column.is_flag and not column.hint("group") and column.repeats)
    roles.give("group", _group_score)


def status_score(column: ColumnProfile) -> float:
    is_few = len(column.labels.names) <= _MAX_STATUS_WORDS
    is_plainly_status = column.hint("status") == 2 and not (column.is_quantity or column.hint("prose"))
    if column.is_date or (column.is_number and not _is_code(column) and not (is_plainly_status and is_few)):
        return 0
    known = column.share(status_word)
    if is_plainly_status or (column.hint("status") and is_few and not column.is_prose):
        return column.hint("status") + 2 * known
    # One letter proves little: groups are called A, B and C as well.
    spelled = column.share(lambda word: len(word) > 1 and status_word(word))
    is_other = column.hint("group") == 2 or column.hint("identifier")
    return 2 * known if known >= 0.8 or (spelled > 0 and not is_other and _is_category(column)) else 0


def time_score(column: ColumnProfile) -> float:
    if not column.is_number:
        return 0
    named = column.hint("time") + 1.5 * bool(unit_in_header(column.name) or column.numbers.usual_unit())
    other = any(map(column.hint, ("identifier", "ticket", "equipment", "count", "cost", "group")))
    unlikely = other + column.is_row_number + _is_code(column) + bool((column.values < 0).any()) / 2
    unlikely += 5 * (column.is_whole and bool((np.abs(column.values - 2000) < 60).all()))  # calendar years
    return 10 + 3 * named - unlikely + len(column.labels.names) / column.filled / 4


def _names_a_life(column: ColumnProfile) -> bool:
    return column.is_number and bool(column.hint("time") or unit_in_header(column.name))


def _assign_dates(roles: Assignment) -> None:
    if sum(column.is_date for column in roles.columns) < 2 and not roles.best(_is_installation):
        return
    roles.give("installed", lambda column: column.is_date * (1 + 9 * column.hint("commissioned") + _earliness(column)))
    roles.give("last_seen", lambda column: column.is_date * column.hint("last_seen"))
    roles.give("removed", lambda column: column.is_date * (9 + column.hint("start") - 5 * column.hint("bookkeeping")))


def _is_installation(column: ColumnProfile) -> bool:
    return column.is_date and bool(column.hint("commissioned"))


def _earliness(column: ColumnProfile) -> float:
    """Between 0 and 1, and greater for a column of earlier dates."""
    return 1 / (2 + np.nanmean(column.moments) / 4e9) if column.is_date else 0


def _assign_times(roles: Assignment) -> None:
    roles.give("entry", lambda column: column.is_number * column.hint("entry"))
    if not roles.holder("time"):
        lower = roles.holder("lower") or roles.best(lambda column: column.is_number * column.hint("lower"))
        upper = roles.holder("upper") or roles.best(
            lambda column: (column is not lower) * column.hint("upper") * bool(len(column.values))
        )
        if lower and upper:
            is_entry = lower.name not in roles.roles and _is_late_entry(lower, upper, roles.best(status_score))
            roles.roles |= {lower.name: "entry" if is_entry else "lower", upper.name: "time" if is_entry else "upper"}
            return
    failures = roles.best(lambda column: column.is_number * column.hint("failures"))
    suspensions = roles.best(lambda column: column.is_number * column.hint("suspensions"))
    if failures and suspensions and not (failures.is_flag and suspensions.is_flag and roles.best(_is_count)):
        roles.give("failures", lambda column: column is failures)
        roles.give("suspensions", lambda column: column is suspensions)
    elif failures and failures.is_whole and not failures.is_flag and not _names_a_life(failures):
        roles.give("failures", lambda column: column is failures and any(map(_names_a_life, roles.columns)))
    if roles.holder("failures"):
        roles.give("time", lambda column: _names_a_life(column) * time_score(column))


def _is_late_entry(start: ColumnProfile, stop: ColumnProfile, status: ColumnProfile | None) -> bool:
    """In (start, stop, event) rows a suspension has two different times, which bounds on a failure never give it."""
    if status is None or start.hint("lower") == 2:
        return False
    meanings = np.array([*statuses(status.labels.names, status.name), None])[status.labels.codes]
    spans = (meanings == "suspended") & (stop.numbers.values > start.numbers.values)
    return bool(spans.any()) and not {"left", "interval"} & set(meanings)


def _is_count(column: ColumnProfile) -> bool:
    return column.is_whole and bool(column.hint("count"))


def _is_code(column: ColumnProfile) -> bool:
    return column.is_whole and bool(np.mean(np.abs(column.values) <= 3) > 0.8)


def _is_category(column: ColumnProfile) -> bool:
    few = len(column.labels.names) <= _MAX_GROUPS
    return few and not column.is_date and (column.is_whole or not column.is_number)


def _group_score(column: ColumnProfile) -> float:
    if not _is_category(column) or not 1 < len(column.labels.names) <= column.filled / 2 or column.is_prose:
        return 0
    return column.hint("group") + column.hint("component") + (not column.is_number) / 2


def falls_from_one(column: ColumnProfile) -> bool:
    values = column.values
    return len(values) > 2 and bool((np.diff(values) <= 0).all() and 0 <= values[-1] < values[1] < 1 >= values[0])
