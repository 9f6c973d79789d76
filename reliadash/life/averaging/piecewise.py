"""A fitted hazard times a free factor in each band of age: a test of the fit, and a remedy where it fails.

With enough failures every family is wrong by more than its bounds allow. The factors let the curve follow the data,
whatever the censoring, with bounds about as wide as Kaplan-Meier's. The family then supplies only the shape within
a band and beyond the last.

References
----------
Akritas (1988), Pearson-type goodness-of-fit tests: the univariate case, J. Am. Stat. Assoc. 83.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array
from reliadash.life.averaging.ensemble import FamilyDraws
from reliadash.life.averaging.plausible import normal_scores
from reliadash.life.likelihood import Likelihood, Points

_LEAST_FAILURES_A_BAND, _MOST_BANDS = 4, 40
_MOST_CELLS = 4e6  # of intervals by bands
_PULL = 0.25  # of a failure, toward a factor of 1: it keeps a band that inspections leave empty from reaching 0


@dataclass(frozen=True, eq=False)
class PiecewiseFit:
    """Band k runs from `edges[k]` to `edges[k + 1]`, and adds `increments[k]` to the cumulative hazard."""

    edges: Array
    increments: Array
    log_covariance: Array
    deviance: float  # twice what the factors add to the log-likelihood

    @classmethod
    def of(cls, life: Distribution, likelihood: Likelihood) -> Self | None:
        """None where the failures fill fewer than three bands."""
        edges = _edges(likelihood)
        life = life.rescaled(1 / likelihood.reference)
        at_edges = life.cumulative_hazard(edges)
        if edges.size < 4 or not (np.isfinite(at_edges).all() and (np.diff(at_edges) > 0).all()):
            return None
        exact, spans, failed_by = likelihood.exact, likelihood.spans, likelihood.failed_by

        def exposure(points: Points) -> Array:
            """The cumulative hazard that these units met in each band."""
            band = np.searchsorted(edges[1:-1], points.times)
            ending = np.bincount(band, points.weights, edges.size - 1)
            part = np.bincount(
                band, points.weights * (life.cumulative_hazard(points.times) - at_edges[band]), ending.size
            )
            return part + (ending.sum() - np.cumsum(ending)) * np.diff(at_edges)

        def clipped(times: Array) -> Array:
            return life.cumulative_hazard(times)[:, None].clip(at_edges[:-1], at_edges[1:])

        expected = exposure(exact) + exposure(likelihood.survived) + exposure(Points(spans.starts, spans.weights))
        factors, information, gain = _factors(
            observed=np.bincount(np.searchsorted(edges[1:-1], exact.times), exact.weights, edges.size - 1),
            expected=np.maximum(expected - exposure(likelihood.entered), 0),
            overlaps=np.vstack([clipped(spans.ends) - clipped(spans.starts), clipped(failed_by.times) - at_edges[:-1]]),
            weights=np.r_[spans.weights, failed_by.weights],
        )
        return cls(edges * likelihood.reference, factors * np.diff(at_edges), np.linalg.inv(information), 2 * gain)

    def p_value(self, design_effect: float = 1.0) -> float:
        """Of the test that every factor is 1. The family's scale has already matched their mean."""
        return float(special.chdtrc(self.increments.size - 1, max(self.deviance, 0.0) / design_effect))

    def draws(self, base: FamilyDraws, design_effect: float = 1.0) -> "PiecewiseDraws":
        root = np.linalg.cholesky(design_effect * self.log_covariance).T
        scores = normal_scores(len(base.parameters), len(root), seed=1)
        # A lognormal's mean exceeds its median, and that would add up over the bands.
        excess = np.minimum(design_effect * np.diag(self.log_covariance), 1.0) / 2
        return PiecewiseDraws(base, self.edges, self.increments * np.exp(scores @ root - excess))


@dataclass(frozen=True, eq=False)
class PiecewiseDraws:
    base: FamilyDraws
    edges: Array
    increments: Array

    @cached_property
    def _base_at_edges(self) -> Array:
        return np.column_stack([np.zeros(len(self.increments)), self.base.cumulative_hazards(self.edges[1:])])

    @cached_property
    def _at_edges(self) -> Array:
        return np.column_stack([np.zeros(len(self.increments)), np.cumsum(self.increments, axis=1)])

    @cached_property
    def _factors(self) -> Array:
        return self.increments / np.maximum(np.diff(self._base_at_edges, axis=1), 1e-200)

    def cumulative_hazards(self, times: Array) -> Array:
        band = np.searchsorted(self.edges[1:-1], times)
        within = np.maximum(self.base.cumulative_hazards(times) - self._base_at_edges[:, band], 0)
        return np.fmin(self._at_edges[:, band] + self._factors[:, band] * within, 1e260)

    def hazards(self, times: Array) -> Array:
        return self._factors[:, np.searchsorted(self.edges[1:-1], times)] * self.base.hazards(times)

    def times_at(self, cumulative_hazards: Array) -> Array:
        band = (self._at_edges[:, 1:-1, None] < cumulative_hazards).sum(axis=1)
        start, base_start, factor = (
            np.take_along_axis(each, band, axis=1) for each in (self._at_edges, self._base_at_edges, self._factors)
        )
        times = self.base.times_at(base_start + (cumulative_hazards - start) / factor)
        return times.clip(self.edges[band], np.r_[self.edges[1:-1], np.inf][band])

    def means(self) -> Array:
        """Gauss's rule for the area under R in each band, and Laguerre's for the life left beyond the last."""
        nodes, weights = np.polynomial.legendre.leggauss(6)
        # The two outer bands can span decades, so they are cut further.
        first, last = self.edges[1] * np.array([0.01, 0.1]), np.geomspace(self.edges[-2], self.edges[-1], 5)
        cuts = np.r_[0.0, first, self.edges[1:-2], last]
        halves = np.diff(cuts)[:, None] / 2
        ages = (cuts[:-1, None] + halves * (1 + nodes)).ravel()
        body = np.exp(-self.cumulative_hazards(ages)) @ (halves * weights).ravel()
        nodes, weights = np.polynomial.laguerre.laggauss(5)
        beyond = self.base.times_at(self._base_at_edges[:, -1:] + nodes / self._factors[:, -1:]) - self.edges[-1]
        alive = np.exp(-self._at_edges[:, -1])
        return (body + alive * (beyond @ weights))[:, None]


def _edges(likelihood: Likelihood) -> Array:
    """Bands that hold the fewest failures at either end, where families differ most."""
    times, weights = likelihood.failure_times
    total, intervals = weights.sum(), likelihood.spans.ends.size + likelihood.failed_by.times.size
    bands = int(min(1.8 * total ** (1 / 3), _MOST_BANDS, max(_MOST_CELLS / (intervals + 1), 6)))
    running, cuts, reached = np.cumsum(weights), [], 0.0
    for wanted in total * np.sin(np.linspace(0, np.pi / 2, bands + 1)[1:-1]) ** 2:
        at = int(np.searchsorted(running, max(wanted, reached + _LEAST_FAILURES_A_BAND)))
        if at < times.size - 1 and total - running[at] >= _LEAST_FAILURES_A_BAND:
            # An inspection is a natural edge. Between exact times, the middle is fair to those that were rounded.
            cuts.append(times[at] if intervals > likelihood.exact.times.size else (times[at] + times[at + 1]) / 2)
            reached = running[at]
    return np.array([0.0, *cuts, likelihood.times.max()])


def _factors(observed: Array, expected: Array, overlaps: Array, weights: Array) -> tuple[Array, Array, float]:
    """The likeliest factors, the information about their logs, and the gain in log-likelihood.

    `overlaps` is the cumulative hazard that each failure's interval spans in each band.
    """

    def log_likelihood(factors: Array) -> float:
        return observed @ np.log(factors) - expected @ factors + weights @ np.log(-np.expm1(-overlaps @ factors))

    def penalised(factors: Array) -> float:
        return log_likelihood(factors) + _PULL * (np.log(factors) - factors).sum()

    ones = np.ones(observed.size)
    factors = ones if weights.size else (observed + _PULL) / (expected + _PULL)
    with np.errstate(all="ignore"):
        for _ in range(60):
            odds = 1 / np.expm1(np.clip(overlaps @ factors, 1e-100, 700))
            gradient = (observed + _PULL) / factors - expected - _PULL + (weights * odds) @ overlaps
            information = (overlaps.T * (weights * odds * (1 + odds))) @ overlaps * factors * factors[:, None]
            information += np.diag(observed + _PULL)
            step = np.linalg.solve(information, gradient * factors)  # as a share of each factor
            if not step @ (gradient * factors) > 1e-4:
                break
            step *= min(1.0, 0.9 / max(-step.min(), 1e-9))
            height = penalised(factors)
            while penalised(factors * (1 + step)) < height and np.abs(step).max() > 1e-9:
                step /= 2
            factors = factors * (1 + step)
        return factors, information, float(log_likelihood(factors) - log_likelihood(ones))
