"""What the families made of Weibull parts share."""

import math

import numpy as np

from reliadash.distributions.logspace import Array
from reliadash.distributions.traits import Axis, Parameter, Sketch, log_axis
from reliadash.distributions.weibull import Weibull

PARTS = (
    Parameter("shape1", "The first part's Weibull shape.", 0.7),
    Parameter("scale1", "The first part's Weibull scale.", 1500.0, time_power=1),
    Parameter("shape2", "The second part's Weibull shape.", 6.0),
    Parameter("scale2", "The second part's Weibull scale.", 2000.0, time_power=1),
)
COLLAPSE_NOTE = "One part narrows onto a few equal or close times, which chance alone can cause."
# A part this late never fails within the data.
NEVER = 60.0


def part_axes(sketch: Sketch) -> tuple[Axis, Axis]:
    """A part's log shape, and its log scale in units of the data's spread."""
    return log_axis(0.01, max(200.0, 20 * sketch.shape), guard="high"), Axis(-NEVER, NEVER, ())


def part_from_search(sketch: Sketch, log_shape: Array, position: Array) -> tuple[Array, Array]:
    return np.exp(log_shape), np.exp(position / sketch.shape)


def part_at(sketch: Sketch, shape: float, scale: float) -> tuple[float, float]:
    """The inverse of `part_from_search`."""
    return math.log(shape), sketch.shape * math.log(scale)


def whole_weibull(sketch: Sketch, level: float, log_shape: float) -> tuple[float, float]:
    """The part that equals a fitted Weibull."""
    return log_shape, -level * sketch.shape / math.exp(log_shape)


def absent_part(sketch: Sketch) -> tuple[float, float]:
    return math.log(sketch.shape), NEVER


def narrow_part(failure_times: Array, part: tuple[float, ...], enough: int = 4) -> bool:
    """Whether a steep part spans some of the distinct failure times, but not enough of them."""
    shape, scale = part
    low, high = Weibull.time_at(np.array([-4.6, 1.5]), np.array(shape), np.array(scale))  # its middle 98 %
    return bool(shape > 5 and 0 < np.count_nonzero((failure_times >= low) & (failure_times <= high)) < enough)
