"""Maximum likelihood for a log-location-scale model, by Newton's method with analytic derivatives.

The coordinates are Olsen's: z = theta . (1, x, ln t), whose last element is 1 / sigma. Since z is linear in them, the
log-likelihood is concave unless units enter late, and one matrix product gives each derivative.

References
----------
Olsen (1978), Note on the uniqueness of the maximum likelihood estimator for the Tobit model, Econometrica 46.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from reliadash.distributions.logspace import Array
from reliadash.life.data import LifeData
from reliadash.life.location_scale.standard import Standard

_BLOCK = 8192  # rows that stay in the processor's cache through a step
_WARM_START_ROWS = 2000
_MOST_STEPS = 80
_MOST_TRIALS = 200  # in all: a climb that keeps cutting its steps is stuck in rounding error


class Rows(NamedTuple):
    """Rows of one kind. `design` has a column for each: 1, its covariates, and its log time."""

    kind: str  # "exact", "survived", "failed_by" or "span"
    design: Array
    weights: Array  # negative for an entry, which divides by the chance of surviving to it
    log_widths: Array | None = None  # of a span, from its start to its end


class Derivatives(NamedTuple):
    value: float
    gradient: Array
    information: Array


class Maximum(NamedTuple):
    theta: Array
    log_likelihood: float  # of T, in the data's own unit
    information: Array


@dataclass(frozen=True, eq=False)
class LocationScaleLikelihood:
    """The data sorted into the likelihood's terms. Log times are measured from `log_reference`, a typical failure."""

    rows: tuple[Rows, ...]
    log_reference: float
    log_spread: float
    failures: float
    units: float
    exact_failures: float
    unit_term: float

    @classmethod
    def of(cls, data: LifeData, covariates: Array | None = None) -> Self:
        """`covariates` has a row for each covariate and a column for each row of the data, which hold a failure."""
        size = 2 if covariates is None else 2 + len(covariates)

        def rows(kind: str, times: Array, chosen: Array, sign: float = 1.0) -> Rows:
            at = np.flatnonzero(chosen)
            design = np.empty((size, at.size))
            design[0] = 1.0
            if covariates is not None:
                covariates.take(at, axis=1, out=design[1:-1], mode="clip")
            np.log(times.take(at), out=design[-1])
            weights = sign * data.counts.take(at) if data.has_counts else np.full(at.size, sign)
            return Rows(kind, design, weights, np.log(data.upper[at] / times[at]) if kind == "span" else None)

        failed = [rows("exact", data.lower, data.lower == data.upper)]
        if data.has_intervals:
            between = data.failed & (data.lower < data.upper)
            failed.append(rows("failed_by", data.upper, between & (data.lower == 0)))
            failed.append(rows("span", data.lower, between & (data.lower > 0)))
        terms = [*failed, rows("survived", data.lower, ~data.failed & (data.lower > 0))]
        if data.has_entry:
            terms.append(rows("survived", data.entry, data.entry > 0, sign=-1.0))

        totals = [float(each.design[-1] @ each.weights) for each in failed]
        failures = sum(float(each.weights.sum()) for each in failed)
        log_reference = sum(totals) / failures
        for each in terms:
            each.design[-1] -= log_reference
        variance = sum(float(each.design[-1] ** 2 @ each.weights) for each in failed) / failures
        return cls(
            rows=tuple(each for each in terms if each.weights.size),
            log_reference=log_reference,
            log_spread=math.sqrt(variance),
            failures=failures,
            units=float(data.counts.sum()),
            exact_failures=float(failed[0].weights.sum()),
            unit_term=-totals[0],
        )

    def maximize(self, standard: Standard, start: Array | None = None) -> Maximum | None:
        """The maximum, or None where the steps do not settle on one."""
        with np.errstate(all="ignore"):
            if start is None and sum(each.weights.size for each in self.rows) > 4 * _WARM_START_ROWS:
                rough = self._thinned()._climb(standard, self._start(standard), enough=1e-4 * self.failures)
                start = None if rough is None else rough.theta
            # The last step is taken unchecked, and leaves an error of about its own square.
            enough = min(max(1e-9, 1e-11 * self.failures**2), 1e-2)
            maximum = None if start is None else self._climb(standard, start, enough)
            return maximum or self._climb(standard, self._start(standard), enough)

    def derivatives(self, standard: Standard, theta: Array) -> Derivatives:
        """Of the log-likelihood of ln T. Call it with NumPy's warnings off."""
        slope = theta[-1]
        value = self.exact_failures * math.log(slope)
        gradient, information = np.zeros(theta.size), np.zeros((theta.size, theta.size))
        gradient[-1], information[-1, -1] = self.exact_failures / slope, self.exact_failures / slope**2
        terms = {"exact": standard.log_density, "survived": standard.log_survival, "failed_by": standard.log_cdf}
        for kind, all_design, all_weights, log_widths in self.rows:
            for first in range(0, all_weights.size, _BLOCK):
                design, weights = all_design[:, first : first + _BLOCK], all_weights[first : first + _BLOCK]
                z = theta @ design
                if log_widths is None:
                    log_chance, rise, curvature = terms[kind](z)
                else:
                    widths = log_widths[first : first + _BLOCK]
                    log_chance, rise, curvature, end_rise, cross, end_curvature = _span(standard, z, z + slope * widths)
                    weighted_widths = weights * widths
                    gradient[-1] += end_rise @ weighted_widths
                    mixed = design @ (cross * weighted_widths)
                    information[-1] += mixed
                    information[:, -1] += mixed
                    information[-1, -1] += (end_curvature * widths) @ weighted_widths
                value += log_chance @ weights
                gradient += design @ (rise * weights)
                information += (design * (curvature * weights)) @ design.T
        return Derivatives(float(value), gradient, information)

    def _start(self, standard: Standard) -> Array:
        """A slope low enough that no row is far into a tail."""
        theta = np.zeros(len(self.rows[0].design))
        longest = max(float(each.design[-1].max()) for each in self.rows)
        theta[0] = standard.quantile(0.5 * self.failures / self.units)
        theta[-1] = 1 / max(self.log_spread, longest / 3, 1e-9)
        return theta

    def _thinned(self) -> Self:
        """An even sample of each kind of row, weighted to stand for them all."""
        thinned = []
        for kind, design, weights, log_widths in self.rows:
            every = slice(None, None, max(weights.size // _WARM_START_ROWS, 1))
            scaled = weights[every] * (weights.sum() / weights[every].sum())
            thinned.append(
                Rows(kind, design[:, every].copy(), scaled, None if log_widths is None else log_widths[every])
            )
        return replace(self, rows=tuple(thinned))

    def _climb(self, standard: Standard, theta: Array, enough: float) -> Maximum | None:
        here, trials = self.derivatives(standard, theta), iter(range(_MOST_TRIALS))
        for _ in range(_MOST_STEPS):
            if not math.isfinite(here.value + here.information.sum()):
                return None
            # Scaled to a unit diagonal, so that a shape of a million is as well conditioned as a shape of 1.
            scale = 1 / np.sqrt(np.abs(here.information.diagonal()) + 1e-300)
            curvatures, directions = np.linalg.eigh(here.information * scale * scale[:, None])
            step = scale * (directions @ ((here.gradient * scale) @ directions / np.maximum(np.abs(curvatures), 1e-12)))
            decrement = float(step @ here.gradient)
            if decrement < enough and theta[-1] + step[-1] > 0:
                height = here.value + decrement / 2 + self.unit_term
                return Maximum(theta + step, height, here.information) if curvatures[0] > 0 else None
            if step[-1] < -0.8 * theta[-1]:
                step *= -0.8 * theta[-1] / step[-1]
            for _ in trials:
                there = self.derivatives(standard, theta + step)
                if here.value - 1e-13 * abs(here.value) <= there.value < math.inf:
                    break
                step /= 3
            else:
                return None
            theta, here = theta + step, there
        return None


def _span(standard: Standard, start: Array, end: Array) -> tuple[Array, ...]:
    """ln(F(end) - F(start)), with derivatives for moving both ends together and for moving the end alone.

    They are the slope and curvature of the first move, the slope of the second, the mixed curvature, and the
    curvature of the second.
    """
    # Take the difference in whichever tail holds the digits.
    late = start > 0
    larger = np.where(late, standard.log_survival(start)[0], standard.log_cdf(end)[0])
    smaller = np.where(late, standard.log_survival(end)[0], standard.log_cdf(start)[0])
    log_chance = larger + np.log(-np.expm1(smaller - larger))
    start_density, start_score, _ = standard.log_density(start)
    end_density, end_score, _ = standard.log_density(end)
    start_rise, end_rise = -np.exp(start_density - log_chance), np.exp(end_density - log_chance)
    end_bend = np.where(end_rise > 0, end_rise * end_score, 0.0)
    rise = start_rise + end_rise
    curvature = rise * rise - start_rise * start_score - end_bend
    return log_chance, rise, curvature, end_rise, rise * end_rise - end_bend, end_rise * end_rise - end_bend
