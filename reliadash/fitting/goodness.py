"""Goodness of fit: the distances, their textbook p-values, and p-values from a parametric bootstrap."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array
from reliadash.errors import InputError
from reliadash.fitting.bounds import Progress
from reliadash.fitting.distances import NAMES, Distances
from reliadash.fitting.empirical import empirical
from reliadash.fitting.lifedata import LifeData
from reliadash.fitting.methods import WEIBULL_ONLY, refit
from reliadash.fitting.result import Fit

REPETITIONS, MOST_UNITS = 499, 50_000


@dataclass(frozen=True)
class Goodness:
    """`textbook` takes the parameters as known beforehand, which is too generous; it needs a complete sample."""

    statistic: float
    textbook: float | None


def goodness(life: Distribution, data: LifeData) -> dict[str, Goodness]:
    if data.has_intervals or not data.failures:
        raise InputError("These tests need exact failure times. Judge the fit from the plots and the ranking instead.")
    distances = _distances(life, data)
    textbook: dict[str, float] = {}
    if data.failed.all() and not data.has_entry and 1 < data.units <= MOST_UNITS:
        exact = data.units < 100 and data.merged.counts.max() == 1  # the exact law assumes no ties
        gap, shares = distances["ks"], life.cdf(np.repeat(data.lower, data.counts.astype(int)))
        textbook = {
            "ks": stats.kstwo.sf(gap, data.units) if exact else special.kolmogorov(gap * math.sqrt(data.units)),
            "cvm": stats.cramervonmises(shares, "uniform").pvalue,
            "ad": _anderson_darling_tail(distances["ad"]),
        }
    return {name: Goodness(distance, textbook.get(name)) for name, distance in distances.items()}


def bootstrap_p_values(
    fit: Fit, data: LifeData, repetitions: int = REPETITIONS, progress: Progress | None = None
) -> dict[str, float]:
    """How often data drawn from the fit, censored as these were and fitted again, lie as far from their own fit."""
    if fit.method in WEIBULL_ONLY:
        raise InputError("Bootstrap p-values are not offered for a method that is given the shape or its range.")
    if data.units > MOST_UNITS:
        raise InputError(f"Bootstrap p-values are limited to {MOST_UNITS:,} units, and the data have {data.units:,}.")
    observed, rng, repeated = _distances(fit.life, data), np.random.default_rng(0), []
    for done in range(repetitions):
        again = redrawn(fit.life, data.merged, rng)
        if life := refit(fit, again).distribution:
            repeated.append(_distances(life, again))
        if progress:
            progress((done + 1) / repetitions)
    if len(repeated) < repetitions / 2:
        raise InputError("There are too few failures for a bootstrap: most repetitions could not be fitted.")
    return {
        name: (1 + sum(not each[name] < distance for each in repeated)) / (1 + len(repeated))
        for name, distance in observed.items()
    }


def redrawn(life: Distribution, data: LifeData, rng: np.random.Generator) -> LifeData:
    """New lives for the same units, with the same entry ages and the same kind of censoring."""
    times, failed, entry = (np.repeat(each, data.counts.astype(int)) for each in (data.lower, data.failed, data.entry))
    spent = np.where(entry > 0, life.cumulative_hazard(entry), life.cumulative_hazard(0.0))
    lives = np.maximum(life.at_cumulative_hazard(spent + rng.standard_exponential(times.size)), 1e-100)
    if failed.all():
        stops = np.full(times.size, 1e100)
    elif (times[~failed] == times[failed].max()).all():  # Type II: the test stops at the same failure number
        stops = np.full(times.size, min(np.sort(lives)[data.failures - 1], 1e100))
    else:
        stops = np.where(failed, _later_stops(data, times, rng), times)
    return LifeData.from_times(np.maximum(np.minimum(lives, stops), entry), lives <= stops, entry=entry)


def _later_stops(data: LifeData, times: Array, rng: np.random.Generator) -> Array:
    """When a unit that failed would have been suspended: drawn from the suspensions' own Kaplan-Meier curve."""
    stops = empirical(LifeData(data.lower, np.where(data.failed, np.inf, data.lower), data.counts, data.entry))
    spent = np.cumsum(-np.log1p(-np.minimum(stops.failures / stops.at_risk, 1 - 1e-15)))
    reached = np.r_[0.0, spent][np.searchsorted(stops.times, times)] + rng.standard_exponential(times.size)
    return np.r_[stops.times, data.last][np.searchsorted(spent, reached)]


def _distances(life: Distribution, data: LifeData) -> dict[str, float]:
    distances = Distances.of(data)
    with np.errstate(all="ignore"):
        found = {name: float(distances(name, type(life), np.array([life.values]))[0]) for name in NAMES}
    return {name: math.inf if math.isnan(value) else value for name, value in found.items()}


def _anderson_darling_tail(statistic: float) -> float:
    """Marsaglia and Marsaglia's (2004) approximation to the limiting distribution."""
    if statistic < 2:
        series = np.polyval([0.00168691, -0.011672, 0.0347962, -0.0649821, 0.247105, 2.00012], statistic)
        return float(1 - math.exp(-1.2337141 / statistic) / math.sqrt(statistic) * series)
    exponent = np.polyval([-0.0003146, 0.008056, -0.082433, 0.43424, -2.30695, 1.0776], min(statistic, 50))
    return -math.expm1(-math.exp(exponent))
