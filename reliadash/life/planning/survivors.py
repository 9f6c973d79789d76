"""How many of the units still in service will fail."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from reliadash.distributions.logspace import Array
from reliadash.errors import InputError
from reliadash.life.averaging.ensemble import Ensemble
from reliadash.life.data import LifeData
from reliadash.life.likelihood import Points

if TYPE_CHECKING:
    import pandas as pd

MOST_PERIODS = 120
_AGE_BINS = 14


@dataclass(frozen=True)
class Count:
    """An expected number, and its prediction interval."""

    expected: float
    lower: float
    upper: float

    def priced(self, cost: float) -> "Count":
        return Count(cost * self.expected, cost * self.lower, cost * self.upper)


@dataclass(frozen=True, eq=False, repr=False)
class SurvivorForecast:
    """First failures among the survivors: in each period, up to each period's end, and so in all.

    `ends` are measured from now, in the data's unit. `beyond` is the share of the expected failures that come at ages
    which no unit in the data has reached.
    """

    survivors: int
    ends: Array
    periods: tuple[Count, ...]
    cumulative: tuple[Count, ...]
    beyond: float
    cost_per_failure: float | None

    @property
    def expected(self) -> float:
        return self.cumulative[-1].expected

    @property
    def lower(self) -> int:
        return int(self.cumulative[-1].lower)

    @property
    def upper(self) -> int:
        return int(self.cumulative[-1].upper)

    @property
    def cost(self) -> Count | None:
        return None if self.cost_per_failure is None else self.cumulative[-1].priced(self.cost_per_failure)

    @property
    def table(self) -> "pd.DataFrame":
        import pandas as pd

        table = pd.DataFrame(self.periods).join(pd.DataFrame(self.cumulative).add_prefix("cumulative_"))
        table.insert(0, "until", self.ends)
        return table if self.cost_per_failure is None else table.assign(cost=table.expected * self.cost_per_failure)

    def __repr__(self) -> str:
        return (
            f"SurvivorForecast({self.expected:.4g} of {self.survivors:,} fail within {self.ends[-1]:g}, "
            f"{self.lower:,} to {self.upper:,})"
        )


def forecast(
    ensemble: Ensemble,
    data: LifeData,
    horizon: float,
    periods: int = 1,
    cost: float | None = None,
    age_limit: float | None = None,
) -> SurvivorForecast:
    """Every suspension in `data` is taken as a unit in service at that age.

    Under one distribution, a unit of age a fails between s and t from now with the chance
    (R(a + s) - R(a + t)) / R(a), and the count is a sum of such trials. The prediction interval mixes those sums over
    the ensemble, so it holds chance, the doubt about the parameters and the doubt about the family.

    References
    ----------
    Escobar and Meeker (1999), Statistical prediction based on censored life data, Technometrics 41.
    """
    _check(data, horizon, periods, cost, age_limit)
    limit = math.inf if age_limit is None else age_limit
    alive = ~data.failed & (data.lower < limit)
    ages, units = _ages(data.lower[alive], data.counts[alive])
    ends = horizon * np.arange(1, periods + 1) / periods

    start = ensemble.cumulative_hazards(ages)

    def failed_by(later: Array) -> Array:
        return -np.expm1(np.minimum(start - ensemble.cumulative_hazards(np.minimum(later, limit)), 0.0))

    each, running, before = [], [], np.zeros_like(start)
    for end in ends:
        chances = failed_by(ages + end)
        each.append(_count(np.maximum(chances - before, 0.0), units, ensemble.confidence))
        running.append(_count(chances, units, ensemble.confidence))
        before = chances
    within = float(failed_by(np.minimum(ages + horizon, data.last)).mean(axis=0) @ units)
    beyond = max(1 - within / running[-1].expected, 0.0) if running[-1].expected else 0.0
    return SurvivorForecast(round(units.sum()), ends, tuple(each), tuple(running), beyond, cost)


def _check(data: LifeData, horizon: float, periods: int, cost: float | None, age_limit: float | None) -> None:
    if not 0 < horizon < 1e100:
        raise InputError(f"The horizon must be a number above 0, not {horizon}.")
    if periods not in range(1, MOST_PERIODS + 1):
        raise InputError(f"The number of periods must be a whole number from 1 to {MOST_PERIODS}, not {periods}.")
    if cost is not None and not 0 <= cost < math.inf:
        raise InputError(f"The cost of a failure must be a number, 0 or more, not {cost}.")
    if data.failed.all():
        raise InputError("Every unit in these data has failed, so there are no survivors. Add those still in service.")
    if age_limit is not None and not age_limit > data.lower[~data.failed].min():
        raise InputError(f"Every survivor has already reached the age limit of {age_limit:g}.")


def _ages(ages: Array, counts: Array) -> tuple[Array, Array]:
    """The distinct ages with their units; many are condensed to a few that give the same sums."""
    used = Points.tally(ages[ages > 0], counts[ages > 0]).condensed(_AGE_BINS)
    new = counts[ages == 0].sum()
    return (np.r_[0.0, used.times], np.r_[new, used.weights]) if new else (used.times, used.weights)


def _count(chances: Array, units: Array, confidence: float) -> Count:
    """`chances` has a row for each draw. Each row's sum is taken as the binomial of the same mean and variance."""
    means, total = np.maximum(chances @ units, 1e-300), round(units.sum())
    chance = np.clip(chances**2 @ units / means, 1e-12, 1.0)
    trials = means / chance

    def quantile(share: float) -> int:
        """The least count that is not exceeded with this chance."""
        spread = 10 * np.sqrt(means) + 10
        low, high = max(math.floor((means - spread).min()), 0), min(math.ceil((means + spread).max()), total)
        while low < high:
            middle = (low + high) // 2
            held = special.betaincc(middle + 1, np.maximum(trials - middle, 1e-300), np.minimum(chance, 1 - 1e-15))
            low, high = (low, middle) if held.mean() >= share else (middle + 1, high)
        return low

    return Count(float(means.mean()), quantile((1 - confidence) / 2), quantile((1 + confidence) / 2))
