"""Columns that cannot show what changes the life: those that result from it, and those filled in only as units fail."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from reliadash.life.data import LifeData

_SET_BEFOREHAND = re.compile(
    r"\bper\b|/|\b(rated?|interval|purchase|price|design|nominal|planned|prior|previous|initial|daily|weekly|monthly"
    r"|annual|yearly|average|avg|mean|thick\w*|diameter|size|width|length|area|mass|weight|hardness|grade|capacity"
    r"|layers|plies|strands|coats|cells|bolts|fans|spares)\b"
)
_BUILDS_UP = re.compile(
    r"\b(total|cum\w*|accum\w*|lifetime|to date|count|services|servicings|serviced|repairs|repaired|overhaul\w+|visits"
    r"|inspections|starts|stops|trips|alarms|faults|tickets|orders|cycles|operations|landings|costs?|spend|spent"
    r"|downtime|hours|hrs|mileage|miles|km|odometer|[kmg]wh|energy|throughput|age)\b"
)
_RUNS_DOWN = re.compile(r"\b(remaining|residual|left|book value|health|soh)\b")
_FEW_SETTINGS = 8
_CLEAR = 2.5  # standard errors


def words_of(column: str) -> str:
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", column).casefold()


def blanks_are_lopsided(data: LifeData, blank: NDArray[np.bool_]) -> bool:
    """Whether leaving out these rows would change the share that failed by over a tenth, and by more than chance."""
    if data.failed.all() or not data.failed.any() or not blank.any():
        return False
    sizes = np.array([data.counts[data.failed].sum(), data.counts[~data.failed].sum()])
    blanks = np.array([data.counts[data.failed & blank].sum(), data.counts[~data.failed & blank].sum()])
    kept = 1 - blanks / sizes
    if kept.max() <= 1.1 * kept.min():
        return False
    table = np.array([blanks, sizes - blanks])
    expected = np.outer(table.sum(axis=1), sizes) / sizes.sum()
    deviance = 2 * special.rel_entr(table, expected).sum()
    # Blanks on one side alone are how such a file comes about, so they need less evidence.
    return bool(special.chdtrc(1, max(deviance, 0.0)) < (0.05 if blanks.min() == 0 else 0.005))


def follows_age(data: LifeData, column: str, series: pd.Series, is_stress: bool = False) -> bool:
    """Whether a column builds up or runs down as a unit ages, as its services, its costs and its starts do.

    A cause, such as a wall's thickness, also goes with the life. But it does not go with a survivor's age so far, and
    it does not start from nothing. `series` has numbers where the column does, and is blank where nothing is known.
    """
    words, known = words_of(column), series.notna().to_numpy()
    is_named = bool(_BUILDS_UP.search(words)) and not _SET_BEFOREHAND.search(words)
    ages = np.where(data.failed, (data.lower + data.upper) / 2, data.lower)[known]
    if not pd.api.types.is_numeric_dtype(series):
        return is_named and bool(re.search(r"\b(age|serviced|repaired|overhauled)\b", words))
    values, failed = series.to_numpy(dtype=float, na_value=np.nan)[known], data.failed[known]
    rise = _rank_correlation(values, ages)
    if (is_named and rise > 0) or (_RUNS_DOWN.search(words) and rise < 0):
        return True
    levels = np.unique(values)
    is_tally = levels.size > 2 and levels[0] == 0 and (levels == levels.round()).all() and levels[1] == 1
    if is_stress or _SET_BEFOREHAND.search(words) or (levels.size <= _FEW_SETTINGS and not is_tally):
        return False
    if rise * np.sqrt(values.size) < _CLEAR or levels[0] < 0:
        return False
    among_survivors = _rank_correlation(values[~failed], ages[~failed])
    if among_survivors > max(rise / 2, _CLEAR / np.sqrt(max((~failed).sum(), 1))):
        return True
    # In proportion to the age, the line through the youngest and the oldest thirds passes near 0.
    young, old = np.array_split(np.argsort(ages, kind="stable"), 3)[::2]
    slope = (values[old].mean() - values[young].mean()) / max(ages[old].mean() - ages[young].mean(), 1e-300)
    at_new = values[young].mean() - slope * ages[young].mean()
    return bool(at_new < 0.2 * values.mean() + 2 * values[young].std() / np.sqrt(young.size))


def _rank_correlation(first: NDArray[np.float64], second: NDArray[np.float64]) -> float:
    if first.size < 3 or np.ptp(first) == 0 or np.ptp(second) == 0:
        return 0.0
    return float(np.corrcoef(pd.Series(first).rank(), pd.Series(second).rank())[0, 1])
