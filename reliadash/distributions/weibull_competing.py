import math

import numpy as np

from reliadash.distributions import two_weibulls as parts
from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array, log_add
from reliadash.distributions.quadrature import invert_between
from reliadash.distributions.traits import WEIBULL_PAPER, Axis, Sketch
from reliadash.distributions.weibull import Weibull


class WeibullCompeting(Distribution):
    name = "weibull_competing"
    label = "Competing Weibulls"
    formula = r"R(t) = \exp\left[-(t/\text{scale}_1)^{\text{shape}_1} - (t/\text{scale}_2)^{\text{shape}_2}\right]"
    use = "Two failure modes in every unit: early failures and wear-out make a bathtub."
    declared = parts.PARTS
    paper = WEIBULL_PAPER
    contains = {"weibull": lambda sketch, *point: (*parts.whole_weibull(sketch, *point), *parts.absent_part(sketch))}
    guard_note = parts.COLLAPSE_NOTE
    prefers_interior = True

    @staticmethod
    def levels(x: Array, *both: Array) -> tuple[Array, Array]:
        (level1, log_hazard1), (level2, log_hazard2) = Weibull.levels(x, *both[:2]), Weibull.levels(x, *both[2:])
        return log_add(level1, level2), log_add(log_hazard1, log_hazard2)

    @staticmethod
    def time_at(level: Array, *both: Array) -> Array:
        def sooner(at: Array) -> Array:
            return np.minimum(Weibull.time_at(at, *both[:2]), Weibull.time_at(at, *both[2:]))

        high = sooner(level)
        found = invert_between(lambda x: WeibullCompeting.levels(x, *both), level, sooner(level - 0.7), high)
        return np.where((high > 0) & (high < np.inf), found, high)

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        return parts.part_axes(sketch) * 2

    @classmethod
    def starts(cls, sketch: Sketch) -> Array:
        """A flatter mode that causes most or few of the failures, beside a steeper one that takes over at the end."""
        level_at_end = sketch.level + sketch.shape * math.log(sketch.deciles[-1])
        return np.array(
            [
                (
                    *parts.whole_weibull(sketch, sketch.level + drop, math.log(flatter * sketch.shape)),
                    math.log(steeper * sketch.shape),
                    sketch.shape * math.log(sketch.deciles[-1]) - (level_at_end - 0.5) / steeper,
                )
                for drop, flatter, steeper in ((-2.5, 0.3, 1.3), (-0.7, 0.6, 2.0), (-0.2, 0.8, 5.0), (-0.1, 0.9, 20.0))
            ]
        )

    @staticmethod
    def from_search(sketch: Sketch, *both: Array) -> tuple[Array, ...]:
        return *parts.part_from_search(sketch, *both[:2]), *parts.part_from_search(sketch, *both[2:])

    @staticmethod
    def collapsed(failure_times: Array, *parameters: float) -> bool:
        steep = max(parameters[:2], parameters[2:])
        return steep[0] > 3 * min(parameters[0], parameters[2]) and parts.narrow_part(failure_times, steep)

    @staticmethod
    def in_order(point: Array) -> Array:
        return point if point[0] <= point[2] else np.roll(point, 2)
