"""How far beyond the data a figure may reach before it is withheld."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from reliadash.life.averaging.counted import CountedBounds
from reliadash.life.averaging.ensemble import Ensemble
from reliadash.life.data import LifeData
from reliadash.life.result import Estimate

# Multiples of the cumulative hazard at the end of the data. Beyond the first, the families no longer span what may
# happen. Decisions rest on the B-lives up to B10, so those go as far as the second, and with no upper bound the third.
REACH, LOW_REACH, OPEN_LOW_REACH = 3.0, 10.0, 50.0
_FURTHEST = 1000.0  # times the oldest age in the data
_SEEN = 0.5  # for a mean: the share of the failures, and of the mean itself, that lie within the data


def is_far(ensemble: Ensemble, time: float, last: float) -> bool:
    """Whether a mode of failure that had not shown by the age `last` may have taken over by `time`."""
    if time <= last:
        return False
    seen, spent = ensemble.band(ensemble.cumulative_hazards([last, time])).estimate
    return bool(time > LOW_REACH * last or spent > LOW_REACH * seen)


@dataclass(frozen=True, eq=False)
class Reach:
    """An ensemble's figures, as far as the data support them.

    `youngest` and `oldest` are the cumulative hazards at the two ends of the ages watched.
    """

    ensemble: Ensemble
    data: LifeData
    youngest: float
    oldest: float
    quantile: Callable[[float], Estimate] | None = None  # where B-lives have a closed form
    counted: CountedBounds | None = None

    @classmethod
    def of(
        cls,
        ensemble: Ensemble,
        data: LifeData,
        quantile: Callable[[float], Estimate] | None = None,
        counts_failures: bool = False,
    ) -> Self:
        first = float(data.entry.min())
        youngest, oldest = ensemble.band(ensemble.cumulative_hazards([first, data.last])).estimate.tolist()
        counted = CountedBounds.of(data, ensemble.confidence) if counts_failures else None
        return cls(ensemble, data, youngest if first else 0.0, oldest, quantile, counted)

    def life(self, share: float) -> Estimate | None:
        spent = -math.log1p(-share)
        closed, given = (LOW_REACH, OPEN_LOW_REACH) if share <= 0.1 else (REACH, REACH)
        if spent > given * self.oldest or self.youngest > LOW_REACH * spent:
            return None
        life = self.quantile(share) if self.quantile else Estimate.between(*np.ravel(self.ensemble.life(share)))
        if not 0 < life.estimate < _FURTHEST * self.data.last:
            return None
        life = self.counted.around_life(life, spent) if self.counted else life
        return replace(life, upper=None) if spent > closed * self.oldest else life

    def mean(self) -> Estimate | None:
        if not -math.expm1(-self.youngest) < _SEEN <= -math.expm1(-self.oldest):
            return None
        (lower,), (estimate,), (upper,) = self.ensemble.mean()
        is_seen = self.data.failed.all() or _SEEN * estimate <= self._time_lived()[1]
        return Estimate.between(lower, estimate, upper) if is_seen and estimate < math.inf else None

    def reliability(self, time: float, age: float = 0.0) -> Estimate:
        (lower,), (estimate,), (upper,) = self.ensemble.reliability(time, age)
        chance = Estimate.between(0.0 if is_far(self.ensemble, time, self.data.last) else lower, estimate, upper)
        return self.counted.around_reliability(chance, time) if self.counted and not age else chance

    def least_life(self, share: float) -> float:
        """A lower bound on a withheld B-life that needs no extrapolation."""
        return min(float(self.ensemble.life(share).lower[0]), self.data.last)

    def least_mean(self) -> float:
        """A lower bound on a withheld mean: the time lived within the ages of the data."""
        return self._time_lived()[0]

    def _time_lived(self) -> tuple[float, float]:
        """The lower bound and the estimate of the area under R, up to the end of the data."""
        ages = np.r_[0.0, np.geomspace(min(self.data.upper.min(), self.data.last / 4), self.data.last, 20)]
        spent = self.ensemble.cumulative_hazards(ages)
        # Exact where the hazard is constant between two ages.
        areas = (np.exp(-spent[:, :-1]) * special.exprel(-np.diff(spent, axis=1).clip(0))) @ np.diff(ages)
        lower, estimate, _ = self.ensemble.band(areas)
        return float(lower), float(estimate)
