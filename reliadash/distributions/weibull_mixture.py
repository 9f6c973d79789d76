import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliadash.distributions import two_weibulls as parts
from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array, level_from, log_add, log_cdf_at
from reliadash.distributions.quadrature import invert_between
from reliadash.distributions.traits import WEIBULL_PAPER, Axis, Parameter, Sketch
from reliadash.distributions.weibull import Weibull
from reliadash.distributions.weibull_defective import WeibullDefective


def _from_defective(sketch: Sketch, *point: Array) -> tuple[float, ...]:
    fraction, shape, scale = (float(value) for value in WeibullDefective.from_search(sketch, *point))
    return special.logit(fraction), *parts.part_at(sketch, shape, scale), *parts.absent_part(sketch)


class WeibullMixture(Distribution):
    name = "weibull_mixture"
    label = "Weibull mixture"
    formula = r"R(t) = p\,e^{-(t/\text{scale}_1)^{\text{shape}_1}} + (1-p)\,e^{-(t/\text{scale}_2)^{\text{shape}_2}}"
    use = "Two populations, such as a weak batch among sound units."
    declared = (Parameter("fraction", "The share p in the first population.", 0.3, domain="fraction"), *parts.PARTS)
    paper = WEIBULL_PAPER
    contains = {
        "weibull": lambda sketch, *point: (0.0, *parts.whole_weibull(sketch, *point) * 2),
        "weibull_defective": _from_defective,
    }
    guard_note = parts.COLLAPSE_NOTE
    prefers_interior = True

    @staticmethod
    def levels(x: Array, fraction: Array, *both: Array) -> tuple[Array, Array]:
        (level1, log_hazard1), (level2, log_hazard2) = Weibull.levels(x, *both[:2]), Weibull.levels(x, *both[2:])
        # Capped so that the longer-lived part still wins where both cumulative hazards overflow.
        spent1, spent2 = np.exp(np.minimum(level1, 700)), np.exp(np.minimum(level2, 700))
        log_first, log_second = np.log(fraction), np.log1p(-fraction)
        alive1, alive2 = log_first - spent1, log_second - spent2
        log_sf = log_add(alive1, alive2)
        failed = -(fraction * np.expm1(-spent1) + (1 - fraction) * np.expm1(-spent2))
        level = np.where(failed < 0.5, np.log(-np.log1p(-failed)), np.log(-log_sf))
        log_hazard = log_add(alive1 - log_sf + log_hazard1, alive2 - log_sf + log_hazard2)
        if (failed < 1e-290).any():
            log_cdf = log_add(log_first + log_cdf_at(level1), log_second + log_cdf_at(level2))
            level = level_from(log_cdf, log_sf)
        if (log_sf < -1e300).any():
            log_hazard = np.where(log_sf < -1e300, np.where(level1 < level2, log_hazard1, log_hazard2), log_hazard)
        return level, log_hazard

    @staticmethod
    def time_at(level: Array, fraction: Array, *both: Array) -> Array:
        first, second = Weibull.time_at(level, *both[:2]), Weibull.time_at(level, *both[2:])
        low, high = np.minimum(first, second), np.maximum(first, second)
        found = invert_between(lambda x: WeibullMixture.levels(x, fraction, *both), level, low, high)
        return np.where(np.isfinite(level), found, first)

    @staticmethod
    def closed_moment(order: float, fraction: Array, *both: Array) -> Array:
        first, second = Weibull.closed_moment(order, *both[:2]), Weibull.closed_moment(order, *both[2:])
        return fraction * first + (1 - fraction) * second

    def mean_residual_life(self, x: ArrayLike) -> Any:
        """By population, since the quantile function jumps across a gap between the two."""
        first, second = Weibull.of(*self.values[1:3]), Weibull.of(*self.values[3:])
        with np.errstate(all="ignore"):
            share = np.exp(np.log(self.values[0]) + first.logsf(x) - self.logsf(x))
            mixed = share * first.mean_residual_life(x) + (1 - share) * second.mean_residual_life(x)
            return np.where(self.logsf(x) > -1e8, mixed, 1 / self.hazard(x))[()]

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        return Axis(-30.0, 30.0, ()), *parts.part_axes(sketch) * 2

    @classmethod
    def starts(cls, sketch: Sketch) -> Array:
        """The failures split at several points into an early and a late population, and one narrow inside one wide."""
        points = []
        for split in (1, 3, 5, 7, 9):
            spent = min(math.exp(sketch.level + sketch.shape * math.log(sketch.deciles[split])), 3.0)
            log_odds = math.log(math.expm1(spent) + 1e-12)
            early = parts.part_at(sketch, 2 * sketch.shape, sketch.deciles[round(0.6 * split)])
            late = (math.log((1 + split / 3) * sketch.shape), math.log(spent + 1) - sketch.level)
            points.append((log_odds, *early, *late))
        wide = (math.log(0.8 * sketch.shape), -sketch.level)
        for centre in (3, 6, 9):
            points.append(
                (min(sketch.level, 0) - 1, *parts.part_at(sketch, 5 * sketch.shape, sketch.deciles[centre]), *wide)
            )
        return np.array(points)

    @staticmethod
    def from_search(sketch: Sketch, log_odds: Array, *both: Array) -> tuple[Array, ...]:
        first, second = parts.part_from_search(sketch, *both[:2]), parts.part_from_search(sketch, *both[2:])
        return special.expit(log_odds), *first, *second

    @staticmethod
    def collapsed(failure_times: Array, *parameters: float) -> bool:
        wide, steep = sorted((parameters[1:3], parameters[3:]))
        # A part may sit anywhere, so a much steeper one finds a chance cluster in most samples.
        enough = 10 if steep[0] > 5 * wide[0] else 4
        return parts.narrow_part(failure_times, steep, enough) or parts.narrow_part(failure_times, wide)

    @staticmethod
    def in_order(point: Array) -> Array:
        return point if point[2] <= point[4] else np.array([-point[0], *point[3:], *point[1:3]])
