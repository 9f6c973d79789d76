"""A column whose levels age differently, so that no one shape and no one ratio describes them."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliadash.errors import InputError
from reliadash.life.location_scale.standard import STANDARDS
from reliadash.life.regression.model import Condition, Regression, regress_design
from reliadash.life.regression.terms import Design, Term

SIGNIFICANT = 0.01
MOST_LEVELS = 16
_LEAST_RATIO = 1.3  # between the steepest and the flattest level
_LEAST_FREEDOM = 4


@dataclass(frozen=True, eq=False)
class ShapeSplit:
    """Each level's own regression on the other columns. A level with too few failures has none."""

    term: Term
    parts: dict[float | str, Regression]
    p_value: float

    def part_at(self, condition: Condition) -> tuple[Regression, dict[str, float | str]] | None:
        """The regression of the condition's level, and the rest of the condition."""
        part = self.parts.get(self.term.stated(self.term.value_of(condition[self.term.column])))
        return (part, {term.column: condition[term.column] for term in part.design.terms}) if part else None


def shape_split(regression: Regression) -> ShapeSplit | None:
    """The column whose levels differ most clearly in shape, if any do."""
    families = tuple(fit.family for fit in regression.fits)
    splits = (
        split_by(regression.design, at, families, regression.confidence) for at in range(len(regression.design.terms))
    )
    return min(filter(None, splits), key=lambda split: split.p_value, default=None)


def split_by(design: Design, at: int, families: tuple[str, ...], confidence: float) -> ShapeSplit | None:
    """None unless the shapes differ in each of the three families: a wrong family makes a test of spread too sure."""
    term, values = design.terms[at], design.values[at]
    if np.unique(values[:1000]).size > MOST_LEVELS or (levels := np.unique(values)).size > MOST_LEVELS:
        return None
    failing = [
        level for level in levels if design.data.counts @ (design.data.failed & (values == level)) > _LEAST_FREEDOM
    ]
    designs = {term.stated(level): design.part(values == level, without=at) for level in failing}
    designs = {level: each for level, each in designs.items() if each.data.failures - len(each.names) >= _LEAST_FREEDOM}
    p_value = 0.0
    for family in STANDARDS:
        p_value = max(p_value, _same_shape(list(_fitted(designs, (family,), confidence).values())))
        if p_value >= SIGNIFICANT:
            return None
    return ShapeSplit(term, _fitted(designs, families, confidence), p_value)


def _fitted(
    designs: dict[float | str, Design], families: tuple[str, ...], confidence: float
) -> dict[float | str, Regression]:
    parts = {}
    for level, design in designs.items():
        with suppress(InputError):
            parts[level] = regress_design(design, families, confidence)
    return parts


def _same_shape(parts: list[Regression]) -> float:
    """Cochran's test on the levels' ln sigma, each corrected for few failures as a normal sample's is."""
    if len(parts) < 2:
        return 1.0
    inflation = np.array([part.design.data.failures / part.freedom for part in parts])
    logs = np.log([part.sigma for part in parts]) + np.log(inflation) / 2
    weights = 1 / (inflation * [part.fits[0].covariance[-1, -1] for part in parts])
    if np.ptp(logs) < math.log(_LEAST_RATIO):
        return 1.0
    return float(special.chdtrc(len(parts) - 1, weights @ (logs - np.average(logs, weights=weights)) ** 2))
