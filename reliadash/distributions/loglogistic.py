import numpy as np

from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array, log_cdf_at, softplus
from reliadash.distributions.traits import Axis, Paper, Parameter, Sketch, level_axis, slope_axis


def _log_odds(level: Array) -> Array:
    return log_cdf_at(level) + np.exp(level)


class Loglogistic(Distribution):
    name = "loglogistic"
    label = "Loglogistic"
    formula = r"R(t) = \frac{1}{1 + (t/\text{scale})^{\text{shape}}}"
    use = "Like the lognormal, with a longer tail of survivors."
    declared = (
        Parameter("shape", "Larger values bunch the lives about the median.", 3.0),
        Parameter("scale", "The median life.", 1000.0, time_power=1),
    )
    paper = Paper(log_time=True, height=_log_odds)
    tail_index = staticmethod(lambda shape, scale: shape)

    @staticmethod
    def levels(x: Array, shape: Array, scale: Array) -> tuple[Array, Array]:
        log_x = np.log(x)
        log_odds = shape * (log_x - np.log(scale))
        spent = softplus(log_odds)
        return np.where(log_odds < -37, log_odds, np.log(spent)), np.log(shape) - log_x + (log_odds - spent)

    @staticmethod
    def time_at(level: Array, shape: Array, scale: Array) -> Array:
        return scale * np.exp(_log_odds(level) / shape)

    @staticmethod
    def closed_moment(order: float, shape: Array, scale: Array) -> Array:
        return scale**order / np.sinc(order / shape)

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        return level_axis(sketch), slope_axis(sketch, 1.0, 1.5)

    @staticmethod
    def from_search(sketch: Sketch, level: Array, log_shape: Array) -> tuple[Array, ...]:
        shape = np.exp(log_shape)
        return shape, np.exp(-_log_odds(level) / shape)
