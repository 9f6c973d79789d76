import numpy as np

from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array
from reliadash.distributions.normal import standard_levels, standard_score
from reliadash.distributions.traits import Axis, Paper, Parameter, Sketch, level_axis, slope_axis


class Lognormal(Distribution):
    name = "lognormal"
    label = "Lognormal"
    formula = r"F(t) = \Phi\left(\frac{\ln(t/\text{median})}{\sigma}\right)"
    use = "Fatigue, corrosion and repair times: a hazard that rises, then falls."
    declared = (
        Parameter("sigma", "The standard deviation of the log of life.", 0.6),
        Parameter("median", "The time by which half have failed.", 1000.0, time_power=1),
    )
    paper = Paper(log_time=True, height=standard_score)

    @staticmethod
    def levels(x: Array, sigma: Array, median: Array) -> tuple[Array, Array]:
        log_x = np.log(x)
        level, log_hazard = standard_levels((log_x - np.log(median)) / sigma)
        return level, log_hazard - np.log(sigma) - log_x

    @staticmethod
    def time_at(level: Array, sigma: Array, median: Array) -> Array:
        return median * np.exp(sigma * standard_score(level))

    @staticmethod
    def closed_moment(order: float, sigma: Array, median: Array) -> Array:
        return np.exp(order * np.log(median) + (order * sigma) ** 2 / 2)

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        return level_axis(sketch), slope_axis(sketch, 0.4, 0.8)

    @staticmethod
    def from_search(sketch: Sketch, level: Array, log_slope: Array) -> tuple[Array, ...]:
        sigma = np.exp(-log_slope)
        return sigma, np.exp(-sigma * standard_score(level))
