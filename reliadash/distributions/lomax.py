import math

import numpy as np
from scipy import special

from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array
from reliadash.distributions.traits import Axis, Parameter, Sketch, level_axis, log_axis


def bend_axis(sketch: Sketch) -> Axis:
    """The log of the time over which a hazard bends; at the axis's far end the hazard is constant."""
    return log_axis(1e-12, 1e11 * sketch.last, 0.1, 1 / sketch.shape, sketch.last, 5 * sketch.last)


def unbent(sketch: Sketch, level: float) -> tuple[float, float]:
    return level, math.log(1e11 * sketch.last)


class Lomax(Distribution):
    name = "lomax"
    label = "Lomax"
    formula = r"R(t) = (1 + t/\text{scale})^{-\text{shape}}"
    use = "Random failures at a rate that differs from unit to unit, so the fleet's hazard falls."
    declared = (
        Parameter("shape", "Smaller values give a longer tail of survivors.", 3.0),
        Parameter("scale", "The age at which the hazard has halved.", 1000.0, time_power=1),
    )
    tail_index = staticmethod(lambda shape, scale: shape)
    contains = {"exponential": unbent}

    @staticmethod
    def levels(x: Array, shape: Array, scale: Array) -> tuple[Array, Array]:
        stretched = np.log1p(x / scale)
        return np.log(shape * stretched), np.log(shape / scale) - stretched

    @staticmethod
    def time_at(level: Array, shape: Array, scale: Array) -> Array:
        return scale * np.expm1(np.exp(level) / shape)

    @staticmethod
    def closed_moment(order: float, shape: Array, scale: Array) -> Array:
        return scale**order * special.gamma(1 + order) / special.poch(shape - order, order)

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        return level_axis(sketch), bend_axis(sketch)

    @staticmethod
    def from_search(sketch: Sketch, level: Array, log_scale: Array) -> tuple[Array, ...]:
        scale = np.exp(log_scale)
        return np.exp(level) / np.log1p(1 / scale), scale
