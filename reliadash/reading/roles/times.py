"""A log's start, end and duration, chosen as one set that agrees."""

import numpy as np

from reliadash.names import quoted
from reliadash.reading.doubts import Doubt, with_role
from reliadash.reading.parse.dates import DAY
from reliadash.reading.roles.devices import names_solar_equipment
from reliadash.reading.roles.lengths import DOWNTIME, assign_length, downtime_strength, tracks_the_ends
from reliadash.reading.roles.profiles import Assignment, ColumnProfile
from reliadash.reading.roles.stamps import (
    MALFUNCTION,
    REPORT,
    Stamp,
    clock_of,
    end_by_clock,
    filled_among,
    give_stamp,
    is_time_of_day,
    likeness,
    median,
    own_date,
    side_of,
)


def assign_times(roles: Assignment, is_failure: np.ndarray, has_ends: bool = True) -> None:
    """`is_failure` marks the sampled rows that matter: a malfunction has no dates where there was none."""
    _assign_commissioning(roles)
    dates = [column for column in roles.columns if column.name not in roles.roles and column.is_date]
    clocks = {column: own_date(column, roles) for column in roles.free() if is_time_of_day(column, roles)}

    def stamps(role: str) -> list[Stamp]:
        return [Stamp(date, clock_of(date, role, clocks, roles)) for date in roles.holders(role) or dates]

    starts, ends = stamps("start"), stamps("end") if has_ends else []
    if not starts:
        return
    fullest = max(filled_among(start, is_failure) for start in starts)

    def best_end(start: Stamp) -> tuple[float, Stamp | None]:
        scores = [(_end_score(end, start, len(dates), roles), end) for end in ends if end.date is not start.date]
        return max((pair for pair in scores if pair[0] > 0), key=lambda pair: pair[0], default=(0, None))

    def score(start: Stamp) -> float:
        merit, end = best_end(start)
        is_tracked = end and any(
            tracks_the_ends(column, start, end) for column in roles.free() if downtime_strength(column) == DOWNTIME
        )
        is_rounded = any(_is_rounded_from(start, other) for other in starts)
        own = _start_score(start, filled_among(start, is_failure) / max(fullest, 1))
        return own + 0.1 * merit + 2 * bool(is_tracked) - 5 * is_rounded

    ranked = sorted(starts, key=score, reverse=True)
    start = _before_paperwork(ranked, best_end(ranked[0])[1], is_failure, roles)
    end = best_end(start)[1]
    give_stamp(roles, "start", start)
    if has_ends:  # the date on which a state changed is no plan
        _doubt_planned_start(roles, start.date, [other.date for other in ranked if other is not start])
    if has_ends and np.isnan(start.seconds).any():
        spares = [other.date for other in ranked if other is not start and _start_score(other, 1) > -3]
        roles.give("reported", lambda column: _stands_in(column, start, spares))
    if has_ends:
        assign_length(roles, start, end or end_by_clock(roles, start, clocks), is_failure)


def _doubt_planned_start(roles: Assignment, start: ColumnProfile, others: list[ColumnProfile]) -> None:
    """A date that is due or scheduled is no failure's, and a visit's need not be, unless a work type says so."""
    is_planned = start.hint("bookkeeping") and not start.hint("filing")
    is_a_visit = start.hint("visit") and start.hint("start") != MALFUNCTION
    says_what_failed = roles.holder("work_type") or any(
        column.hints("mode", "message", "downtime", "yes_is_failure") for column in roles.columns
    )
    if start.name not in roles.fixed and (is_planned or (is_a_visit and not says_what_failed)):
        kind = "of a plan" if is_planned else "of any maintenance"
        finding = f"{quoted(start.name)} was read as the date of a failure, though its name is that {kind}."
        answers = tuple(with_role(f"No, {quoted(other.name)} is", other.name, "start") for other in others[:2])
        roles.doubts.append(Doubt("start", start.name, finding, "Is it when something failed?", "Yes", answers))


def _assign_commissioning(roles: Assignment) -> None:
    dates = [column for column in roles.free() if column.is_date]
    if len(dates) > 1 or roles.holder("start"):
        roles.give(
            "commissioned", lambda column: column.is_date * column.hint("commissioned") * _precedes(column, roles)
        )
    if len(dates) == 2:
        roles.give("commissioned", lambda column: any(_is_birthday(column, other) for other in dates))


def _precedes(column: ColumnProfile, roles: Assignment) -> bool:
    """ "Back in service" is an end, and comes after the ticket's other dates."""
    others = [other for other in roles.columns if other.is_date and other is not column]
    return not column.hint("end") or any(median(other.moments - column.moments) > 0 for other in others)


def _is_birthday(column: ColumnProfile, other: ColumnProfile) -> bool:
    """Whether a column with no telling name holds a few dates that recur, each before the dates beside it."""
    if not column.is_date or column.hint("start") > 1 or column.hints("end", "bookkeeping"):
        return False
    return column.distinct < other.distinct / 2 and bool(np.mean(other.moments - column.moments > 30 * DAY) > 0.8)


def _start_score(start: Stamp, share_filled: float) -> float:
    date = start.date
    named: float = date.hint("start") or 1
    if date.hint("paperwork"):
        named = min(named, REPORT)
    if date.hint("bookkeeping"):
        named = min(named, 2) - (2.5 if date.hint("filing") else 6)
    is_sparse = share_filled < (0.3 if named == MALFUNCTION or date.hint("actual") else 0.75)
    return named - 10 * (side_of(date) == "end") - 6 * is_sparse + 0.6 * start.has_times + 0.3 * share_filled


def _is_rounded_from(coarse: Stamp, fine: Stamp) -> bool:
    """Whether a column only repeats the day or the month of another, as one that was added for a report does."""
    if coarse.has_times or fine.date is coarse.date or side_of(fine.date) == "end":
        return False
    known = np.isfinite(coarse.seconds)
    lag = (fine.seconds - coarse.seconds)[known]
    days = coarse.seconds[known].astype("M8[s]")
    if (days == days.astype("M8[M]")).all():
        return fine.date.distinct > 2 * coarse.date.distinct and np.mean((lag >= 0) & (lag < 31 * DAY)) > 0.95
    is_bare = coarse.date.hint("start") <= 1 and not fine.date.hint("beginning")
    return bool(is_bare and fine.has_times and np.mean((lag >= 0) & (lag < DAY)) > 0.99)


def _end_score(end: Stamp, start: Stamp, dates: int, roles: Assignment) -> float:
    date = end.date
    if roles.is_fixed("end"):
        return 1
    spans = end.seconds - start.seconds
    in_order = (spans > (0 if end.has_times else -DAY)).sum() / max(int((~np.isnan(spans) & (spans != 0)).sum()), 1)
    if date.hint("bookkeeping"):
        return 0
    if side_of(date) == "end" or (date.hint("stop") and not date.hint("beginning")):
        if in_order < 0.5 and (spans < -DAY).sum() > 2:
            return 0
        named = date.hints("actual", "restored") + (date.hint("start") == MALFUNCTION) - date.hint("paperwork")
        return 3 + named + 2 * likeness(date, start.date) + np.isfinite(spans).mean() + end.has_times
    is_restart = start.date.hint("stop") and not start.date.hint("beginning") and date.hint("beginning")
    # The same moment written another way, or in another zone, is always as far from the start.
    is_restated = bool(len(date.values)) != bool(len(start.date.values)) or (
        np.isfinite(spans).sum() > 8 and len(np.unique(spans[np.isfinite(spans)])) <= 2
    )
    is_unnamed = date.hint("start") <= 1 and dates == 2 and not is_restated
    is_tracked = side_of(date) != "start" and any(
        tracks_the_ends(column, start, end) for column in roles.free() if downtime_strength(column)
    )
    return float(in_order > 0.8 and bool(is_restart or is_unnamed or is_tracked)) * (1 + 9 * bool(is_restart))


def _before_paperwork(ranked: list[Stamp], end: Stamp | None, is_failure: np.ndarray, roles: Assignment) -> Stamp:
    """A report marks the failure only if the work follows within a day. Otherwise the work's own start is taken.

    A solar plant is unattended, so what is reported there stays down while it waits for a technician.
    """
    first = ranked[0]
    if end is None or not first.date.hint("paperwork"):
        return first
    for other in ranked[1:]:
        is_start = other.date.hint("beginning") and not other.date.hints("bookkeeping", "paperwork")
        if is_start and filled_among(other, is_failure) >= 0.3 * filled_among(first, is_failure):
            lag = median((other.seconds - first.seconds)[is_failure])
            is_unattended = other.date.hint("start") < MALFUNCTION and names_solar_equipment(roles.columns, roles.roles)
            return (
                first
                if 0 <= lag <= (np.inf if is_unattended else DAY) and first.has_times >= other.has_times
                else other
            )
    return first


def _stands_in(column: ColumnProfile, start: Stamp, spares: list[ColumnProfile]) -> float:
    """How well a column gives the date of the tickets whose start is blank."""
    if column not in spares or not abs(median(column.moments - start.seconds)) < 30 * DAY:
        return 0
    return np.isfinite(column.moments[np.isnan(start.seconds)]).sum() * (2 - spares.index(column) / len(spares))
