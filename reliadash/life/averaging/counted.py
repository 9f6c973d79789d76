"""Bounds from counting failures, which assume no family. The average's own bounds are never narrower than these.

A few weak units among some dozens of failures hardly change any family's fit, yet they decide B10.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from reliadash.distributions.logspace import Array
from reliadash.life.data import LifeData
from reliadash.life.likelihood import Points
from reliadash.life.result import Estimate

_LEAST_FAILURES = 15
# Each tail is this many times that of the stated confidence. At the full level, the families would count for nothing.
_TAIL_FACTOR = 4.0


@dataclass(frozen=True, eq=False)
class CountedBounds:
    """The logs of each failure's age, and of the least and the greatest cumulative hazard there."""

    ages: Array
    least: Array
    most: Array

    @classmethod
    def of(cls, data: LifeData, confidence: float) -> Self | None:
        """Between two failures, the cumulative hazard grows by a standard exponential over the number at risk."""
        tail = _TAIL_FACTOR * (1 - confidence) / 2
        if data.has_intervals or data.has_entry or data.failures < _LEAST_FAILURES or tail >= 0.5:
            return None
        ages, failures = Points.tally(data.lower[data.failed], data.counts[data.failed])
        ends, units = Points.tally(data.lower, data.counts)
        at_risk = np.cumsum(units[::-1])[::-1][np.searchsorted(ends, ages)]
        # The sums of 1 / n and 1 / n^2 over tied failures, exact for one.
        left = at_risk - failures + 1
        means = np.cumsum(special.digamma(at_risk + 1) - special.digamma(left))
        variances = np.cumsum(failures / (at_risk * left))
        kept = np.unique(np.r_[np.geomspace(1, ages.size, 300), np.linspace(1, ages.size, 300)].round().astype(int)) - 1
        means, variances = means[kept], variances[kept]
        least, most = (
            np.log(special.gammaincinv(means**2 / variances, share) * variances / means) for share in (tail, 1 - tail)
        )
        return cls(np.log(ages[kept]), np.maximum.accumulate(least), most)

    def around_life(self, life: Estimate, spent: float) -> Estimate:
        """For the age at which the cumulative hazard is `spent`."""
        lower, upper = (float(np.exp(np.interp(np.log(spent), each, self.ages))) for each in (self.most, self.least))
        upper = upper if np.log(spent) > self.least[0] else 0.0
        lower = lower if np.log(spent) < self.most[-1] else np.inf
        return replace(life, lower=min(life.lower, lower), upper=life.upper and max(life.upper, upper))

    def around_reliability(self, chance: Estimate, time: float) -> Estimate:
        if not (time > 0 and self.ages[0] <= np.log(time) <= self.ages[-1]):
            return chance
        lower, upper = (np.exp(-np.exp(np.interp(np.log(time), self.ages, each))) for each in (self.most, self.least))
        return Estimate.between(min(chance.lower, lower), chance.estimate, max(chance.upper or 1.0, upper))
