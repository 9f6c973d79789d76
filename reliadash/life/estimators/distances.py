"""How far a model's cdf lies from the empirical one: Kolmogorov-Smirnov, Cramér-von Mises and Anderson-Darling.

Each is taken over the ages that were observed. On a complete sample, each equals its textbook formula.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array, log_cdf_at
from reliadash.life.data import LifeData
from reliadash.life.empirical import empirical

NAMES = {"ks": "Kolmogorov-Smirnov", "cvm": "Cramér-von Mises", "ad": "Anderson-Darling"}


@dataclass(frozen=True, eq=False)
class Distances:
    times: Array  # of the steps, then the last age observed
    shares: Array  # the empirical cdf before the first step and after each
    since: float
    units: int

    @classmethod
    def of(cls, data: LifeData, reference: float = 1.0, most: int | None = None) -> Self:
        """With `most`, a finer staircase is replaced by one with that many steps."""
        steps = empirical(data)
        times, shares = steps.times, np.r_[0.0, 1 - steps.reliability]
        if most is not None and times.size > most:
            edges = np.linspace(0, times.size, most + 1).round().astype(int)
            times, shares = times[(edges[:-1] + edges[1:]) // 2], shares[edges]
        return cls(np.r_[times, steps.until] / reference, shares, steps.since / reference, data.units)

    def __call__(self, name: str, family: type[Distribution], parameters: Array) -> Array:
        """One of the distances, for each row of `parameters`. Call it with NumPy's warnings off."""
        columns, shares = parameters.T[:, :, None], self.shares
        level = family.levels(self.times, *columns)[0]
        if self.since > 0:
            level = np.log(np.exp(level) - np.exp(family.levels(np.array([self.since]), *columns)[0]))
        spent = np.exp(level)
        ends = -np.expm1(-spent)
        if complete := shares[-1] > 1 - 1e-12:
            ends[:, -1] = 1.0
        starts = np.pad(ends[:, :-1], ((0, 0), (1, 0)))
        if name == "ks":
            return np.maximum(np.abs(ends - shares), np.abs(starts - shares)).max(axis=1)
        if name == "cvm":
            return self.units * ((ends - shares) ** 3 - (starts - shares) ** 3).sum(axis=1) / 3
        log_cdf = log_cdf_at(level)
        if complete:
            log_cdf[:, -1] = 0.0
        below, above = np.diff(log_cdf) @ shares[1:] ** 2, np.diff(spent, prepend=0) @ (1 - shares) ** 2
        return self.units * (below + above - ends[:, -1])
