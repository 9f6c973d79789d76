"""The modified Kies-Lomax: the Extended Lomax with a = 1."""

import numpy as np

from reliadash.distributions.base import Distribution
from reliadash.distributions.extended_lomax import KAPPA, LAM, B, ExtendedLomax, lam_axis
from reliadash.distributions.logspace import Array, softplus
from reliadash.distributions.traits import Axis, Sketch, level_axis, slope_axis

_ONE = np.array(1.0)


class KiesLomax(Distribution):
    name = "kies_lomax"
    label = "Kies-Lomax"
    formula = r"R(t) = \exp\left\{-\left[(1 + \lambda t)^{\kappa} - 1\right]^{b}\right\}"
    use = "The Extended Lomax with one parameter fewer."
    declared = (B, KAPPA, LAM)
    contains = {"weibull": lambda sketch, level, log_shape: (level, log_shape, level / np.exp(log_shape))}

    @staticmethod
    def levels(x: Array, b: Array, kappa: Array, lam: Array) -> tuple[Array, Array]:
        return ExtendedLomax.levels(x, _ONE, b, kappa, lam)

    @staticmethod
    def time_at(level: Array, b: Array, kappa: Array, lam: Array) -> Array:
        return ExtendedLomax.time_at(level, _ONE, b, kappa, lam)

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        lam = lam_axis(sketch, 0.1 / sketch.last, 5.0, 300.0)
        return level_axis(sketch), slope_axis(sketch, 0.7, 2.0, 6.0), lam

    @staticmethod
    def from_search(sketch: Sketch, level: Array, log_b: Array, log_lam: Array) -> tuple[Array, ...]:
        b = np.exp(log_b)
        return b, softplus(level / b) / softplus(log_lam), np.exp(log_lam)
