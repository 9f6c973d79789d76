import numpy as np
from scipy import special

from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array
from reliadash.distributions.traits import Axis, Paper, Parameter, Sketch, level_axis


class Exponential(Distribution):
    name = "exponential"
    label = "Exponential"
    formula = r"R(t) = e^{-t/\text{scale}}"
    use = "Failures at random: a used unit is as good as a new one."
    declared = (Parameter("scale", "The mean life (MTBF).", 1000.0, time_power=1),)
    paper = Paper(log_time=False, height=np.exp)

    @staticmethod
    def levels(x: Array, scale: Array) -> tuple[Array, Array]:
        return np.log(x) - np.log(scale), np.zeros_like(x) - np.log(scale)

    @staticmethod
    def time_at(level: Array, scale: Array) -> Array:
        return scale * np.exp(level)

    @staticmethod
    def closed_moment(order: float, scale: Array) -> Array:
        return scale**order * special.gamma(1 + order)

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        return (level_axis(sketch),)

    @staticmethod
    def from_search(sketch: Sketch, level: Array) -> tuple[Array, ...]:
        return (np.exp(-level),)
