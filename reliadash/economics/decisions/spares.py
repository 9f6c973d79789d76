"""A shelf of spares from which each one that is used is reordered at once."""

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
    stock_if_exact: int  # if the rate were known, and the same every year
    levels: Array
    services: Array


def stock_for(demand: float, service_level: float, rate_variance: float = 0.0) -> SparesStock:
    """The smallest stock that covers a lead time's demand with the chance `service_level`.

    Demand is Poisson, and so negative binomial where its rate, over the expected one, has a variance above zero.
    """
    exact = chance = stats.poisson(demand)
    if rate_variance * demand > 1e-9:
        chance = stats.nbinom(1 / rate_variance, 1 / (1 + demand * rate_variance))
    stock = int(chance.ppf(service_level))
    first, last = max(chance.ppf(0.002) - 1, 0), max(chance.ppf(0.995), stock + 2)
    levels = np.unique(np.append(np.linspace(first, last, _MOST_LEVELS).round(), stock))
    return SparesStock(
        demand, stock, float(chance.cdf(stock)), int(exact.ppf(service_level)), levels, chance.cdf(levels)
    )


def waiting_removed(stock: Array | int, demand: Array | float) -> Array:
    """The share of the wait for parts that a stock removes.

    With a Poisson demand D on order, E[(D - stock)+] repairs are waiting, and with no stock E[D] are, whatever the
    distribution of the lead time (Palm's theorem; Sherbrooke, Optimal Inventory Modeling of Systems, 2004).
    """
    demand = np.maximum(demand, 1e-12)
    return stats.poisson.cdf(np.subtract(stock, 1), demand) + stock / demand * stats.poisson.sf(stock, demand)
