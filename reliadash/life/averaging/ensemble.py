"""Many life distributions, equally plausible. A figure's estimate and bounds are its quantiles over them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array
from reliadash.distributions.quadrature import partial_moments
from reliadash.life.result import Fit

CURVE_DRAWS, FIGURE_DRAWS = 1000, 4000


class Draws(Protocol):
    """Each function gives a row for each distribution. Call them with NumPy's warnings off."""

    def cumulative_hazards(self, times: Array) -> Array: ...
    def hazards(self, times: Array) -> Array: ...
    def times_at(self, cumulative_hazards: Array) -> Array: ...
    def means(self) -> Array: ...


@dataclass(frozen=True, eq=False)
class FamilyDraws:
    family: type[Distribution]
    parameters: Array

    def cumulative_hazards(self, times: Array) -> Array:
        levels = self.family.levels(np.maximum(times, 1e-200), *self.parameters.T[:, :, None])[0]
        return np.exp(np.fmin(levels, 600))

    def hazards(self, times: Array) -> Array:
        return np.exp(self.family.levels(np.maximum(times, 1e-200), *self.parameters.T[:, :, None])[1])

    def times_at(self, cumulative_hazards: Array) -> Array:
        return self.family.time_at(np.log(cumulative_hazards), *self.parameters.T[:, :, None])

    def means(self) -> Array:
        columns = self.parameters.T[:, :, None]
        if self.family.closed_moment is not None:
            means = self.family.closed_moment(1, *columns)
        else:
            means = partial_moments(self.family, self.parameters, np.array([1]))
        return np.where(self.family.tail_index(*columns) > 1, means, np.inf)


class Member(NamedTuple):
    name: str
    weight: float
    draws: Callable[[int], Draws]


class Band(NamedTuple):
    lower: Array
    estimate: Array
    upper: Array


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Members contribute draws in proportion to their weights, so that tail areas are averaged.

    References
    ----------
    Fletcher and Turek (2011), Model-averaged profile likelihood intervals, J. Agric. Biol. Environ. Stat. 17.
    """

    members: tuple[Member, ...]
    confidence: float = 0.95

    @classmethod
    def of_fit(cls, fit: Fit, confidence: float = 0.95) -> Self:
        """One family, with whatever uncertainty its fit states."""

        def draws(count: int) -> Draws:
            return FamilyDraws(type(fit.life), fit.draws(count, np.random.default_rng(0)))

        return cls((Member(fit.family, 1.0, draws),), confidence)

    @classmethod
    def mixing(cls, ensembles: "list[Ensemble]") -> Self:
        """Each with an equal share."""
        members = (each._replace(weight=each.weight / len(ensembles)) for one in ensembles for each in one.members)
        return cls(tuple(members), ensembles[0].confidence)

    @property
    def weights(self) -> dict[str, float]:
        """By name, the greatest first."""
        totals: dict[str, float] = {}
        for member in self.members:
            totals[member.name] = totals.get(member.name, 0.0) + member.weight
        return dict(sorted(totals.items(), key=lambda item: -item[1]))

    @cached_property
    def _few(self) -> list[Draws]:
        return self._drawn(CURVE_DRAWS)

    @cached_property
    def _many(self) -> list[Draws]:
        return self._drawn(FIGURE_DRAWS)

    def _drawn(self, count: int) -> list[Draws]:
        totals = np.round(count * np.cumsum([0.0, *(member.weight for member in self.members)])).astype(int)
        shares = zip(self.members, np.diff(totals).tolist(), strict=True)
        with np.errstate(all="ignore"):
            return [member.draws(share) for member, share in shares if share]

    def each(self, quantity: Callable[[Draws], Array], many: bool = False) -> Array:
        """A quantity's row for each draw: `many` for a single figure, and fewer for a curve."""
        with np.errstate(all="ignore"):
            return np.concatenate([quantity(draws) for draws in (self._many if many else self._few)])

    def band(self, values: Array) -> Band:
        """The median of each column, between its bounds. A value that overflowed counts as infinite."""
        tail = (1 - self.confidence) / 2
        ranks = [min(math.floor(share * len(values)), len(values) - 1) for share in (tail, 0.5, 1 - tail)]
        return Band(*np.sort(np.where(np.isnan(values), np.inf, values), axis=0)[ranks])

    def cumulative_hazards(self, times: ArrayLike, many: bool = False) -> Array:
        ages = np.atleast_1d(np.asarray(times, dtype=float))
        return self.each(lambda draws: draws.cumulative_hazards(ages), many)

    def life(self, shares: ArrayLike, many: bool = True) -> Band:
        """The times by which `shares` have failed."""
        spent = -np.log1p(-np.atleast_1d(shares))
        return self.band(self.each(lambda draws: draws.times_at(spent), many))

    def mean(self) -> Band:
        return self.band(self.each(lambda draws: draws.means(), many=True))

    def reliability(self, times: ArrayLike, age: float = 0.0) -> Band:
        """The chance of lasting to each of `times`, for a unit that has lasted to `age`."""
        spent = self.cumulative_hazards(np.r_[age, np.ravel(times)], many=np.size(times) < 10)
        least, middle, most = self.band(np.maximum(spent[:, 1:] - (spent[:, :1] if age > 0 else 0.0), 0.0))
        return Band(np.exp(-most), np.exp(-middle), np.exp(-least))

    def hazard(self, times: ArrayLike) -> Band:
        ages = np.atleast_1d(np.asarray(times, dtype=float))
        return self.band(self.each(lambda draws: draws.hazards(ages)))
