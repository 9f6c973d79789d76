"""When each of a log's tickets starts and ends. Dated times are in hours since 1970, and NaN where a row has none."""

import re
from dataclasses import dataclass

import numpy as np

from reliadash.errors import InputError
from reliadash.names import quoted
from reliadash.reading.columns import Columns
from reliadash.reading.doubts import Answer, Doubt
from reliadash.reading.parse.dates import DAY, parse_times_of_day
from reliadash.reading.parse.durations import likely_unit, proven_unit
from reliadash.reading.parse.units import unit_named
from reliadash.units import HOURS_IN

_SAMPLE_ROWS = 20_000


@dataclass(frozen=True, eq=False)
class TicketTimes:
    start: np.ndarray
    end: np.ndarray
    commissioned: np.ndarray
    unit: str
    is_dated: bool


def read_times(columns: Columns) -> TicketTimes:
    """Rows with no readable start are left in, since it matters only for those that are failures."""
    if not columns.has("start", "age"):
        raise InputError("A log needs the date or age at which each ticket starts, but no numeric column gives it.")
    times = _dated_times(columns) if columns.has("start") else _ages(columns)
    if columns.has("duration"):
        is_ended = times.end >= times.start
        lengths = _durations(columns, times)
        if columns.has("end"):  # an order that is still open has a duration of nought
            lengths = np.where(lengths == 0, np.nan, lengths)
        times.end[:] = np.where(is_ended, times.end, times.start + lengths)
    return times


def _dated_times(columns: Columns) -> TicketTimes:
    moments = columns.dates("start", "end", "commissioned", "reported")
    start = moments["start"]
    end, commissioned = (moments.get(role, np.full(len(start), np.nan)) for role in ("end", "commissioned"))
    midnight = start
    if columns.has("start_time"):
        clock = parse_times_of_day(columns.table.columns[columns.name("start_time")])
        columns.exclude_unreadable(
            "start_time", np.isnan(clock) & (columns.labels("start_time").codes >= 0), "a time of day"
        )
        midnight = start // DAY * DAY
        start = np.where(np.isnan(clock), start, midnight + clock)
    if columns.has("end_time"):
        clock = parse_times_of_day(columns.table.columns[columns.name("end_time")])
        if columns.has("end"):
            end = np.where(np.isnan(clock), end, end // DAY * DAY + clock)
        else:
            end = midnight // DAY * DAY + clock
            end += DAY * (end < start)
    if columns.has("reported") and (stands_in := np.isnan(start) & ~np.isnan(moments["reported"])).any():
        start, end = np.where(stands_in, moments["reported"], start), np.where(stands_in, np.nan, end)
        names = quoted(columns.name("start")), quoted(columns.name("reported"))
        columns.notes.append(f"Where {names[0]} is blank, the date in {names[1]} was taken for the start.")
    if columns.choices.dates_only:
        start, end = start // DAY * DAY, end // DAY * DAY
    return TicketTimes(start / 3600, end / 3600, commissioned / 3600, "hours", is_dated=True)


def _ages(columns: Columns) -> TicketTimes:
    unit = columns.choices.unit or columns.written_unit("age")
    if unit is None:
        unit, name = "hours", columns.name("age")
        answers = tuple(Answer(other.capitalize(), {"unit": other}) for other in ("days", "cycles", "km"))
        finding = f"{quoted(name)} has no unit, so it was read as hours."
        columns.doubts.append(Doubt("unit", name, finding, "What is its unit?", "Hours", answers))
    start = columns.numbers("age", unit)
    columns.refuse_negative("age", start)
    end = columns.numbers("end", unit).copy() if columns.has("end") else np.full(len(start), np.nan)
    return TicketTimes(start, end, np.zeros(len(start)), unit, is_dated=False)


def _durations(columns: Columns, times: TicketTimes) -> np.ndarray:
    """In the unit of the log. Time out of service does not advance a count of cycles or kilometres."""
    name, stated = columns.name("duration"), columns.choices.duration_unit
    if times.unit not in HOURS_IN:
        columns.notes.append(f"{quoted(name)} is not used, since the log is in {times.unit}.")
        return np.full(len(times.start), np.nan)
    if columns.has("duration_unit") and not stated:
        units = columns.labels("duration_unit")
        factors = np.array([*(HOURS_IN.get(unit_named(word) or "", np.nan) for word in units.names), np.nan])
        return columns.numbers("duration") * factors[units.codes] / HOURS_IN[times.unit]
    if not stated and (hours := _as_the_header_says(columns)) is not None:
        return hours / HOURS_IN[times.unit]
    written = columns.written_unit("duration")
    unit = stated or (written if written in HOURS_IN else None)
    is_clock = any(form.clock for form in columns.parsed("duration").forms)
    values = columns.numbers("duration", unit)
    if not stated and (proven := _proven_by_ends(values, times)) not in (None, unit):
        columns.notes.append(f"{quoted(name)} was read in {proven}, as the rows that also have an end show.")
        unit = proven
    elif is_clock and unit != "hours":
        columns.notes.append("Durations such as 1:30 were read as hours and minutes.")
    if unit is None:
        assets = len(columns.labels("asset").names) if columns.has("asset") else 1
        span = np.fmax.reduce(times.start) - np.fmin.reduce(times.start)
        unit, is_sure = likely_unit(values, assets * span * HOURS_IN[times.unit])
        others = [other for other in ("minutes", "hours", "seconds", "days") if other != unit]
        answers = tuple(Answer(other.capitalize(), {"duration_unit": other}) for other in others)
        finding = f"{quoted(name)} has no unit, so it was read as {unit}."
        if is_sure:
            columns.notes.append(f"{finding} It is in round numbers, and as hours it would not fit in the log.")
        else:
            question, as_read = "What is its unit?", unit.capitalize()
            columns.doubts.append(Doubt(f"unit {unit}", name, finding, question, as_read, answers, "repairs"))
    return values * HOURS_IN[unit] / HOURS_IN[times.unit]


def _as_the_header_says(columns: Columns) -> np.ndarray | None:
    """In hours, for the forms that only a header can tell: mm:ss, hh.mm and milliseconds."""
    header = columns.name("duration").lower()
    if re.search(r"(?<![h:])\bmm?:ss\b", header):
        return columns.numbers("duration", "hours") / 60
    if re.search(r"\bhh?\.mm\b", header):
        minutes, hours = np.modf(columns.numbers("duration"))
        return hours + minutes * 100 / 60
    return columns.numbers("duration") / 3.6e6 if re.search(r"[ _(\[]ms\W?$|millisec", header) else None


def _proven_by_ends(values: np.ndarray, times: TicketTimes) -> str | None:
    rows = np.flatnonzero((times.end > times.start) & (values > 0))[:_SAMPLE_ROWS]
    start, end = times.start[rows], times.end[rows]
    has_times = not times.is_dated or bool((start % 24).any() and (end % 24).any())
    return proven_unit(values[rows], (end - start) * HOURS_IN[times.unit], has_times)
