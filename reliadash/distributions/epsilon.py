import numpy as np

from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array
from reliadash.distributions.traits import Axis, Parameter, Sketch, level_axis, log_axis

DELTA = Parameter("delta", "The age that no unit outlives.", 20.0, time_power=1)
# How far delta lies beyond the largest time, as a share of that time.
MARGIN_AXIS = log_axis(1e-3, 1e6, 0.003, 0.1, 2.0, guard="low", governs="delta")
MARGIN_NOTE = "delta runs down to the largest time in the data, and is held 0.1 % above it."


def log_z(x: Array, lam: Array, delta: Array) -> tuple[Array, Array]:
    """ln z and the log of its derivative; both are infinite from delta on."""
    gap = np.maximum(delta - x, 0)
    return lam * delta / 2 * np.log1p(2 * x / gap), np.log(lam) - np.log(gap / delta * (1 + x / delta))


class Epsilon(Distribution):
    name = "epsilon"
    label = "Epsilon"
    formula = r"R(t) = \left(\frac{\delta + t}{\delta - t}\right)^{-\lambda\delta/2},\quad t < \delta"
    use = "Nearly random failures, up to an age that no unit outlives."
    declared = (Parameter("lam", "The hazard when new.", 0.2, time_power=-1), DELTA)
    contains = {"exponential": lambda sketch, level: (level, MARGIN_AXIS.high)}
    guard_note = MARGIN_NOTE

    @staticmethod
    def levels(x: Array, lam: Array, delta: Array) -> tuple[Array, Array]:
        spent, log_hazard = log_z(x, lam, delta)
        return np.log(spent), log_hazard

    @staticmethod
    def time_at(level: Array, lam: Array, delta: Array) -> Array:
        return delta * np.tanh(np.exp(level) / (lam * delta))

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        return level_axis(sketch), MARGIN_AXIS

    @staticmethod
    def from_search(sketch: Sketch, level: Array, log_margin: Array) -> tuple[Array, ...]:
        delta = sketch.last * (1 + np.exp(log_margin))
        return np.exp(level) / (delta * np.arctanh(1 / delta)), delta
