import math

import numpy as np
from scipy import special

from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array, level_from, log_cdf_at
from reliadash.distributions.traits import Axis, Paper, Parameter, Sketch, level_axis, log_axis


def standard_levels(z: Array) -> tuple[Array, Array]:
    """The log hazards of the standard normal."""
    log_ratio = np.log(special.erfcx(np.abs(z) / math.sqrt(2)) * math.sqrt(math.pi / 2))  # Mills's
    log_density = -z * z / 2 - math.log(2 * math.pi) / 2
    log_tail = log_density + log_ratio
    log_bulk = np.log1p(-np.exp(log_tail))
    upper = z > 0
    level = level_from(np.where(upper, log_bulk, log_tail), np.where(upper, log_tail, log_bulk))
    return level, np.where(upper, -log_ratio, log_density - log_bulk)


def standard_score(level: Array) -> Array:
    """The standard normal's z at a level."""
    return np.where(level < -30, special.ndtri_exp(log_cdf_at(level)), -special.ndtri_exp(-np.exp(level)))


def linear_axes(sketch: Sketch) -> tuple[Axis, ...]:
    """For a location and a spread on linear time, where the longest life sets the spread of skewed data."""
    return level_axis(sketch), log_axis(1e-8, 1e30, 1 / sketch.shape, 3 / sketch.shape, sketch.last / 3, sketch.last)


class Normal(Distribution):
    name = "normal"
    label = "Normal"
    formula = r"F(t) = \Phi\left(\frac{t - \text{mean}}{\text{sd}}\right)"
    use = "Wear-out spread evenly about a mean. It allows negative lives."
    declared = (
        Parameter("mean", "The mean life.", 1000.0, time_power=1, domain="real"),
        Parameter("sd", "The standard deviation of life.", 200.0, time_power=1),
    )
    paper = Paper(log_time=False, height=standard_score)
    earliest = -math.inf
    axes = staticmethod(linear_axes)

    @staticmethod
    def levels(x: Array, mean: Array, sd: Array) -> tuple[Array, Array]:
        level, log_hazard = standard_levels((x - mean) / sd)
        return level, log_hazard - np.log(sd)

    @staticmethod
    def time_at(level: Array, mean: Array, sd: Array) -> Array:
        return mean + sd * standard_score(level)

    @staticmethod
    def from_search(sketch: Sketch, level: Array, log_sd: Array) -> tuple[Array, ...]:
        sd = np.exp(log_sd)
        return 1 - sd * standard_score(level), sd
