"""The shape of a hazard, in a word."""

from typing import Literal

import numpy as np

from reliadash.distributions.base import Distribution

Shape = Literal["constant", "rising", "falling", "bathtub", "hump", "wave"]

DESCRIPTIONS: dict[Shape, str] = {
    "constant": "is constant: failures come at random, whatever the age",
    "rising": "rises with age: units wear out",
    "falling": "falls with age: weak units fail early",
    "bathtub": "is a bathtub: early failures, a quiet middle, then wear-out",
    "hump": "rises to a peak and then falls",
    "wave": "rises and falls more than once",
}


def hazard_shape(life: Distribution, start: float | None = None, end: float | None = None) -> Shape:
    """The shape between two times; by default, over the ages at which 99.8 % of the failures come."""
    total = float(life.cdf(np.inf))
    first = 1e-3 * total if start is None else float(life.cdf(start))
    last = 0.999 * total if end is None else min(float(life.cdf(end)), 0.999 * total)
    with np.errstate(all="ignore"):
        heights = np.log(life.hazard(life.ppf(first + (last - first) * np.sin(np.linspace(0, np.pi / 2, 400)) ** 2)))
    moves = _moves(heights[np.isfinite(heights)])
    shapes: dict[str, Shape] = {"": "constant", "+": "rising", "-": "falling", "-+": "bathtub", "+-": "hump"}
    return shapes.get(moves, "wave")


def _moves(heights: np.ndarray, least: float = 0.02) -> str:
    """Each rise or fall of more than `least`, as + or -."""
    moves = ""
    low = high = heights[0] if heights.size else 0.0
    for height in heights:
        low, high = min(low, height), max(high, height)
        if height - low > least and not moves.endswith("+"):
            moves, high = moves + "+", height
        elif high - height > least and not moves.endswith("-"):
            moves, low = moves + "-", height
    return moves
