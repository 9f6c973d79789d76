"""The Topp-Leone exponential Weibull of Saeed and Bandar (2022)."""

import math

import numpy as np

from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array, raise_cdf
from reliadash.distributions.traits import Axis, Parameter, Sketch, level_axis, log_axis, slope_axis
from reliadash.errors import InputError

_LOG_2 = math.log(2)


class ToppLeoneExponentialWeibull(Distribution):
    name = "tlew"
    label = "Topp-Leone exponential Weibull"
    formula = r"F(t) = \left[1 - (1 - G^{\text{power}})^2\right]^{\alpha},\quad G = 1 - e^{-(\gamma t)^{\beta}}"
    use = "A Weibull with two more shapes, for rising, falling, bathtub or humped hazards."
    declared = (
        Parameter("alpha", "The Topp-Leone shape.", 0.6),
        Parameter("power", "Saeed and Bandar's theta times their eta: only their product matters.", 0.7),
        Parameter("beta", "The underlying Weibull's shape.", 1.8),
        Parameter("gamma", "One over the underlying Weibull's scale.", 0.05, time_power=-1),
    )
    presets = {"Printed estimates (Saeed and Bandar)": (2.8, 3.3, 5.1, 3.4, 1.4)}
    factors = {"power": ("theta", "eta")}
    contains = {"exponentiated_weibull": lambda sketch, *point: (*point, 0.0)}

    def __init__(self, **parameters: float) -> None:
        if "power" not in parameters and {"theta", "eta"} <= set(parameters):
            theta, eta = parameters.pop("theta"), parameters.pop("eta")
            if not (theta > 0 and eta > 0):
                raise InputError(f"{self.label}: theta and eta must be numbers above 0, not {theta} and {eta}.")
            parameters["power"] = theta * eta
        super().__init__(**parameters)

    @staticmethod
    def levels(x: Array, alpha: Array, power: Array, beta: Array, gamma: Array) -> tuple[Array, Array]:
        log_x = np.log(x)
        inner, inner_slope = raise_cdf(beta * (log_x + np.log(gamma)), power)
        level, outer_slope = raise_cdf(inner + _LOG_2, alpha)
        return level, level + inner_slope + outer_slope + np.log(beta) - log_x

    @staticmethod
    def time_at(level: Array, alpha: Array, power: Array, beta: Array, gamma: Array) -> Array:
        return np.exp(_weibull_level(level, alpha, power)[0] / beta - np.log(gamma))

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        alpha, power = log_axis(3e-3, 1e5, 0.05, 1.0, 100.0), log_axis(3e-3, 1e5, 0.02, 1.0, 100.0)
        return level_axis(sketch), slope_axis(sketch), alpha, power

    @staticmethod
    def from_search(
        sketch: Sketch, level: Array, log_slope: Array, log_alpha: Array, log_power: Array
    ) -> tuple[Array, ...]:
        alpha, power = np.exp(log_alpha), np.exp(log_power)
        weibull_level, log_gain = _weibull_level(level, alpha, power)
        beta = np.exp(log_slope + log_gain)
        return alpha, power, beta, np.exp(weibull_level / beta)


def _weibull_level(level: Array, alpha: Array, power: Array) -> tuple[Array, Array]:
    """The underlying Weibull's level, and the log of its derivative with respect to ours."""
    inner, outer_gain = raise_cdf(level, 1 / alpha)
    weibull_level, inner_gain = raise_cdf(inner - _LOG_2, 1 / power)
    return weibull_level, outer_gain + inner_gain
