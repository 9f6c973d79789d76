"""The one log-likelihood, for any family and any mix of censoring, at many parameter sets at once."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array, log_cdf_at
from reliadash.life.data import LifeData

# Times evaluated in one array operation: enough to hide Python's overhead, few enough to stay in cache.
_BLOCK = 16_000


class Points(NamedTuple):
    """Distinct times in order, with how many units share each."""

    times: Array
    weights: Array

    @classmethod
    def tally(cls, times: Array, weights: Array) -> Self:
        distinct, which = np.unique(times, return_inverse=True)
        return cls(distinct, np.bincount(which, weights, distinct.size).astype(float))

    def condensed(self, bins: int) -> Self:
        """Two points for each bin, matching its first three moments in log time (Gauss's rule). The ends stay exact."""
        if self.times.size <= 2 * bins + 2:
            return self
        log_times, weights = np.log(self.times[1:-1]), self.weights[1:-1]
        which = _bin_numbers(log_times, weights, bins)
        total = np.bincount(which, weights)
        centre = np.bincount(which, weights * log_times) / total
        offset = log_times - centre[which]
        spread = np.sqrt(np.bincount(which, weights * offset**2) / total)
        half_skew = np.bincount(which, weights * offset**2 * offset) / total / np.maximum(spread, 1e-12) ** 3 / 2
        root = np.hypot(1, half_skew)
        nodes = centre[:, None] + spread[:, None] * np.stack([half_skew - root, half_skew + root], axis=1)
        shares = np.stack([root + half_skew, root - half_skew], axis=1) * (total / (2 * root))[:, None]
        times = np.r_[self.times[0], np.exp(nodes).ravel(), self.times[-1]]
        return type(self)(times, np.r_[self.weights[0], shares.ravel(), self.weights[-1]])


class Spans(NamedTuple):
    """Intervals in which units failed."""

    starts: Array
    ends: Array
    weights: Array

    def condensed(self, bins: int) -> Self:
        """The centre of each cell of a grid over where an interval ends and how wide it is. The last stays exact."""
        if self.starts.size <= 4 * bins:
            return self
        log_ends, log_widths = np.log(self.ends), np.log(np.log(self.ends / self.starts))
        cells = _bin_numbers(log_ends, self.weights, bins) * 8 + _bin_numbers(log_widths, self.weights, 4)
        cells[log_ends.argmin()], cells[self.starts.argmax()] = -1, -2
        which = np.unique(cells, return_inverse=True)[1]
        total = np.bincount(which, self.weights)
        ends, widths = (np.exp(np.bincount(which, self.weights * each) / total) for each in (log_ends, log_widths))
        return type(self)(ends * np.exp(-widths), ends, total)


def _bin_numbers(values: Array, weights: Array, bins: int) -> np.ndarray:
    """Bins that are narrow both in value and in rank, and narrowest in the tails, numbered from 0 with no gaps."""
    order = np.argsort(values, kind="stable")
    rank = np.empty_like(values)
    rank[order] = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    position = 0.6 * np.arccos(1 - 2 * rank) / np.pi + 0.4 * (values - values.min()) / max(np.ptp(values), 1e-300)
    numbers = (position * bins).astype(int)
    return (np.cumsum(np.bincount(numbers) > 0) - 1)[numbers]


@dataclass(frozen=True, eq=False)
class Likelihood:
    """The data sorted into the likelihood's terms, with times in units of `reference`."""

    reference: float
    exact: Points
    survived: Points
    entered: Points
    failed_by: Points
    spans: Spans

    @classmethod
    def of(cls, data: LifeData, reference: float | None = None) -> Self:
        """Without a `reference`, the geometric mean of the failure times serves."""
        if data.has_intervals:
            data = data.merged
        lower, upper, counts, failed = data.lower, data.upper, data.counts, data.failed
        if reference is None:
            failures = Points.tally(upper[failed], counts[failed])
            reference = float(np.exp(np.average(np.log(failures.times), weights=failures.weights)))

        def points(times: Array, chosen: np.ndarray) -> Points:
            return Points.tally(times[chosen] / reference, counts[chosen])

        between = failed & (lower > 0) & (lower < upper)
        return cls(
            reference,
            exact=points(lower, lower == upper),
            survived=points(lower, ~failed & (lower > 0)),
            entered=points(data.entry, data.entry > 0),
            failed_by=points(upper, failed & (lower == 0)),
            spans=Spans(lower[between] / reference, upper[between] / reference, counts[between]),
        )

    def condensed(self, bins: int) -> Self:
        """Nearly the same likelihood on few points, or this one if it is as small."""
        # Exposure is the difference of the two, so with late entry both need as fine a rule as the failures.
        fewer = bins if self.entered.times.size else bins // 2
        smaller = type(self)(
            self.reference,
            self.exact.condensed(bins),
            self.survived.condensed(fewer),
            self.entered.condensed(fewer),
            self.failed_by.condensed(bins),
            self.spans.condensed(bins),
        )
        return smaller if smaller.times.size < 0.7 * self.times.size else self

    def in_units_of(self, reference: float) -> Self:
        """The same likelihood with another reference time."""
        factor = self.reference / reference
        terms = (self.exact, self.survived, self.entered, self.failed_by)
        exact, survived, entered, failed_by = (Points(each.times * factor, each.weights) for each in terms)
        spans = Spans(self.spans.starts * factor, self.spans.ends * factor, self.spans.weights)
        return type(self)(reference, exact, survived, entered, failed_by, spans)

    @cached_property
    def times(self) -> Array:
        spent = (self.exact.times, self.survived.times, self.entered.times, self.spans.starts)
        return np.concatenate([*spent, self.spans.ends, self.failed_by.times])

    @cached_property
    def failure_times(self) -> Points:
        """When failures happened or were found."""
        times = np.r_[self.exact.times, self.spans.ends, self.failed_by.times]
        return Points.tally(times, np.r_[self.exact.weights, self.spans.weights, self.failed_by.weights])

    @cached_property
    def units(self) -> float:
        return float(self.failure_times.weights.sum() + self.survived.weights.sum())

    @cached_property
    def unit_term(self) -> float:
        """What to add for the log-likelihood in the data's own unit of time."""
        return float(-self.exact.weights.sum() * np.log(self.reference))

    @cached_property
    def _exposure_weights(self) -> Array:
        return np.r_[self.exact.weights, self.survived.weights, -self.entered.weights, self.spans.weights]

    def __call__(self, family: type[Distribution], parameters: Array) -> Array:
        """The log-likelihood of each row of `parameters`. Call it with NumPy's warnings off."""
        step = max(_BLOCK // self.times.size, 1)
        if len(parameters) <= step:
            return self._evaluate(family, parameters)
        return np.concatenate(
            [self._evaluate(family, parameters[i : i + step]) for i in range(0, len(parameters), step)]
        )

    def at(self, life: Distribution) -> float | None:
        """The log-likelihood of one distribution in the data's own unit; None where it rules some row out."""
        with np.errstate(all="ignore"):
            value = float(self(type(life), np.array([life.rescaled(1 / self.reference).values]))[0])
        return value + self.unit_term if np.isfinite(value) else None

    def _evaluate(self, family: type[Distribution], parameters: Array) -> Array:
        level, log_hazard = family.levels(self.times, *parameters.T[:, :, None])
        exposed, spans, exact = self._exposure_weights.size, self.spans.ends.size, self.exact.times.size
        spent = np.exp(level[:, :exposed])
        total = log_hazard[:, :exact] @ self.exact.weights - spent @ self._exposure_weights
        if spans:
            before, after = level[:, exposed - spans : exposed], level[:, exposed : exposed + spans]
            total += log_cdf_at(after + np.log(-np.expm1(before - after))) @ self.spans.weights
        if self.failed_by.times.size:
            total += log_cdf_at(level[:, exposed + spans :]) @ self.failed_by.weights
        if self.entered.times.size:
            # Past this, exposure is a difference of huge numbers, and a search would climb its rounding error.
            total[spent.max(axis=1) > 1e7] = -np.inf
        return total
