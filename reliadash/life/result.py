"""What a fit returns."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import numpy as np

from reliadash.distributions import FAMILIES, Distribution
from reliadash.distributions.logspace import Array
from reliadash.distributions.traits import Sketch
from reliadash.errors import InputError

Status = Literal["ok", "boundary", "failed"]


@dataclass(frozen=True)
class Estimate:
    """A figure between its bounds. `upper` is None where the data set none."""

    estimate: float
    lower: float
    upper: float | None

    @classmethod
    def between(cls, lower: float, estimate: float, upper: float) -> Self:
        """From three values in rising order, of which the last may be infinite."""
        return cls(float(estimate), float(lower), float(upper) if upper < math.inf else None)

    def __repr__(self) -> str:
        limits = f"at least {self.lower:.4g}" if self.upper is None else f"{self.lower:.4g} to {self.upper:.4g}"
        return f"{self.estimate:.4g} ({limits})"


@dataclass(frozen=True, eq=False)
class Space:
    """The scale-free coordinates in which a family is searched."""

    family: type[Distribution]
    sketch: Sketch

    @cached_property
    def box(self) -> tuple[Array, Array]:
        axes = self.family.axes(self.sketch)
        return np.array([axis.low for axis in axes]), np.array([axis.high for axis in axes])

    def scaled_parameters(self, points: Array) -> Array:
        """A row of parameters for each row of coordinates, in units of the sketch's reference time."""
        return np.array(self.family.from_search(self.sketch, *points.T)).T

    def parameters(self, points: Array) -> Array:
        """The same in the data's own unit."""
        powers = np.array([parameter.time_power for parameter in self.family.declared])
        with np.errstate(all="ignore"):
            return self.scaled_parameters(points) * self.sketch.reference**powers


@dataclass(frozen=True, eq=False)
class Solution:
    """Where a search ended. `covariance` is of the coordinates, and is zero for those that the data leave open."""

    space: Space
    point: Array
    covariance: Array | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A family fitted to data.

    `status` is "ok", "boundary" (a limit of the family, or a parameter that the data do not determine) or "failed";
    `message` explains the last two. `covariance` is in the order of `parameters`, with NaN where it is withheld.
    """

    family: str
    method: str
    status: Status
    message: str = ""
    distribution: Distribution | None = None
    log_likelihood: float | None = None
    covariance: Array | None = None
    units: int = 0
    undetermined: tuple[str, ...] = ()
    # Held off an infinite likelihood, or narrowed onto a few times: its likelihood is not comparable.
    spike: bool = False
    solution: Solution | None = None
    # Rows of parameters that stand for the uncertainty, where a method gives them.
    sample: Array | None = None

    def __repr__(self) -> str:
        return f"<Fit: {self.distribution or self.family}, {self.method}, {self.status}>"

    @property
    def label(self) -> str:
        return FAMILIES[self.family].label

    @property
    def life(self) -> Distribution:
        """The distribution, or the reason why there is none."""
        if self.distribution is None:
            raise InputError(self.message)
        return self.distribution

    @property
    def parameters(self) -> dict[str, float]:
        return self.distribution.parameters if self.distribution else {}

    @property
    def standard_errors(self) -> dict[str, float | None]:
        variances = np.full(len(self.parameters), np.nan) if self.covariance is None else np.diag(self.covariance)
        pairs = zip(self.parameters, variances, strict=True)
        return {name: math.sqrt(variance) if 0 <= variance < np.inf else None for name, variance in pairs}

    @property
    def size(self) -> int:
        """The number of parameters."""
        return len(FAMILIES[self.family].declared)

    @property
    def aic(self) -> float | None:
        return self._criterion(2 * self.size)

    @property
    def aicc(self) -> float | None:
        spare = self.units - self.size - 1
        return self._criterion(2 * self.size * (1 + (self.size + 1) / spare)) if spare > 0 else None

    @property
    def bic(self) -> float | None:
        return self._criterion(self.size * math.log(max(self.units, 1)))

    def draws(self, count: int, rng: np.random.Generator) -> Array:
        """Rows of parameters that are plausible given the data; the estimate itself where it has no uncertainty."""
        if self.sample is not None:
            rows = self.sample[rng.integers(len(self.sample), size=count)]
        elif self.solution is not None and self.solution.covariance is not None:
            space = self.solution.space
            points = rng.multivariate_normal(self.solution.point, self.solution.covariance, count, check_valid="ignore")
            rows = space.parameters(np.clip(points, *space.box))
        else:
            return np.tile(self.life.values, (count, 1))
        return np.array([row if admissible(type(self.life), row) else self.life.values for row in rows])

    def _criterion(self, penalty: float) -> float | None:
        return None if self.log_likelihood is None else penalty - 2 * self.log_likelihood


def admissible(family: type[Distribution], values: Array) -> bool:
    return all(parameter.admits(value) for parameter, value in zip(family.declared, values, strict=True))


def failed_fit(family: str, method: str, reason: str) -> Fit:
    return Fit(family, method, "failed", reason)
