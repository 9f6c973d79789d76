"""The Weibull on failures and suspensions, by Newton's method on the profile likelihood of its shape.

The scale has a closed form for any shape, so each step costs one exponential and two dot products over the rows.
"""

import math

import numpy as np

from reliadash.distributions.logspace import Array
from reliadash.distributions.traits import Sketch
from reliadash.distributions.weibull import Weibull
from reliadash.life.data import LifeData
from reliadash.life.result import Fit, Solution, Space

_SUBSAMPLE = 4096
_BLOCK = 8192  # rows that stay in the processor's cache through a step


def profile_fit(data: LifeData) -> Fit | None:
    """The maximum-likelihood fit, or None where the general search must take over."""
    if data.has_intervals or data.has_entry or data.lower.min() == 0:
        return None
    log_times = np.log(data.lower)
    top = float(log_times.max())
    log_times -= top  # so that no power overflows
    counts = data.counts if data.has_counts else None
    failure_weights = data.failed * data.counts if data.has_counts else data.failed
    failures = float(failure_weights.sum() if data.has_counts else data.failures)
    centre = float(np.einsum("i,i", log_times, failure_weights)) / failures
    if centre > -1e-7:
        return None

    shape = -2 / centre
    if (stride := log_times.size // _SUBSAMPLE) > 4:
        few, weights = log_times[::stride], failure_weights[::stride]
        if np.count_nonzero(weights) > 10 and (rough := float(few @ weights / weights.sum())) < few.max() - 1e-7:
            shape = _solve(few - few.max(), None if counts is None else counts[::stride], rough - few.max(), shape)[0]
    shape, log_total, mean, variance = _solve(log_times, counts, centre, shape)
    log_scale = top + (log_total - math.log(failures)) / shape
    if abs(log_scale) > 300:
        return None

    # About the failures' geometric mean, in the coordinates (level, log shape).
    level = shape * (top + centre - log_scale)
    lean, curvature = shape * (mean - centre), 1 + shape**2 * variance
    covariance = np.array([[curvature + lean**2, -lean], [-lean, 1]]) / (failures * curvature)
    scale = math.exp(log_scale)
    jacobian = np.array([[0, shape], [-scale / shape, scale * level / shape]])
    sketch = Sketch(math.exp(top + centre), level, shape, deciles=(), last=math.exp(-centre))
    return Fit(
        Weibull.name,
        "mle",
        "ok",
        distribution=Weibull.of(shape, scale),
        log_likelihood=float(failures * (math.log(shape) + level - top - centre - 1)),
        covariance=jacobian @ covariance @ jacobian.T,
        units=data.units,
        solution=Solution(Space(Weibull, sketch), np.array([level, math.log(shape)]), covariance),
    )


def _solve(log_times: Array, counts: Array | None, centre: float, shape: float) -> tuple[float, float, float, float]:
    """The shape at which 1 / shape = (the mean log time, weighted by time^shape) - centre, and the sums there."""
    low, high = 0.0, math.inf
    for _ in range(200):
        log_total, mean, variance = _weighted_moments(log_times, counts, shape)
        excess = shape * (mean - centre) - 1
        low, high = (low, shape) if excess > 0 else (shape, high)
        move = -excess / (mean - centre + shape * variance)
        if abs(move) < 1e-6 * shape:
            # Newton's error is now the square of this move, and the sums follow it without another pass.
            return shape + move, log_total + move * (mean + move * variance / 2), mean + move * variance, variance
        shape = shape + move if low < shape + move < high else (low + high) / 2 if high < math.inf else 2 * shape
    raise ArithmeticError("the Weibull profile is concave, so its search cannot fail")


def _weighted_moments(log_times: Array, counts: Array | None, shape: float) -> tuple[float, float, float]:
    total = first = second = 0.0
    for start in range(0, log_times.size, _BLOCK):
        block = log_times[start : start + _BLOCK]
        powers = np.exp(shape * block)
        if counts is not None:
            powers *= counts[start : start + _BLOCK]
        total += float(powers.sum())
        powers *= block
        first += float(powers.sum())
        second += float(powers @ block)
    return math.log(total), first / total, second / total - (first / total) ** 2
