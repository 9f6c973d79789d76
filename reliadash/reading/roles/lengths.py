"""How long a ticket's equipment was down: its end, its duration or both, whichever the data bear out."""

import numpy as np

from reliadash.formatting import counted
from reliadash.names import quoted
from reliadash.reading.doubts import Answer, Doubt, with_role
from reliadash.reading.parse.durations import proven_unit
from reliadash.reading.parse.units import unit_in_header, unit_named
from reliadash.reading.roles.profiles import Assignment, ColumnProfile
from reliadash.reading.roles.stamps import MALFUNCTION, Stamp, give_stamp, is_time_of_day, median, side_of, spans_hours
from reliadash.reading.vocabulary import is_known
from reliadash.units import HOURS_IN

DOWNTIME, _REPAIR = 3, 2  # tiers of the hint "duration"
_DOUBTFUL_DAYS_OPEN, _TOO_MANY_DAYS_OPEN = 2, 5


def tracks_the_ends(column: ColumnProfile, start: Stamp, end: Stamp) -> bool:
    has_times = start.has_times and end.has_times
    return proven_unit(column.numbers.values, spans_hours(start, end), has_times) is not None


def _could_be_a_length(column: ColumnProfile) -> bool:
    if not column.is_number or not (column.values > 0).any() or (column.values < 0).mean() > 0.2:
        return False
    has_unit = unit_in_header(column.name) in HOURS_IN or column.numbers.usual_unit() in HOURS_IN
    if column.is_flag and not has_unit and column.filled > 3:  # Maximo's DOWNTIME is a yes or no
        return False
    is_other = column.hints("cost", "identifier", "tally", "count", "meter", "other_amount") or column.is_row_number
    is_other |= column.is_whole and column.hints("year", "month", "day", "hour") and not column.hint("duration")
    return not (is_other or "%" in column.name or (column.is_one_end and (column.is_clock or not column.hint("time"))))


def downtime_strength(column: ColumnProfile) -> float:
    """How surely the name speaks of the time for which the equipment was down."""
    if not _could_be_a_length(column) or (column.hint("bookkeeping") and not column.hint("unplanned")):
        return 0
    if column.hints("effort", "other_time", "life") and not column.hint("downtime"):
        return 0
    unit = unit_named(column.name)  # many hours or days are as likely an age
    is_bare_unit = unit in ("minutes", "seconds") or (unit in ("hours", "days") and median(column.values) < 200)
    is_spelled = column.numbers.usual_unit() in HOURS_IN and column.share(lambda cell: ":" in cell) < 0.5  # 2 h 5 min
    return column.hint("duration") or (is_bare_unit or is_spelled) / 2


def assign_duration(roles: Assignment, start: Stamp | None = None, end: Stamp | None = None) -> ColumnProfile | None:
    def score(column: ColumnProfile) -> float:
        is_tracked = bool(start and end and _could_be_a_length(column) and tracks_the_ends(column, start, end))
        if not (downtime_strength(column) or (is_tracked and not column.hints("other_time", "life"))):
            return 0
        has_unit = bool(unit_in_header(column.name) or column.numbers.usual_unit())
        is_full = (column.values > 0).sum() / len(column.sample)
        return (
            2 * downtime_strength(column) + column.hint("unplanned") + 1.5 * is_tracked + 0.3 * has_unit + 0.5 * is_full
        )

    duration = roles.give("duration", score)
    if duration:
        place = roles.columns.index(duration)
        roles.give(
            "duration_unit",
            lambda column: (
                (column.hint("duration_unit") and column.share(lambda word: unit_named(word) in HOURS_IN) > 0.8)
                / (abs(roles.columns.index(column) - place - 0.9))
            ),
        )
    return duration


def assign_length(roles: Assignment, start: Stamp, end: Stamp | None, is_failure: np.ndarray) -> None:
    """Give the end, the duration or both, whichever the data bear out as the time down."""
    is_by_clock = end and end.date is start.date and not roles.is_fixed("start_time", "end_time")
    if end and is_by_clock and start.clock and median(spans_hours(start, end)) > 18:
        del roles.roles[start.clock.name]  # "Stop" and then "Start" are the machine's, not the ticket's
        start, end = end, start
        give_stamp(roles, "start", start)
    if end:
        give_stamp(roles, "end", end)
    duration = assign_duration(roles, start, end)
    if end is None:
        if duration is None and not _assign_lone_minutes(roles):
            _doubt_unused_length(roles)
        return
    spans = spans_hours(start, end)[is_failure]
    is_paperwork = end.date is not start.date and bool(
        (end.date.hint("paperwork") or start.date.hints("paperwork"))
        and not end.date.hint("restored")
        and end.date.hint("start") != MALFUNCTION
        and not (end.date.hint("actual") and not start.date.hint("paperwork"))
    )
    if duration and not tracks_the_ends(duration, start, end):
        _choose_between(roles, duration, start, end, is_paperwork, is_failure)
    elif duration and not (start.has_times and end.has_times) and downtime_strength(duration):
        _withdraw(roles, "end", "end_time")  # the duration is the finer of the two
    is_named = end.date is start.date or end.date.hints("end", "stop", "beginning") or "Column" in end.date.name
    if not (is_named or duration or roles.is_fixed("end")):
        name = end.date.name
        finding = f"{quoted(name)} follows {quoted(start.date.name)}, and was read as the end of the outage."
        other = with_role("No", name, "unused")
        roles.doubts.append(Doubt("end", name, finding, "Is it?", "Yes", (other,), "repairs"))
    if (
        is_paperwork
        and not roles.is_fixed("end", "duration")
        and (not duration or downtime_strength(duration) < _REPAIR)
    ):
        _doubt_days_open(roles, start, end, spans[spans >= 0] / 24)


def _assign_lone_minutes(roles: Assignment) -> bool:
    """Hours and days may be an age, but a log's only column of minutes is hardly anything but the length of a stop."""
    timed = [column for column in roles.free() if column.is_number and unit_in_header(column.name) in HOURS_IN]
    if len(timed) != 1 or unit_in_header(timed[0].name) != "minutes" or not _could_be_a_length(timed[0]):
        return False
    if timed[0].hints("effort", "other_time", "life", "bookkeeping", "person", "remedy", "paperwork", "measurement"):
        return False
    roles.roles[timed[0].name] = "duration"
    return True


def _withdraw(roles: Assignment, *withdrawn: str) -> None:
    roles.roles = {name: role for name, role in roles.roles.items() if role not in withdrawn or name in roles.fixed}


def _choose_between(
    roles: Assignment, duration: ColumnProfile, start: Stamp, end: Stamp, is_paperwork: bool, is_failure: np.ndarray
) -> None:
    """The duration is not end minus start, so one of them is not the time down."""
    spans, values = spans_hours(start, end)[is_failure], duration.numbers.values[is_failure]
    ends, has_times = end.date if end.date is not start.date else end.clock, start.has_times and end.has_times
    if roles.is_fixed("end", "end_time") != roles.is_fixed("duration") and (has_times or roles.is_fixed("duration")):
        _withdraw(roles, "end", "end_time", "duration", "duration_unit" if roles.is_fixed("end") else "")
        return
    if roles.is_fixed("duration") or ends is None or (has_times and ((spans > 0) & (values > 0)).sum() < 3):
        return
    is_stated = (values > 0).sum() >= (spans > 0).sum() / 2
    prefers_duration = is_stated and (downtime_strength(duration) == DOWNTIME or is_paperwork or not has_times)
    _withdraw(roles, *(("end", "end_time") if prefers_duration else ("duration", "duration_unit")))
    taken, left = (duration, ends) if prefers_duration else (ends, duration)
    finding = (
        f"{quoted(duration.name)} does not match the time from {quoted(start.date.name)} to {quoted(ends.name)}, "
        f"so the time down was taken from {quoted(taken.name)}."
    )
    if prefers_duration:
        hours = values * HOURS_IN.get(unit_in_header(duration.name) or "", np.nan)
        is_left_open = median(spans) > 24 * _DOUBTFUL_DAYS_OPEN and median(hours / np.fmax(spans, 1)) < 0.25
        is_expected = (is_paperwork and downtime_strength(duration) >= _REPAIR) or not has_times or is_left_open
    else:
        is_expected = not is_paperwork and downtime_strength(duration) == _REPAIR
    if is_expected:
        roles.notes.append(finding)
        return
    role = "duration" if left is duration else "end" if left.is_date else "end_time"
    other = Answer(quoted(left.name), {"roles": ((left.name, role), (taken.name, "unused"))})
    question = "Which gives the time for which the equipment was down?"
    roles.doubts.append(Doubt("length", duration.name, finding, question, quoted(taken.name), (other,), "repairs"))


def _doubt_days_open(roles: Assignment, start: Stamp, end: Stamp, days_open: np.ndarray) -> None:
    if not len(days_open) or not roles.holder("end"):
        return
    days, order = median(days_open), "a typical order"
    is_too_long = days >= _TOO_MANY_DAYS_OPEN
    if days < _DOUBTFUL_DAYS_OPEN:  # most close at once, but those that were forgotten may make the mean
        days, order = float(days_open.mean()), "the average order"
        if days < _TOO_MANY_DAYS_OPEN:
            return
    name, question = end.date.name, "Was the equipment down for all of that time?"
    finding = f"From {quoted(start.date.name)} to {quoted(name)}, {order} stayed open {counted(round(days), 'day')}"
    if is_too_long:
        _withdraw(roles, "end", "end_time", "duration", "duration_unit")
        finding += ". That was not taken for downtime, so there are no repair times."
        answers = "No, that is paperwork", (with_role("Yes, it was down", name, "end"),)
    else:
        finding += ", and that was taken for downtime."
        lengths = tuple((column.name, "unused") for column in (end.date, *roles.holders("duration")))
        answers = "Yes, it was down", (Answer("No, that is paperwork", {"roles": lengths}),)
    roles.doubts.append(Doubt("days open", name, finding, question, *answers, "repairs"))


def _doubt_unused_length(roles: Assignment) -> None:
    def is_plausible(column: ColumnProfile) -> bool:
        is_timed = unit_in_header(column.name) in HOURS_IN or column.numbers.usual_unit() in HOURS_IN
        is_other = column.hints("other_time", "life", "bookkeeping") or len(column.name) < 2
        is_other |= (column.hint("status") > 0 and not is_timed) or is_time_of_day(column, roles)
        is_other &= not (column.hint("duration") == _REPAIR or "idle" in column.name.lower())
        is_unread = roles.is_foreign and not is_known(column.name) and column.distinct > 10
        is_unread &= not column.name.endswith((")", "]"))  # a unit of something else, such as (bar)
        return (
            _could_be_a_length(column) and (is_timed or is_unread or column.hints("time", "duration")) and not is_other
        )

    lengths = sorted(filter(is_plausible, roles.free()), key=lambda column: not unit_in_header(column.name))[:2]
    ends = [column for column in roles.free() if column.is_date and not column.hints("bookkeeping", "commissioned")]
    if start := roles.holder("start"):
        ends = [column for column in ends if not median(column.moments - start.moments) < 0]
    ends = [column for column in ends if side_of(column) != "start" and not len(column.values)][: 2 - len(lengths)]
    if not lengths and not ends:
        return
    answers = [with_role(f"Yes, {quoted(column.name)}", column.name, "duration") for column in lengths]
    answers += [with_role(f"Yes, until {quoted(column.name)}", column.name, "end") for column in ends]
    name = [*lengths, *ends][0].name
    finding = f"No repair times were read, and {quoted(name)} was not used."
    question = "Does it give the time for which the equipment was down?"
    roles.doubts.append(Doubt("unused length", name, finding, question, "No", tuple(answers), "repairs"))
