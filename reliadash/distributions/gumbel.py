import math

import numpy as np

from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array
from reliadash.distributions.normal import linear_axes
from reliadash.distributions.traits import Paper, Parameter, Sketch


class Gumbel(Distribution):
    name = "gumbel"
    label = "Gumbel"
    formula = r"R(t) = \exp\left[-e^{(t - \text{location})/\text{scale}}\right]"
    use = "The smallest extreme value: a weakest link with sharp wear-out. It allows negative lives."
    declared = (
        Parameter("location", "The time by which 63 % have failed.", 1000.0, time_power=1, domain="real"),
        Parameter("scale", "The time in which the hazard grows by a factor of e.", 150.0, time_power=1),
    )
    paper = Paper(log_time=False, height=lambda level: level)
    earliest = -math.inf
    axes = staticmethod(linear_axes)

    @staticmethod
    def levels(x: Array, location: Array, scale: Array) -> tuple[Array, Array]:
        level = (x - location) / scale
        return level, level - np.log(scale)

    @staticmethod
    def time_at(level: Array, location: Array, scale: Array) -> Array:
        return location + scale * level

    @staticmethod
    def from_search(sketch: Sketch, level: Array, log_scale: Array) -> tuple[Array, ...]:
        scale = np.exp(log_scale)
        return 1 - scale * level, scale
