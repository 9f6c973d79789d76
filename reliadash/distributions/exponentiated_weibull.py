import numpy as np

from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array, raise_cdf
from reliadash.distributions.traits import Axis, Parameter, Sketch, level_axis, log_axis, slope_axis
from reliadash.distributions.weibull import Weibull


class ExponentiatedWeibull(Distribution):
    name = "exponentiated_weibull"
    label = "Exponentiated Weibull"
    formula = r"F(t) = \left\{1 - \exp\left[-(t/\text{scale})^{\text{shape}}\right]\right\}^{\text{power}}"
    use = "A Weibull with one more shape, for a bathtub or a humped hazard."
    declared = (
        Parameter("power", "The power to which the Weibull's cdf is raised.", 0.2),
        Parameter("shape", "The underlying Weibull's shape.", 4.0),
        Parameter("scale", "The underlying Weibull's scale.", 1000.0, time_power=1),
    )
    contains = {"weibull": lambda sketch, level, log_shape: (level, log_shape, 0.0)}

    @staticmethod
    def levels(x: Array, power: Array, shape: Array, scale: Array) -> tuple[Array, Array]:
        log_x = np.log(x)
        level, log_slope = raise_cdf(shape * (log_x - np.log(scale)), power)
        return level, level + log_slope + np.log(shape) - log_x

    @staticmethod
    def time_at(level: Array, power: Array, shape: Array, scale: Array) -> Array:
        return Weibull.time_at(raise_cdf(level, 1 / power)[0], shape, scale)

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        return level_axis(sketch), slope_axis(sketch, 0.7, 1.0), log_axis(3e-3, 1e5, 0.03, 0.2, 10.0)

    @staticmethod
    def from_search(sketch: Sketch, level: Array, log_slope: Array, log_power: Array) -> tuple[Array, ...]:
        inner_level, log_gain = raise_cdf(level, np.exp(-log_power))
        return np.exp(log_power), *Weibull.from_search(sketch, inner_level, log_slope + log_gain)
