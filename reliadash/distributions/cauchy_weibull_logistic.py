import math

import numpy as np

from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array, log_expm1, softplus
from reliadash.distributions.traits import Axis, Parameter, Sketch, log_axis

_LOG_PI = math.log(math.pi)


def _cauchy_score(level: Array) -> Array:
    hazard = np.exp(level)
    return np.where(hazard < 0.7, 1 / np.tan(np.pi * np.expm1(-hazard)), 1 / np.tan(np.pi * np.exp(-hazard)))


def _log_power(log_odds: Array) -> Array:
    """ln (x / lam)^k, from the underlying Weibull's log odds."""
    return np.where(log_odds < -37, log_odds, np.log(softplus(log_odds)))


class CauchyWeibullLogistic(Distribution):
    name = "cauchy_weibull_logistic"
    label = "Cauchy-Weibull-logistic"
    formula = r"F(t) = \frac12 + \frac1\pi \arctan\frac{\ln\left(e^{(t/\lambda)^k} - 1\right)}{\beta}"
    use = "A sharp peak with long tails on both sides."
    declared = (
        Parameter("beta", "The Cauchy spread: larger values widen the peak.", 2.0),
        Parameter("k", "Moments of this order and above are infinite.", 8.0),
        Parameter("lam", "A time near the median.", 3.0, time_power=1),
    )
    presets = {"Carbon fibres (Gongsin and Saporu)": (2.144, 7.932, 2.953)}
    tail_index = staticmethod(lambda beta, k, lam: k)
    guard_note = "k grows without limit, which makes the end of life a cliff, and is held at its cap."

    @staticmethod
    def levels(x: Array, beta: Array, k: Array, lam: Array) -> tuple[Array, Array]:
        log_x = np.log(x)
        log_power = k * (log_x - np.log(lam))
        # Past this the tail is a pure power law, continued below.
        capped = np.minimum(log_power, 200.0)
        power = np.exp(capped)
        log_odds = np.where(capped < -37, capped, log_expm1(power))
        score = log_odds / beta
        tail = np.arctan2(1, np.abs(score)) / np.pi
        spent = np.where(score > 0, -np.log(tail), -np.log1p(-tail))
        log_density = np.log(k / beta) - _LOG_PI - log_x + capped + (power - log_odds) - np.log1p(score * score)
        return np.log(spent + (log_power - capped)), log_density + spent

    @staticmethod
    def time_at(level: Array, beta: Array, k: Array, lam: Array) -> Array:
        hazard = np.exp(level)
        log_power = np.where(hazard > 200, hazard + np.log(beta) - _LOG_PI, _log_power(beta * _cauchy_score(level)))
        return lam * np.exp(log_power / k)

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        """The Cauchy score at the median failure, which outliers do not move; k / beta; and k."""
        early, median, late = sketch.deciles[3], sketch.deciles[5], sketch.deciles[7]
        score = float(_cauchy_score(np.array(min(sketch.level + sketch.shape * math.log(median), 0.5))))
        cap = max(50.0, 10 * sketch.shape)
        # Far down the Cauchy's tail, the slope on Weibull paper is (k / beta) / |score|.
        slopes = (sketch.shape / 2, sketch.shape * 1.5, 1.5 / math.log(late / early) if late > early else 1.0)
        return (
            Axis(-30.0, 30.0, (math.asinh(score),)),
            log_axis(1e-4, 1e12, *(slope * max(1.0, -score) for slope in slopes)),
            log_axis(5e-3, cap, sketch.shape / 4, 2 * sketch.shape, cap / 3, cap, guard="high"),
        )

    @staticmethod
    def from_search(sketch: Sketch, score: Array, log_steepness: Array, log_k: Array) -> tuple[Array, ...]:
        beta, k = np.exp(log_k - log_steepness), np.exp(log_k)
        return beta, k, sketch.deciles[5] * np.exp(-_log_power(beta * np.sinh(score)) / k)
