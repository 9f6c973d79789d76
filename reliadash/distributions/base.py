"""Every function of a life distribution, derived from its family's log hazards."""

import math
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from reliadash.distributions.family import Family
from reliadash.distributions.logspace import Array, log_cdf_at
from reliadash.distributions.quadrature import average_over_hazard
from reliadash.errors import InputError

# Infinities are ordinary values in log space.
quiet = np.errstate(all="ignore")
# A power-law tail has reached its asymptote by this cumulative hazard, and is integrated exactly from there.
_POWER_TAIL_FROM = 60.0


class Distribution(Family):
    """A family with its parameters set. Functions of time take a number or an array, as in scipy.stats."""

    def __init__(self, **parameters: float) -> None:
        names = [parameter.name for parameter in self.declared]
        if set(parameters) != set(names):
            given = ", ".join(parameters) or "none"
            raise InputError(f"{self.label} takes the parameters {', '.join(names)}; got {given}.")
        for parameter in self.declared:
            value = parameters[parameter.name]
            if not isinstance(value, int | float | np.number) or not parameter.admits(value):
                raise InputError(f"{self.label}: {parameter.name} must be {parameter.requirement}, not {value}.")
        self.values = tuple(np.float64(parameters[name]) for name in names)

    @classmethod
    def of(cls, *values: float) -> Self:
        """From values in the declared order."""
        return cls(**{parameter.name: value for parameter, value in zip(cls.declared, values, strict=True)})

    @property
    def parameters(self) -> dict[str, float]:
        return {parameter.name: float(value) for parameter, value in zip(self.declared, self.values, strict=True)}

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(f'{name}={value:.6g}' for name, value in self.parameters.items())})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Distribution) and (self.name, self.values) == (other.name, other.values)

    def __hash__(self) -> int:
        return hash((self.name, self.values))

    def rescaled(self, factor: float) -> Self:
        """The distribution of `factor` times the life: a change of time unit."""
        return self.of(*(v * factor**p.time_power for p, v in zip(self.declared, self.values, strict=True)))

    def support(self) -> tuple[float, float]:
        return self._support

    @cached_property
    def _support(self) -> tuple[float, float]:
        return float(self.ppf(0.0)), float(self.ppf(1.0))

    @quiet
    def logsf(self, x: ArrayLike) -> Any:
        return -np.exp(self._levels(x)[0])

    @quiet
    def logcdf(self, x: ArrayLike) -> Any:
        return log_cdf_at(self._levels(x)[0])[()]

    @quiet
    def logpdf(self, x: ArrayLike) -> Any:
        level, log_hazard = self._levels(x)
        spent = np.exp(level)
        return np.where(spent == np.inf, -np.inf, log_hazard - spent)[()]

    @quiet
    def sf(self, x: ArrayLike) -> Any:
        """The reliability R."""
        return np.exp(self.logsf(x))

    def cdf(self, x: ArrayLike) -> Any:
        return -np.expm1(self.logsf(x))

    @quiet
    def pdf(self, x: ArrayLike) -> Any:
        return np.exp(self.logpdf(x))

    @quiet
    def hazard(self, x: ArrayLike) -> Any:
        return np.exp(self._levels(x)[1])

    def cumulative_hazard(self, x: ArrayLike) -> Any:
        return -self.logsf(x)

    @quiet
    def at_cumulative_hazard(self, hazard: ArrayLike) -> Any:
        """The time at which the cumulative hazard reaches `hazard`."""
        return np.asarray(self.time_at(np.log(np.asarray(hazard, dtype=float)), *self.values))[()]

    @quiet
    def ppf(self, p: ArrayLike) -> Any:
        """The time by which a fraction `p` has failed: B10 is ppf(0.1)."""
        return self.at_cumulative_hazard(-np.log1p(-np.asarray(p, dtype=float)))

    @quiet
    def isf(self, q: ArrayLike) -> Any:
        return self.at_cumulative_hazard(0.0 - np.log(np.asarray(q, dtype=float)))

    def rvs(self, size: int | tuple[int, ...] | None = None, rng: np.random.Generator | int | None = None) -> Any:
        """Random lives; `rng` is a NumPy generator or a seed."""
        return self.at_cumulative_hazard(np.random.default_rng(rng).standard_exponential(size))

    @quiet
    def conditional_reliability(self, more: ArrayLike, age: ArrayLike) -> Any:
        """The chance that a unit which has lasted to `age` lasts for `more` beyond it."""
        before = self.logsf(age)
        return np.where(before == -np.inf, 0.0, np.exp(self.logsf(np.add(age, more)) - before))[()]

    @quiet
    def order_statistic_pdf(self, x: ArrayLike, rank: int, of: int) -> Any:
        """The density of the `rank`-th failure among `of` units."""
        if not 1 <= rank <= of:
            raise InputError(f"The rank must be from 1 to the number of units ({of}), not {rank}.")
        earlier = (rank - 1) * self.logcdf(x) if rank > 1 else 0.0
        later = (of - rank) * self.logsf(x) if rank < of else 0.0
        density = np.exp(earlier + later + self.logpdf(x) - special.betaln(rank, of - rank + 1))
        return np.where(earlier == -np.inf, 0.0, density)[()]

    @quiet
    def moment(self, order: float) -> float:
        """The raw moment; infinite where it does not exist."""
        if order < 0:
            raise InputError(f"The order of a moment must be 0 or more, not {order}.")
        if order == 0:
            return 1.0
        tail = self.tail_index(*self.values)
        if order >= tail:
            return math.inf
        if self.closed_moment is not None:
            return float(self.closed_moment(order, *self.values))
        if self.earliest < 0:
            return self._moment_about(0.0, order)
        stop = _POWER_TAIL_FROM if tail < np.inf else np.inf
        body = average_over_hazard(lambda hazard: order * np.log(self.at_cumulative_hazard(hazard)), up_to=stop)
        if tail < np.inf:
            body += np.exp(order * np.log(self.at_cumulative_hazard(stop)) - stop) * tail / (tail - order)
        return float(body)

    def mean(self) -> float:
        return self.moment(1)

    def variance(self) -> float:
        return self._central_moment(2)

    def skewness(self) -> float:
        return self._standardised_moment(3)

    def kurtosis(self) -> float:
        """The excess kurtosis: 0 for the normal."""
        return self._standardised_moment(4) - 3

    @quiet
    def mean_residual_life(self, x: ArrayLike) -> Any:
        """The mean life that remains to a unit which has lasted to `x`."""
        age = np.asarray(x, dtype=float)
        tail = self.tail_index(*self.values)
        if tail <= 1:
            return np.full(age.shape, np.inf)[()]
        spent = np.asarray(self.cumulative_hazard(age))
        # So far out the hazard hardly changes in the time left, and the integrand would be a difference of twins.
        remaining = np.array(1 / self.hazard(age) if tail == np.inf else age / (tail - 1))
        remaining[spent == 0] = self.mean() - age[spent == 0]
        near = (spent > 0) & (spent < (1e8 if tail == np.inf else _POWER_TAIL_FROM))
        if near.any():
            stop = _POWER_TAIL_FROM if tail < np.inf else np.inf
            remaining[near] = average_over_hazard(self._log_time_left, spent[near], age[near], up_to=stop)
            if tail < np.inf:
                remaining[near] += self.at_cumulative_hazard(spent[near] + stop) * np.exp(-stop) * tail / (tail - 1)
        return remaining[()]

    @quiet
    def mode(self) -> float:
        """Where the density is highest. An infinite density at an end counts only if there is no other peak."""
        times = np.unique(self.at_cumulative_hazard(np.exp(np.linspace(-14, 3, 1200))))
        times = times[np.isfinite(times)]
        heights = self.logpdf(times)
        peaks = 1 + np.flatnonzero((heights[1:-1] > heights[:-2] + 1e-13) & (heights[1:-1] >= heights[2:]))
        start, end = self.support()
        if not peaks.size:
            return start if not times.size or heights[0] >= heights[-1] else end
        top = peaks[heights[peaks].argmax()]
        if heights[top] < self.logpdf(start) < np.inf:
            return start
        low, width = times[top - 1], times[top + 1] - times[top - 1]
        found = optimize.minimize_scalar(lambda share: -self.logpdf(low + share * width), bounds=(0, 1))
        return float(low + found.x * width)

    def _log_time_left(self, hazard: Array, spent: Array, age: Array) -> Array:
        return np.log(np.maximum(self.at_cumulative_hazard(spent + hazard) - age, 0))

    @quiet
    def _central_moment(self, order: int) -> float:
        raw = np.array([self.moment(k) for k in range(order + 1)])
        if not np.isfinite(raw).all():
            return math.inf
        if raw[2] < 1.05 * raw[1] ** 2 and self.tail_index(*self.values) > 2 * order:
            return self._moment_about(raw[1], order)  # raw moments would cancel
        return float(sum(math.comb(order, k) * raw[k] * (-raw[1]) ** (order - k) for k in range(order + 1)))

    @quiet
    def _standardised_moment(self, order: int) -> float:
        central = self._central_moment(order)
        return central if math.isinf(central) else float(central / np.float64(self.variance()) ** (order / 2))

    def _moment_about(self, centre: float, order: float) -> float:
        split = float(self.cumulative_hazard(centre))

        def log_size(hazard: Array) -> Array:
            return order * np.log(np.abs(self.at_cumulative_hazard(hazard) - centre))

        above = math.exp(-split) * average_over_hazard(lambda hazard: log_size(split + hazard), up_to=700.0)
        below = average_over_hazard(log_size, up_to=split) if split > 1e-19 else 0.0
        return float(above + np.float64(-1) ** order * below)

    def _levels(self, x: ArrayLike) -> tuple[Array, Array]:
        """The family's log hazards, extended to the start of its support, to before it, and to infinity."""
        times = np.asarray(x, dtype=float)
        level, log_hazard = self.levels(times, *self.values)
        start = self.support()[0]
        if ((times > start) & (times < np.inf)).all():
            return level, log_hazard
        level = np.where(times <= start, -np.inf, np.where(times == np.inf, self._final_level(), level))
        log_hazard = np.where(times <= start, -np.inf, log_hazard)
        if start > -np.inf:
            log_hazard = np.where(times == start, self._opening_log_hazard(), log_hazard)
        return level, np.where(times == np.inf, self._log_hazard_limit(1e130, 1e150), log_hazard)

    def _final_level(self) -> float:
        return math.inf

    def _opening_log_hazard(self) -> float:
        return self._log_hazard_limit(1e-130, 1e-150)

    def _log_hazard_limit(self, near: float, nearer: float) -> float:
        first, second = self.levels(np.array([near, nearer]), *self.values)[1]
        if not np.isfinite(second) or abs(second - first) < 1e-9:
            return float(second)
        return math.copysign(math.inf, second - first)
