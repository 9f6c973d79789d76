"""Confidence bounds on whatever a fit predicts: Wald, likelihood ratio, bootstrap, or a method's own."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliadash.distributions.logspace import Array
from reliadash.distributions.quadrature import partial_moments
from reliadash.errors import InputError
from reliadash.life.data import LifeData
from reliadash.life.result import Fit
from reliadash.life.uncertainty.region import region
from reliadash.life.uncertainty.resampling import RESAMPLES, refits
from reliadash.progress import Progress

KINDS = {"likelihood": "Likelihood ratio", "wald": "Wald", "bootstrap": "Bootstrap"}
FEW_FAILURES = 200
_NUDGE = 1e-4

Quantity = Callable[[Array], Array]  # rows of parameters -> rows of values, on a scale with no ends
Interval = tuple[Array, Array]


@dataclass(frozen=True, eq=False)
class Bounds:
    """Each function gives (lower, upper). A bound that the data do not give is 0 or infinite, and NaN if withheld."""

    fit: Fit
    name: str
    confidence: float
    interval: Callable[[Quantity], Interval]

    def parameters(self) -> dict[str, tuple[float, float]]:
        found = {}
        for at, parameter in enumerate(self.fit.life.declared):
            scales = {"real": (_same, _same), "fraction": (special.logit, special.expit)}
            forward, back = scales.get(parameter.domain, (np.log, np.exp))
            low, high = self._through(partial(lambda rows, to, i: to(rows[:, i : i + 1]), to=forward, i=at), back)
            found[parameter.name] = (np.nan, np.nan) if parameter.name in self.fit.undetermined else (low[0], high[0])
        return found

    def life(self, share: ArrayLike) -> Interval:
        """On the time by which `share` has failed."""
        level = np.log(-np.log1p(-np.atleast_1d(share)))
        return self._on_time(lambda rows: self.fit.life.time_at(level, *rows.T[:, :, None]))

    def mean(self) -> Interval:
        family = type(self.fit.life)

        def means(rows: Array) -> Array:
            exists = family.tail_index(*rows.T[:, :, None]) > 1
            return np.where(exists, partial_moments(family, rows, np.array([1])), np.inf)

        return self._on_time(means)

    def reliability(self, times: ArrayLike, age: float = 0.0) -> Interval:
        """On the chance of lasting to each of `times`, for a unit that has lasted to `age`."""

        def levels(rows: Array) -> Array:
            level = self._levels(times, rows)[0]
            if age > 0:
                level = np.log(np.nan_to_num(np.exp(level) - np.exp(self._levels(age, rows)[0]), nan=np.inf))
            return np.clip(level, -300, 30)

        high, low = self._through(levels, lambda level: np.exp(-np.exp(level)))
        return low, high

    def hazard(self, times: ArrayLike) -> Interval:
        return self._through(lambda rows: np.clip(self._levels(times, rows)[1], -600, 600), np.exp)

    def _levels(self, times: ArrayLike, rows: Array) -> tuple[Array, Array]:
        return self.fit.life.levels(np.maximum(np.atleast_1d(times), 1e-200), *rows.T[:, :, None])

    def _on_time(self, times: Quantity) -> Interval:
        if self.fit.life.earliest < 0:
            return self._through(times, _same)
        return self._through(lambda rows: np.log(times(rows)), np.exp)

    def _through(self, quantity: Quantity, back: Callable[[Array], Array]) -> Interval:
        with np.errstate(all="ignore"):
            low, high = self.interval(quantity)
            return back(low), back(high)


def bounds(
    fit: Fit,
    data: LifeData,
    confidence: float = 0.95,
    kind: str | None = None,
    progress: Progress | None = None,
    resamples: int = RESAMPLES,
) -> Bounds:
    """Without a `kind`: likelihood ratio for up to 200 failures, where Wald's are too narrow, and Wald above that.

    Wald and likelihood-ratio bounds belong to maximum likelihood; other methods have their own, or the bootstrap.
    """
    if not 0 < confidence < 1:
        raise InputError(f"The confidence level must be between 0 and 1, not {confidence}.")
    z = float(special.ndtri((1 + confidence) / 2))
    if fit.method == "weibayes":
        return Bounds(fit, "Weibayes, one-sided", confidence, _weibayes_interval(fit, data, confidence))
    if fit.method == "bayes" and fit.sample is not None:
        return Bounds(fit, "Credible", confidence, partial(_percentiles, fit.sample, confidence, None))
    if fit.solution is None:
        raise InputError(fit.message)
    if fit.method != "mle" or kind == "bootstrap":
        return _bootstrap(fit, data, confidence, resamples, progress)
    if kind == "wald" or (kind is None and data.failures > FEW_FAILURES):
        return Bounds(fit, KINDS["wald"], confidence, partial(_wald, _stencil(fit), z))
    space, points = fit.solution.space, region(data, fit.solution, z * z)
    at_edge = ((points <= space.box[0]) | (points >= space.box[1])) & (points != fit.solution.point)
    # A point on the box's edge stands for a region that never closes. Its twin halfway back shows what runs away there.
    twins = np.where(at_edge, (points + fit.solution.point) / 2, points)
    extremes = partial(_extremes, space.parameters(points), space.parameters(twins) if at_edge.any() else None)
    return Bounds(fit, KINDS["likelihood"], confidence, extremes)


def _bootstrap(fit: Fit, data: LifeData, confidence: float, resamples: int, progress: Progress | None) -> Bounds:
    """Studentised where there are standard errors: that is exact for a complete or Type II Weibull or lognormal."""
    fits = [found for found, _ in refits(fit, data, resamples, progress)]
    if fit.method == "mle":
        stencils = np.array([_stencil(each) for each in (fit, *fits)])
        return Bounds(fit, KINDS["bootstrap"], confidence, partial(_studentised, stencils, confidence))
    sample, estimate = np.array([each.life.values for each in fits]), np.array([fit.life.values])
    interval = partial(_percentiles, sample, confidence, estimate)
    return Bounds(replace(fit, sample=sample), KINDS["bootstrap"], confidence, interval)


def _same(values: Array) -> Array:
    return values


def _stencil(fit: Fit) -> Array:
    """The parameters, and those a small share of a standard deviation away along each principal axis, both ways."""
    assert fit.solution is not None
    assert fit.solution.covariance is not None
    variances, axes = np.linalg.eigh(fit.solution.covariance)
    moves = _NUDGE * (axes * np.sqrt(variances.clip(0))).T
    return fit.solution.space.parameters(fit.solution.point + np.vstack([0 * moves[0], moves, -moves]))


def _with_errors(stencils: Array, quantity: Quantity) -> tuple[Array, Array]:
    """The quantity at each fit, and its standard error by the delta method."""
    count, rows, size = stencils.shape
    values = quantity(stencils.reshape(-1, size)).reshape(count, rows, -1)
    return values[:, 0], np.linalg.norm(values[:, 1 : size + 1] - values[:, size + 1 :], axis=1) / (2 * _NUDGE)


def _wald(stencil: Array, z: float, quantity: Quantity) -> Interval:
    (value,), (error,) = _with_errors(stencil[None], quantity)
    return value - z * error, value + z * error


def _studentised(stencils: Array, confidence: float, quantity: Quantity) -> Interval:
    """The first stencil is the fit's own."""
    values, errors = _with_errors(stencils, quantity)
    scores = np.nan_to_num((values[1:] - values[0]) / errors[1:], posinf=np.inf, neginf=-np.inf)
    margins = _ranked(scores, np.array([[1 + confidence], [1 - confidence]]) / 2) * errors[0]
    low, high = values[0] - np.where(errors[0] == 0, 0, margins)
    return low, high


def _extremes(rows: Array, twins: Array | None, quantity: Quantity) -> Interval:
    values = quantity(rows)
    if twins is not None:
        runaway = values - quantity(twins)
        values = np.where(np.abs(runaway) > 2, np.sign(runaway) * np.inf, values)
    return np.fmin.reduce(values), np.fmax.reduce(values)


def _percentiles(rows: Array, confidence: float, estimate: Array | None, quantity: Quantity) -> Interval:
    """With an `estimate`, they are corrected for how far the sample's median is from it."""
    values = quantity(rows)
    bias = np.zeros(values.shape[1])
    if estimate is not None:
        bias = special.ndtri(np.clip((np.sign(quantity(estimate) - values).mean(axis=0) + 1) / 2, 0.1, 0.9))
    tails = special.ndtri(np.array([[1 - confidence], [1 + confidence]]) / 2)
    low, high = _ranked(values, special.ndtr(2 * np.nan_to_num(bias) + tails))
    return low, high


def _ranked(values: Array, shares: Array) -> Array:
    """Order statistics of each column; numpy.quantile would turn an infinite one into NaN."""
    ranks = np.round(shares * (len(values) + 1) - 1).astype(int).clip(0, len(values) - 1)
    return np.take_along_axis(np.sort(values, axis=0), ranks, axis=0)


def _weibayes_interval(fit: Fit, data: LifeData, confidence: float) -> Callable[[Quantity], Interval]:
    """The chi-square lower bound on the scale. There is no upper one."""
    shape, scale = fit.life.values
    lowest = scale * (max(data.failures, 1) / special.gammaincinv(data.failures + 1, confidence)) ** (1 / shape)
    rows, twins = (np.array([[shape, lowest], [shape, far]]) for far in (1e300, 1e250))
    return partial(_extremes, rows, twins)
