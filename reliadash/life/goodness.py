"""Goodness of fit: the distances, their textbook p-values, and p-values from a parametric bootstrap."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from reliadash.distributions import Distribution
from reliadash.errors import InputError
from reliadash.life.data import LifeData
from reliadash.life.estimators.distances import NAMES, Distances
from reliadash.life.methods import WEIBULL_ONLY
from reliadash.life.result import Fit
from reliadash.life.uncertainty.resampling import MOST_ROWS, RESAMPLES, refits
from reliadash.progress import Progress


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
    if data.failed.all() and not data.has_entry and 1 < data.units <= MOST_ROWS:
        exact = data.units < 100 and data.merged.counts.max() == 1  # the exact law assumes no ties
        gap, shares = distances["ks"], life.cdf(np.repeat(data.lower, data.counts.astype(int)))
        textbook = {
            "ks": stats.kstwo.sf(gap, data.units) if exact else special.kolmogorov(gap * math.sqrt(data.units)),
            "cvm": stats.cramervonmises(shares, "uniform").pvalue,
            "ad": _anderson_darling_tail(distances["ad"]),
        }
    return {name: Goodness(distance, textbook.get(name)) for name, distance in distances.items()}


def bootstrap_p_values(
    fit: Fit, data: LifeData, repetitions: int = RESAMPLES, progress: Progress | None = None
) -> dict[str, float]:
    """How often data drawn from the fit, censored as these were and fitted again, lie as far from their own fit."""
    if fit.method in WEIBULL_ONLY:
        raise InputError("Bootstrap p-values are not offered for a method that is given the shape or its range.")
    if data.units > MOST_ROWS:
        raise InputError(f"Bootstrap p-values are limited to {MOST_ROWS:,} units, and the data have {data.units:,}.")
    observed = _distances(fit.life, data)
    repeated = [_distances(found.life, again) for found, again in refits(fit, data, repetitions, progress)]
    return {
        name: (1 + sum(not each[name] < distance for each in repeated)) / (1 + len(repeated))
        for name, distance in observed.items()
    }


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
