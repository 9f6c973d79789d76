"""Evidence that a table holds one system's cumulative times of failure."""

import numpy as np

from reliadash.life import LifeData, fit
from reliadash.reading.suggest.evidence.life_columns import row_statuses
from reliadash.reading.suggest.evidence.lives import time_score
from reliadash.reading.suggest.evidence.slots import ASKED, OFFERED, SURE, Sign, Slot, is_number
from reliadash.reading.suggest.profiles import ColumnProfile
from reliadash.reading.suggest.survey import Survey

_FEWEST_TIMES = 5
_CLEARLY_LIKELIER = 2.0  # in log-likelihood


def _rises(c: ColumnProfile) -> bool:
    return len(c.values) >= 3 and not c.is_row_number and (np.diff(c.values) < 0).sum() <= (len(c.values) > 5)


def _is_named_a_count(c: ColumnProfile, s: Survey) -> bool:
    return c.hints("failures", "count", "tally")


def _could_count_failures(c: ColumnProfile, s: Survey) -> float:
    """Intervals end at times that were chosen, which are evenly spaced as single failures are not."""
    if c.hints("mode", "code", "group", "measurement", "cost") or _rises(c) or c.distinct < 3 or c.values.min() < 0:
        return 0
    steps = [np.diff(each.values) for each in s.columns if each.is_number and _rises(each)]
    return ASKED if any(len(np.unique(each)) <= len(each) / 2 for each in steps) else OFFERED


FAILURES = Slot(
    "failures",
    "the failures in each interval",
    lambda c, s: c.is_whole and not c.is_row_number and not c.hint("identifier") and time_score(c) < 3.2,
    (
        Sign(SURE, "its heading says so", _is_named_a_count),
        Sign(1, "it holds counts", lambda c, s: not _is_named_a_count(c, s) and _could_count_failures(c, s)),
    ),
)
TIME = Slot(
    "time",
    "the cumulative time",
    is_number,
    (
        Sign(1, "it holds times", lambda c, s: time_score(c)),
        Sign(2, "it rises from row to row", lambda c, s: _rises(c)),
        Sign(1, "its heading says so", lambda c, s: c.hint("cumulative")),
        Sign(0.9, "it ends each interval", lambda c, s: c.hints("upper", "end")),
    ),
    is_required=True,
)


def _has_one_history(s: Survey) -> bool:
    """The times rise, no row names a unit of its own, and at most the last is not a failure."""
    time, status = s.holder("time"), s.holder("status")
    if time is None or s.holder("suspensions") or not (_rises(time) or time.hint("cumulative")):
        return False
    if status and (row_statuses(status)[:-1] != "failed").any():
        return False
    others = [each for each in s.free() if each.distinct > 1 and not each.hint("of_a_growth_test")]
    return not any(each.hints("equipment", "suspensions", "inspected", "at_risk", "group") for each in others)


def speaks_of_a_test(s: Survey) -> bool:
    return any(each.hint("of_a_growth_test") for each in s.columns)


def is_growth_test(s: Survey) -> bool:
    time = s.holder("time")
    return bool(time and time.hint("cumulative") and _has_one_history(s) and (_rises(time) or speaks_of_a_test(s)))


def could_be_growth_test(s: Survey) -> bool:
    """Of a table that was read as lives. Sorted lives thin out toward the longest, as a test's failures need not."""
    time, counts = s.holder("time"), s.holder("failures") or s.holder("count")
    if (
        not time
        or len(time.values) < _FEWEST_TIMES - speaks_of_a_test(s)
        or (time.hint("life") and not time.hint("of_a_growth_test"))
        or not _has_one_history(s)
    ):
        return False
    if (np.diff(times := time.values) < 0).any() or times.min() <= 0 or times.min() == times.max():
        return False
    if speaks_of_a_test(s):
        return True
    if counts:  # by interval, lives gather about a usual age, and an improving system fails most at the start
        is_by_interval = len(counts.values) == len(times) == time.distinct and np.median(counts.values) > 1
        return bool(is_by_interval and (counts.values / np.diff(times, prepend=0)).argmax() == 0)
    if time.is_sampled or time.distinct < 0.9 * len(times):
        return False  # one system seldom fails twice at once
    shape = len(times) / np.log(times[-1] / times).sum()
    power_law = np.log(shape / times[-1]) * len(times) + (shape - 1) * np.log(times / times[-1]).sum()
    weibull = fit(LifeData.from_times(times), "weibull").log_likelihood
    return bool(weibull is not None and shape < 1 and power_law > weibull + _CLEARLY_LIKELIER)
