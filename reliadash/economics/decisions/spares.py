"""The stock of spares that covers the demand during a lead time, when each one used is reordered at once."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from reliadash.distributions.logspace import Array

_MOST_LEVELS = 60


@dataclass(frozen=True)
class SparesStock:
    demand: float  # expected during one lead time
    stock: int
    service: float  # the chance that this stock covers that demand
    cautious_stock: int | None  # allowing for doubt about the rate
    levels: Array
    services: Array


def stock_for(demand: float, service_level: float, failures_seen: int | None = None) -> SparesStock:
    """Demand is Poisson. Where its rate rests on `failures_seen`, the doubt about it makes it negative binomial."""
    chance = stats.poisson(demand)
    stock, cautious = int(chance.ppf(service_level)), None
    if failures_seen is not None:
        cautious = int(stats.nbinom.ppf(service_level, failures_seen + 0.5, 1 / (1 + demand / max(failures_seen, 0.5))))
    first, last = max(chance.ppf(0.002) - 1, 0), max(chance.ppf(0.999), stock + 2)
    levels = np.unique(np.append(np.linspace(first, last, _MOST_LEVELS).round(), stock))
    return SparesStock(demand, stock, float(chance.cdf(stock)), cautious, levels, chance.cdf(levels))
