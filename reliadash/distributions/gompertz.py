import numpy as np

from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array, log_expm1, softplus
from reliadash.distributions.lomax import bend_axis, unbent
from reliadash.distributions.traits import Axis, Parameter, Sketch, level_axis


class Gompertz(Distribution):
    name = "gompertz"
    label = "Gompertz"
    formula = r"R(t) = \exp\left[-\text{shape}\,(e^{t/\text{scale}} - 1)\right]"
    use = "Ageing: a hazard that starts above zero and doubles at a steady pace."
    declared = (
        Parameter("shape", "The hazard when new, times the scale.", 0.1),
        Parameter("scale", "The time in which the hazard grows by a factor of e.", 400.0, time_power=1),
    )
    contains = {"exponential": unbent}

    @staticmethod
    def levels(x: Array, shape: Array, scale: Array) -> tuple[Array, Array]:
        return np.log(shape) + log_expm1(x / scale), np.log(shape) - np.log(scale) + x / scale

    @staticmethod
    def time_at(level: Array, shape: Array, scale: Array) -> Array:
        return scale * softplus(level - np.log(shape))

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        return level_axis(sketch), bend_axis(sketch)

    @staticmethod
    def from_search(sketch: Sketch, level: Array, log_scale: Array) -> tuple[Array, ...]:
        scale = np.exp(log_scale)
        return np.exp(level - log_expm1(1 / scale)), scale
