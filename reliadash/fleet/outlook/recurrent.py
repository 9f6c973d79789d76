"""Repeated failures of repairable units: trend tests, the mean cumulative function, and the Crow-AMSAA model."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtr, chdtrc, ndtr, ndtri

MIN_FAILURES = 4
_MIN_UNITS_FOR_SPREAD = 10  # with fewer, the spread between units is too poorly known to rest on
_SHAPE_RANGE = (0.02, 50.0)
_CURVE_POINTS = 300


@dataclass(frozen=True, eq=False)
class Recurrences:
    """Unit i was watched from age `opens[i]` to `closes[i]`. Failure k struck unit `units[k]` at age `times[k]`."""

    times: np.ndarray
    units: np.ndarray
    opens: np.ndarray
    closes: np.ndarray


@dataclass(frozen=True)
class TrendTest:
    """The p-value is two-sided."""

    name: str
    statistic: float
    p_value: float
    worsening: bool


@dataclass(frozen=True, eq=False)
class MeanCumulative:
    times: np.ndarray
    mean: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    watched: np.ndarray


@dataclass(frozen=True)
class CrowAmsaa:
    """A unit is expected to have failed (t / scale) ** shape times by age t."""

    shape: float
    scale: float
    shape_variance: float
    failures: int

    def expected(self, times: np.ndarray) -> np.ndarray:
        return (times / self.scale) ** self.shape

    def shape_bounds(self, confidence: float) -> tuple[float, float]:
        factor = np.exp(min(_z(confidence) * np.sqrt(self.shape_variance) / self.shape, 50))
        return float(self.shape / factor), float(self.shape * factor)


def trend_tests(data: Recurrences) -> tuple[TrendTest, ...]:
    """Laplace and MIL-HDBK-189, pooled over units, each of which may have its own rate; none with too few failures.

    A failure on the edge of a watch is what set that edge, so it says nothing about trend. With enough units, a third
    test takes its variance from the spread between them (Lawless and Nadeau), and is not misled by bursts of tickets.
    """
    inside = (data.times > data.opens[data.units]) & (data.times < data.closes[data.units])
    times, units = data.times[inside], data.units[inside]
    if len(times) < MIN_FAILURES:
        return ()
    ages, lengths = times - data.opens[units], (data.closes - data.opens)[units]
    lateness = ages - lengths / 2
    laplace = float(lateness.sum() / np.sqrt((lengths**2).sum() / 12))
    chi_square, freedom = float(2 * np.log(lengths / ages).sum()), 2 * len(times)
    below, above = chdtr(freedom, chi_square), chdtrc(freedom, chi_square)
    tests = [
        _normal_test("Laplace", laplace),
        TrendTest("MIL-HDBK-189", chi_square, 2 * min(below, above), below < above),
    ]
    by_unit = np.bincount(units, lateness)
    if np.count_nonzero(by_unit) >= _MIN_UNITS_FOR_SPREAD:
        tests.append(_normal_test("Laplace, robust to bursts", float(by_unit.sum() / np.sqrt((by_unit**2).sum()))))
    return tuple(tests)


def _normal_test(name: str, statistic: float) -> TrendTest:
    return TrendTest(name, statistic, float(2 * ndtr(-abs(statistic))), statistic > 0)


def mean_cumulative(data: Recurrences, confidence: float, at: np.ndarray | None = None) -> MeanCumulative:
    """Nelson's estimate of the failures per unit by each age, with Lawless and Nadeau's robust bounds.

    It is given at the ages `at`, which must rise, or else at up to 300 of the failures and at both ends.
    """
    order = np.argsort(data.times, kind="stable")
    times, units = data.times[order], data.units[order]
    if at is None:
        picked = times[np.linspace(0, len(times) - 1, min(len(times), _CURVE_POINTS)).astype(int)]
        at = np.unique(np.concatenate([[data.opens.min()], picked, [data.closes.max()]]))
    steps = 1 / _watched_at(data, times)
    mean, poisson = (np.append(0, np.cumsum(steps**power)) for power in (1, 2))
    stops = np.searchsorted(times, at, "right")
    before_open, by_close = np.searchsorted(times, data.opens), np.searchsorted(times, data.closes, "right")
    own, variance = np.zeros(len(data.opens)), np.empty(len(at))
    for point, (start, stop) in enumerate(zip(np.append(0, stops), stops, strict=False)):
        own += np.bincount(units[start:stop], steps[start:stop], len(own))
        share = poisson[np.minimum(by_close, stop)] - poisson[np.minimum(before_open, stop)]
        variance[point] = ((own - share) ** 2).sum()
    watched = _watched_at(data, at)
    if len(own) < _MIN_UNITS_FOR_SPREAD:
        variance = np.maximum(variance, poisson[stops])
    factor = np.exp(_z(confidence) * np.sqrt(variance) / np.where(stops > 0, mean[stops], 1))
    return MeanCumulative(at, mean[stops], mean[stops] / factor, mean[stops] * factor, watched)


def _watched_at(data: Recurrences, times: np.ndarray) -> np.ndarray:
    return np.searchsorted(np.sort(data.opens), times, "right") - np.searchsorted(np.sort(data.closes), times)


def crow_amsaa(data: Recurrences) -> CrowAmsaa | None:
    """The power-law process by maximum likelihood; None with too few failures, or where there is no maximum."""
    times = data.times[data.times > data.opens[data.units]]
    if len(times) < MIN_FAILURES:
        return None
    longest = float(data.closes.max())
    opens, closes = data.opens / longest, data.closes / longest
    mean_log = np.log(times / longest).mean()

    def score(shape: float) -> float:
        return 1 / shape + mean_log - _exposure(opens, closes, shape)[1]

    if not score(_SHAPE_RANGE[0]) > 0 > score(_SHAPE_RANGE[1]):
        return None
    shape = brentq(score, *_SHAPE_RANGE, xtol=1e-13)
    total, slope, curvature = _exposure(opens, closes, shape)
    information = len(times) * (1 / shape**2 + curvature - slope**2)
    if not information > 0:
        return None
    return CrowAmsaa(shape, longest * (total / len(times)) ** (1 / shape), 1 / information, len(times))


def _exposure(opens: np.ndarray, closes: np.ndarray, shape: float) -> tuple[float, float, float]:
    """The sum of closes ** shape - opens ** shape, and its first two derivatives in the shape as shares of it."""
    ends, signs = np.concatenate([closes, opens]), np.repeat([1.0, -1.0], len(opens))
    logs = np.log(np.where(ends > 0, ends, 1))
    terms = signs * ends**shape
    total = max(float(terms.sum()), np.finfo(float).tiny)
    return total, float(terms @ logs) / total, float(terms @ logs**2) / total


def _z(confidence: float) -> float:
    return float(ndtri((1 + confidence) / 2))
