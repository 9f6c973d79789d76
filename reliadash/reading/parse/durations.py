"""Whether a column of numbers is the length of the tickets, which also proves its unit."""

import numpy as np

from reliadash.units import HOURS_IN

_UNITS = ("hours", "minutes", "seconds", "days")
_FEWEST_ROWS = 3
_MOST = 0.75


def proven_unit(values: np.ndarray, spans_hours: np.ndarray, has_times: bool) -> str | None:
    """The unit in which most values equal end minus start, to the rounding of both; None if there is none."""
    slack_hours = 1.01 / 60 if has_times else 24.0
    rows = (values > 0) & (spans_hours > (0 if has_times else 2 * slack_hours))
    if rows.sum() < _FEWEST_ROWS:
        return None
    values, spans_hours = values[rows], spans_hours[rows]
    ratio = np.median(spans_hours / values)
    unit = min(_UNITS, key=lambda unit: abs(np.log(ratio / HOURS_IN[unit])))
    rounding = next((step for step in (1, 0.5, 0.25, 0.1) if np.allclose(values / step, (values / step).round())), 0.01)
    tolerance = np.maximum(0.03 * spans_hours, rounding * HOURS_IN[unit] + slack_hours)
    agrees = np.abs(values * HOURS_IN[unit] - spans_hours) <= tolerance
    is_near = 0.6 < ratio / HOURS_IN[unit] < 1.6  # or a column of ones would be within rounding of any short stop
    return unit if agrees.mean() >= _MOST and is_near else None


def likely_unit(values: np.ndarray, watched_hours: float) -> tuple[str, bool]:
    """With no ends to prove it, the unit and whether it is beyond doubt.

    Equipment is not down for most of the time, and people write whole minutes, often in fives.
    """
    positive = values[values > 0]
    if not len(positive):
        return "hours", False
    usual, is_whole = np.median(positive), (positive % 1 == 0).mean() > 0.95
    is_too_long = len(positive) > 10 and positive.sum() > watched_hours / 2
    if (is_too_long and usual > 300 and positive.sum() / 60 > watched_hours / 2) or (is_whole and usual > 1500):
        return "seconds", False
    is_sure = is_too_long and positive.sum() > 2 * watched_hours and (positive % 5 == 0).mean() > 0.6 and usual <= 120
    return "minutes" if is_too_long or (is_whole and usual >= 15) else "hours", bool(is_sure)
