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
from reliadash.fitting.lifedata import LifeData
from reliadash.fitting.methods import refit
from reliadash.fitting.region import region
from reliadash.fitting.result import Fit, Solution

KINDS = {"likelihood": "Likelihood ratio", "wald": "Wald", "bootstrap": "Bootstrap"}
FEW_FAILURES = 200
RESAMPLES, MOST_BOOTSTRAP_ROWS = 500, 50_000

Quantity = Callable[[Array], Array]  # rows of parameters -> rows of values, on a scale with no ends
Interval = tuple[Array, Array]
Progress = Callable[[float], None]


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
    fit: Fit, data: LifeData, confidence: float = 0.95, kind: str | None = None, progress: Progress | None = None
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
        return Bounds(fit, "Credible", confidence, partial(_percentiles, fit.sample, z, None))
    if fit.method != "mle" or kind == "bootstrap":
        fit = fit if fit.sample is not None else bootstrapped(fit, data, progress=progress)
        assert fit.sample is not None
        estimate = np.array([fit.life.values])
        return Bounds(fit, KINDS["bootstrap"], confidence, partial(_percentiles, fit.sample, z, estimate))
    if fit.solution is None:
        raise InputError(fit.message)
    if kind == "wald" or (kind is None and data.failures > FEW_FAILURES):
        return Bounds(fit, KINDS["wald"], confidence, partial(_wald, fit.solution, z))
    space, points = fit.solution.space, region(data, fit.solution, z * z)
    at_edge = ((points <= space.box[0]) | (points >= space.box[1])) & (points != fit.solution.point)
    # A point on the box's edge stands for a region that never closes. Its twin halfway back shows what runs away there.
    twins = np.where(at_edge, (points + fit.solution.point) / 2, points)
    extremes = partial(_extremes, space.parameters(points), space.parameters(twins) if at_edge.any() else None)
    return Bounds(fit, KINDS["likelihood"], confidence, extremes)


def bootstrapped(fit: Fit, data: LifeData, resamples: int = RESAMPLES, progress: Progress | None = None) -> Fit:
    """The fit with a sample of estimates from resampled data.

    Maximum likelihood reweights the rows at random (Xu, Gotwalt, Hong, King and Meeker's fractional weights), so no
    resample is left without failures. The other methods count ranks, and so resample whole units.
    """
    rows, rng, estimates = data.merged, np.random.default_rng(0), []
    if rows.counts.size > MOST_BOOTSTRAP_ROWS:
        raise InputError(
            f"The bootstrap takes at most {MOST_BOOTSTRAP_ROWS:,} distinct rows, and there are {rows.counts.size:,}. "
            "Use maximum likelihood with Wald bounds, which are accurate at this size."
        )
    for done in range(resamples):
        weights = (
            rng.gamma(rows.counts) if fit.method == "mle" else rng.multinomial(rows.units, rows.counts / rows.units)
        )
        if life := refit(fit, rows.reweighted(np.asarray(weights, dtype=float))).distribution:
            estimates.append(life.values)
        if progress:
            progress((done + 1) / resamples)
    if len(estimates) < 0.9 * resamples:
        raise InputError(
            f"There are too few failures for a bootstrap: {resamples - len(estimates)} of {resamples} resamples had "
            "no fit. Use maximum likelihood with likelihood-ratio bounds."
        )
    return replace(fit, sample=np.array(estimates))


def _same(values: Array) -> Array:
    return values


def _wald(solution: Solution, z: float, quantity: Quantity, step: float = 1e-5) -> Interval:
    size = solution.point.size
    moves = step * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
    values = quantity(solution.space.parameters(solution.point + moves))
    assert solution.covariance is not None
    slopes = np.where(np.diag(solution.covariance)[:, None] > 0, values[1 : size + 1] - values[size + 1 :], 0) / (
        2 * step
    )
    margin = z * np.sqrt(np.einsum("im,ij,jm->m", slopes, solution.covariance, slopes))
    return values[0] - margin, values[0] + margin


def _extremes(rows: Array, twins: Array | None, quantity: Quantity) -> Interval:
    values = quantity(rows)
    if twins is not None:
        runaway = values - quantity(twins)
        values = np.where(np.abs(runaway) > 2, np.sign(runaway) * np.inf, values)
    return np.fmin.reduce(values), np.fmax.reduce(values)


def _percentiles(rows: Array, z: float, estimate: Array | None, quantity: Quantity) -> Interval:
    """With an `estimate`, they are corrected for how far the sample's median is from it."""
    values = np.sort(quantity(rows), axis=0)
    bias = np.zeros(values.shape[1])
    if estimate is not None:
        centre = quantity(estimate)
        bias = special.ndtri(np.clip((values < centre).mean(axis=0) + (values == centre).mean(axis=0) / 2, 0.2, 0.8))
    ranks = np.round(special.ndtr(2 * bias + np.array([[-z], [z]])) * (len(rows) + 1) - 1).astype(int)
    low, high = np.take_along_axis(values, np.clip(ranks, 0, len(rows) - 1), axis=0)
    return low, high


def _weibayes_interval(fit: Fit, data: LifeData, confidence: float) -> Callable[[Quantity], Interval]:
    """The chi-square lower bound on the scale. There is no upper one."""
    shape, scale = fit.life.values
    lowest = scale * (max(data.failures, 1) / special.gammaincinv(data.failures + 1, confidence)) ** (1 / shape)
    rows, twins = (np.array([[shape, lowest], [shape, far]]) for far in (1e300, 1e250))
    return partial(_extremes, rows, twins)
