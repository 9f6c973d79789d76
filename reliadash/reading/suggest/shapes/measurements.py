"""Tables that hold no failures: readings of degradation or of sensors, hourly production, and registers of sites."""

import numpy as np
import pandas as pd

from reliadash.reading.parse.units import fold, unit_in_header
from reliadash.reading.suggest.evidence.life_columns import names_a_life, status_score
from reliadash.reading.suggest.evidence.lives import time_score
from reliadash.reading.suggest.profiles import ColumnProfile
from reliadash.reading.suggest.shapes.events import Timeline
from reliadash.reading.suggest.verdicts import verdict_of
from reliadash.units import HOURS_IN

_HOURS_IN_YEAR = range(8700, 8800)
_STEADY = 0.75  # the rank correlation of a measurement with time, within a unit
_USAGE = (*HOURS_IN, "cycles", "kilocycles", "megacycles", "km", "miles", "kilomiles", "revolutions")


def _speaks_of_failures(columns: list[ColumnProfile]) -> bool:
    for column in columns:
        if column.is_number and column.hints("tally", "failures", "downtime"):
            return True
        if column.distinct <= 30 and not column.is_date and (column.is_flag or not column.is_number):
            verdict = verdict_of(column.name, column.labels)
            if status_score(column) > 2 or verdict.is_flag or verdict.classes or "fault" in verdict.senses:
                return True
    return False


def _is_measured(column: ColumnProfile) -> bool:
    """Whether a column could be a physical quantity, and not a time, a cost, a count or a rank."""
    if not column.is_number or column.distinct < 4 or column.is_row_number or column.hint("reliability"):
        return False
    is_other = column.hint("duration") > 1 or column.hints(
        "cost", "count", "identifier", "ticket", "effort", "meter", "life", "entry"
    )
    is_time = unit_in_header(column.name) in _USAGE or column.numbers.usual_unit() in _USAGE
    is_bound = column.hints("lower", "upper", "year", "month", "day", "time", "other_time")
    return not (is_other or is_time) and (not is_bound or column.hint("measurement") > 0)


def is_production(columns: list[ColumnProfile], rows: int, timeline: Timeline | None) -> bool:
    if not any(column.is_number and column.hint("output") for column in columns) or _speaks_of_failures(columns):
        return False
    names = {fold(column.name) for column in columns}
    return rows in _HOURS_IN_YEAR or {"month", "day", "hour"} <= names or bool(timeline and timeline.step == 3600)


def is_site_register(columns: list[ColumnProfile]) -> bool:
    """Each asset once, with a size or a place on the map, and no date or time at which anything went wrong."""
    is_sized = any(column.is_number and column.hint("capacity") for column in columns)
    is_named = any(
        not column.repeats
        and (column.hints("site", "equipment", "identifier") or not (column.is_number or column.is_date))
        for column in columns
    )
    has_events = any(
        (column.is_date and not column.hints("commissioned", "retired", "bookkeeping"))
        or (column.is_number and (column.hint("time") or unit_in_header(column.name) in _USAGE))
        for column in columns
    )
    return is_sized and is_named and not has_events and not _speaks_of_failures(columns)


def is_logged(columns: list[ColumnProfile], timeline: Timeline) -> bool:
    """Measurements at regular moments, with nothing that a ticket would have."""
    has_words = any(column.hints("mode", "message", "ticket", "work_type", "component", "cost") for column in columns)
    return bool(timeline.step and any(map(_is_measured, columns)) and not (has_words or _speaks_of_failures(columns)))


def is_degradation(columns: list[ColumnProfile]) -> bool:
    """A measurement that moves steadily with time: within each unit, or in a column for each unit."""
    measured = [column for column in columns if _is_measured(column)]
    clocks = [column for column in columns if column.is_date and not column.hint("commissioned")] or [
        column for column in columns if column not in measured and time_score(column) >= 2.5 and names_a_life(column)
    ]
    if not measured or not clocks:
        return False
    clock = max(clocks, key=time_score)
    times = clock.moments if clock.is_date else clock.numbers.values
    # Where each specimen is broken to be measured, the times were chosen and it is the measurement that scatters.
    scattered = [column for column in measured if column.distinct > 0.6 * column.filled >= 3 * clock.distinct]
    if scattered and not clock.is_date and np.mean(times == 0) >= 0.05:
        return True
    if _speaks_of_failures(columns):
        return False
    if not clock.is_date and any(abs(_trends(times, column, np.zeros(len(times))).sum()) > 0.4 for column in scattered):
        return True
    if not clock.repeats and not clock.hint("life"):
        steady = [column for column in measured if abs(_trends(times, column, np.zeros(len(times))).sum()) > 0.9]
        is_in_order = bool((np.diff(times) > 0).all())
        named = any(column.hint("measurement") for column in steady)
        if is_in_order and (len(steady) >= 3 or (named and len(columns) == len(measured) + 1 and _is_even(times))):
            return True
    units = [column for column in columns if column.is_name and column is not clock and column.repeats]
    is_on_a_schedule = clock.distinct <= 0.6 * clock.filled
    for column in measured:
        for unit in units if is_on_a_schedule or (column.hint("measurement") and not clock.hint("life")) else ():
            trends = _trends(times, column, unit.labels.codes) if unit is not column else np.zeros(0)
            if len(trends) >= max(unit.distinct / 2, 1) and abs(np.median(trends)) >= _STEADY:
                return True
    return False


def _is_even(times: np.ndarray) -> bool:
    """Readings are taken at round times that were chosen, and failures are not."""
    gaps = np.diff(times)
    return times[0] == 0 or len(np.unique(gaps.round(9))) <= len(gaps) / 2


def _trends(times: np.ndarray, column: ColumnProfile, units: np.ndarray) -> np.ndarray:
    """For each unit with at least three readings, the rank correlation of its readings with time."""
    frame = pd.DataFrame({"unit": units, "time": times, "value": column.numbers.values}).dropna()
    ranks = frame.groupby("unit").rank()
    centred = ranks - ranks.groupby(frame["unit"]).transform("mean")
    products = pd.DataFrame({"both": centred.prod(axis=1), **(centred**2), "count": 1}).groupby(frame["unit"]).sum()
    products = products[(products["count"] >= 3) & (products["time"] > 0) & (products["value"] > 0)]
    return np.asarray(products["both"] / np.sqrt(products["time"] * products["value"]))
