"""Which column of a life table, or of a table of reliability against time, is which."""

from itertools import permutations

import numpy as np

from reliadash.names import quoted
from reliadash.reading.doubts import Doubt, with_role
from reliadash.reading.parse.units import unit_in_header, unit_named
from reliadash.reading.roles.profiles import Assignment, ColumnProfile
from reliadash.reading.roles.words import has_left_service, status_word, statuses
from reliadash.reading.vocabulary import is_word

_MAX_STATUS_WORDS = 12
_MAX_GROUPS = 50


def assign_reliability(roles: Assignment) -> None:
    roles.give(
        "reliability", lambda column: column.is_number * (2 * column.hint("reliability") + falls_from_one(column))
    )
    roles.give("time", time_score)


def assign_lives(roles: Assignment) -> None:
    _assign_times(roles)
    _assign_outcome(roles)
    if not any(map(roles.holder, ("lower", "failures"))):
        roles.give("time", time_score)
    if roles.holder("lower"):
        _assign_interval_count(roles)
    if not any(map(roles.holder, ("status", "mode", "lower", "failures"))):
        # An unnamed column of noughts and ones may be the status. Giving it the role makes the reader ask.
        roles.give("status", lambda column: column.is_flag and not column.hint("group") and column.repeats)
    assign_group(roles)


def assign_fittings(roles: Assignment) -> None:
    _assign_dates(roles)
    _assign_outcome(roles)
    assign_group(roles)


def assign_group(roles: Assignment) -> None:
    roles.give("group", _group_score)


def _assign_outcome(roles: Assignment) -> None:
    roles.give("mode", lambda column: (_is_category(column) or _has_many_modes(column)) * column.hint("mode"))
    if not roles.holder("suspensions"):
        roles.give("status", status_score)
    roles.give("count", lambda column: column.is_whole * column.hint("count") * (not column.is_row_number))


def status_score(column: ColumnProfile) -> float:
    is_few = column.distinct <= _MAX_STATUS_WORDS
    is_plainly_status = column.hint("status") == 2 and not (column.is_quantity or column.hint("prose"))
    if column.is_date or (column.is_number and not _is_code(column) and not (is_plainly_status and is_few)):
        return 0
    known = column.share(status_word)
    known += column.share(lambda word: has_left_service(word) and not status_word(word)) * (known > 0)
    if column.share(lambda word: is_word(word, "side")) == 1 and not column.hint("one_is_suspended"):
        return 0.9 * column.hints("status")  # left and right censoring, only if no other column tells the outcome
    if is_plainly_status or (column.hint("status") and is_few and not column.is_prose):
        return column.hint("status") + 2 * known
    # Left and right are sides, unless the name or another word speaks of censoring.
    if not column.share(lambda word: status_word(word) and not is_word(word, "side")):
        return 0
    # One letter proves little: groups are called A, B and C as well.
    spelled = column.share(lambda word: len(word) > 1 and status_word(word))
    is_other = column.hint("group") == 2 or column.hint("identifier")
    return 2 * known if known >= 0.8 or (spelled > 0 and not is_other and _is_category(column)) else 0


def time_score(column: ColumnProfile) -> float:
    if not column.is_number:
        return 0
    named = (column.hint("time") or 2 * column.hint("life")) + 1.5 * bool(
        unit_in_header(column.name) or column.numbers.usual_unit()
    )
    other = any(map(column.hint, ("identifier", "ticket", "equipment", "count", "cost", "group")))
    unlikely = other + column.is_row_number + _is_code(column) + bool((column.values < 0).any()) / 2
    unlikely += 5 * (column.is_whole and bool((np.abs(column.values - 2000) < 60).all()))  # calendar years
    unlikely += 4 * bool(
        column.hints("duration", "effort") and column.hint("duration") != 1 and not column.hint("life")
    )
    if column.hint("load"):
        named = min(named, 0.5 + 0.25 * ("strength" in column.name.lower()))
    is_a_level = column.distinct <= min(column.filled / 4, 10) and column.filled >= 20  # as of a test's design
    unlikely += 3.5 * (is_a_level and not column.hint("life")) - 1.5 * (
        unit_named(column.name) is not None and len(column.name) > 2
    )
    # A time that is known only for some units, such as the mileage of those that failed, would drop the rest.
    unlikely += 12 * max(0.9 - len(column.values) / len(column.sample), 0) + 2 * (
        len(column.values) < 0.9 * len(column.sample)
    )
    return max(10 + 3 * named - unlikely + column.distinct / column.filled / 4, 0.1)


def names_a_life(column: ColumnProfile) -> bool:
    return column.is_number and bool(column.hint("time") or unit_in_header(column.name))


def _assign_interval_count(roles: Assignment) -> None:
    """Where each interval has one row and they follow on, the whole numbers beside them count the units."""
    lower, upper = roles.holder("lower"), roles.holder("upper")
    counts = [each for each in roles.free() if each.is_whole and not each.is_row_number and each.values.min() >= 0]
    counts = [each for each in counts if not each.hints("identifier", "group", "measurement", "at_risk", "status")] + [
        each for each in counts if each.hint("failures")
    ]
    if not (lower and upper and counts) or roles.holder("count") or len(upper.values) < 3:
        return
    if upper.repeats or np.isin(upper.values, lower.values).mean() < 0.6:
        return
    name = counts[-1].name
    roles.roles[name] = "count"
    if len(counts) > 1 or not counts[0].hint("failures"):
        finding = f"{quoted(name)} was read as the number of units in each interval."
        other = with_role("No, a row is one unit", name, "unused")
        roles.doubts.append(Doubt("count", name, finding, "Is it?", "Yes", (other,)))


def _assign_age_at_failure(roles: Assignment) -> bool:
    """One column has the age of each unit that failed, and another that of the rest, or every unit's present age."""
    ages = [column for column in roles.free() if len(column.values) and names_a_life(column)]
    for failed, other in permutations(ages[:6], 2):
        has_failed, has_other = np.isfinite(failed.numbers.values), np.isfinite(other.numbers.values)
        is_named = failed.hints("one_is_failed", "life") and not other.hints("one_is_failed", "lower")
        is_alike = unit_in_header(failed.name) == unit_in_header(other.name) and not has_failed.all()
        is_paired = (has_failed | has_other).mean() > 0.95 and (other.hint("so_far") or not has_other[has_failed].any())
        if is_named and is_alike and is_paired and not roles.best(_is_count) and not roles.holder("entry"):
            roles.roles |= {failed.name: "failures", other.name: "suspensions"}
            return True
    return False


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
        if not roles.is_fixed("lower", "upper", "failures", "suspensions", "status") and _assign_age_at_failure(roles):
            return
        lower, upper = _bounds(roles)
        if lower and upper:
            is_entry = lower.name not in roles.roles and _is_late_entry(lower, upper, roles.best(status_score))
            roles.roles |= {lower.name: "entry" if is_entry else "lower", upper.name: "time" if is_entry else "upper"}
            return
    failures = roles.best(lambda column: column.is_number * column.hint("failures"))
    suspensions = roles.best(lambda column: column.is_number * column.hint("suspensions"))
    if failures and suspensions and not (failures.is_flag and suspensions.is_flag and roles.best(_is_count)):
        roles.give("failures", lambda column: column is failures)
        roles.give("suspensions", lambda column: column is suspensions)
    elif failures and failures.is_whole and not failures.is_flag and not names_a_life(failures):
        roles.give("failures", lambda column: column is failures and any(map(names_a_life, roles.columns)))
    elif not failures and len(roles.columns) == 2 and (working := roles.best(_counts_survivors)):
        roles.roles[working.name] = "suspensions"
    if roles.holder("failures"):
        roles.give("time", lambda column: names_a_life(column) * time_score(column))


def _counts_survivors(column: ColumnProfile) -> bool:
    is_named = column.hints("at_risk", "suspensions", "one_is_suspended") and not names_a_life(column)
    return is_named and column.is_whole and column.distinct > 2 and bool((np.diff(column.values) <= 0).all())


def _bounds(roles: Assignment) -> tuple[ColumnProfile | None, ColumnProfile | None]:
    """The two bounds are found as a pair: one never exceeds the other, and names or values show an interval."""
    numeric = [column for column in roles.free() if len(column.values) and not column.is_date]
    status = roles.holder("status") or roles.best(status_score)
    meanings = np.array([*statuses(status.labels.names, status.name), None])[status.labels.codes] if status else None

    def evidence(lower: ColumnProfile, upper: ColumnProfile) -> float:
        low, high = lower.numbers.values, upper.numbers.values
        is_finding = lower.hint("lower") == 2 and upper.hints("one_is_failed", "inspection") and not (low > high).any()
        named = bool(lower.hint("lower")) + bool(upper.hint("upper") or is_finding)
        named += 2 * roles.is_fixed("lower", "upper")
        if lower is upper or (named < 2 and any(map(_is_no_bound, (lower, upper)))):
            return 0
        if (low > high).sum() > (0.3 if named >= 2 else 0.05) * len(low) and not roles.is_fixed("lower", "upper"):
            return 0
        is_wide = low < high
        is_said = meanings is not None and (meanings == "interval").any() and is_wide[meanings == "interval"].all()
        # An inspection that ends one unit's interval begins another's.
        is_chained = (
            is_wide.sum() >= 3 and np.isin(high[is_wide], low).mean() > 0.6 and np.isin(low[is_wide], high).mean() > 0.4
        )
        is_open = np.isnan(high).any() and np.isfinite(low).all() and (low == high).any() and is_wide.any()
        return (lower.hint("lower") + upper.hint("upper") + 2) * (named >= 2) + 2 * is_said + is_chained + is_open

    pairs = [
        (low, high) for low in roles.holders("lower") or numeric for high in roles.holders("upper") or numeric[:40]
    ]
    return max((pair for pair in pairs if evidence(*pair) > 0), key=lambda pair: evidence(*pair), default=(None, None))


def _is_no_bound(column: ColumnProfile) -> bool:
    is_count = column.hints("count", "failures", "suspensions", "inspected", "identifier", "group", "year")
    return (
        is_count
        or (column.hint("status") > 0 and _is_code(column))
        or column.is_flag
        or column.is_row_number
        or not column.is_number
    )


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


def _has_many_modes(column: ColumnProfile) -> bool:
    """They cannot be fitted one by one, and the message that says so needs to know of them."""
    return column.hint("mode") > 1 and not (column.is_number or column.is_date or column.is_prose)


def _group_score(column: ColumnProfile) -> float:
    if not _is_category(column) or not 1 < len(column.labels.names) <= column.filled / 2 or column.is_prose:
        return 0
    if column.hint("duration_unit") and column.share(unit_named) == 1:
        return 0
    return column.hint("group") + column.hint("component") + (not column.is_number) / 2


def falls_from_one(column: ColumnProfile) -> bool:
    values = column.values
    return len(values) > 2 and bool((np.diff(values) <= 0).all() and 0 <= values[-1] < values[1] < 1 >= values[0])
