"""The Weibull-epsilon of Gongsin and Saporu."""

import numpy as np

from reliadash.distributions.base import Distribution
from reliadash.distributions.epsilon import DELTA, MARGIN_AXIS, MARGIN_NOTE, Epsilon, log_z
from reliadash.distributions.logspace import Array, softplus
from reliadash.distributions.traits import Axis, Parameter, Sketch, level_axis, slope_axis


class WeibullEpsilon(Distribution):
    name = "weibull_epsilon"
    label = "Weibull-epsilon"
    formula = (
        r"R(t) = \exp\left[-(z - 1)^{\alpha}\right],\quad "
        r"z = \left(\frac{\delta + t}{\delta - t}\right)^{\lambda\delta/2},\quad t < \delta"
    )
    use = "A rising or bathtub hazard, up to an age that no unit outlives."
    declared = (
        Parameter("alpha", "Below 1, a bathtub hazard; above 1, a rising one.", 0.5),
        Parameter("lam", "A rate: larger values shorten life.", 0.3, time_power=-1),
        DELTA,
    )
    presets = {
        "Solar radiation (Gongsin and Saporu)": (2.766, 0.080, 8.515),
        "Carbon fibres (Gongsin and Saporu)": (2.514, 0.223, 3866.0),
    }
    guard_note = MARGIN_NOTE

    @staticmethod
    def levels(x: Array, alpha: Array, lam: Array, delta: Array) -> tuple[Array, Array]:
        growth, log_rate = log_z(x, lam, delta)
        log_share = np.log(-np.expm1(-growth))
        level = alpha * (growth + log_share)
        return level, level + np.log(alpha) + log_rate - log_share

    @staticmethod
    def time_at(level: Array, alpha: Array, lam: Array, delta: Array) -> Array:
        return Epsilon.time_at(np.log(softplus(level / alpha)), lam, delta)

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        return level_axis(sketch), slope_axis(sketch, 0.25, 0.7), MARGIN_AXIS

    @staticmethod
    def from_search(sketch: Sketch, level: Array, log_alpha: Array, log_margin: Array) -> tuple[Array, ...]:
        alpha = np.exp(log_alpha)
        return alpha, *Epsilon.from_search(sketch, np.log(softplus(level / alpha)), log_margin)
