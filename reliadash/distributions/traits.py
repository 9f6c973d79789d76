"""What a family declares about itself: its parameters, its probability paper, and where a fit should look."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from reliadash.distributions.logspace import Array

_DOMAINS: dict[str, tuple[str, Callable[[float], bool]]] = {
    "positive": ("a number above 0", lambda value: value > 0),
    "non-negative": ("0 or more", lambda value: value >= 0),
    "fraction": ("above 0 and at most 1", lambda value: 0 < value <= 1),
    "real": ("a finite number", lambda value: True),
}


@dataclass(frozen=True)
class Parameter:
    name: str
    meaning: str
    typical: float
    time_power: int = 0  # 1 for a time, -1 for a rate
    domain: Literal["positive", "non-negative", "fraction", "real"] = "positive"

    @property
    def requirement(self) -> str:
        return _DOMAINS[self.domain][0]

    def admits(self, value: float) -> bool:
        return math.isfinite(value) and _DOMAINS[self.domain][1](value)


@dataclass(frozen=True)
class Paper:
    """Axes on which a family is a straight line: time or its log, against a height that depends on the level."""

    log_time: bool
    height: Callable[[Array], Array]


WEIBULL_PAPER = Paper(log_time=True, height=lambda level: level)


@dataclass(frozen=True)
class Sketch:
    """A rough picture of the data, in units of a typical failure time, from which a search starts."""

    reference: float  # that typical time, in the data's own unit
    level: float  # of a Weibull through the data, at time 1
    shape: float  # of that Weibull
    deciles: tuple[float, ...]  # of the failure times, from the first to the last
    last: float  # the largest time of any kind


@dataclass(frozen=True)
class Axis:
    """One scale-free coordinate of a search. A `guard` is an end that holds the fit off an infinite likelihood."""

    low: float
    high: float
    starts: tuple[float, ...]
    guard: Literal["low", "high"] | None = None
    governs: str | None = None  # the one parameter to name when the data leave this coordinate open


def log_axis(low: float, high: float, *starts: float, **traits: Any) -> Axis:
    """An axis for the log of a positive quantity, given in the quantity's own terms."""
    return Axis(math.log(low), math.log(high), tuple(math.log(start) for start in starts), **traits)


def level_axis(sketch: Sketch) -> Axis:
    """The level at time 1. The data fix it whatever the shape, so it makes a better coordinate than a scale."""
    return Axis(-60.0, 15.0, (sketch.level,))


def slope_axis(sketch: Sketch, *multiples: float) -> Axis:
    """The log of a slope on probability paper, started at multiples of the Weibull's."""
    return log_axis(1e-3, 1e7, *(sketch.shape * multiple for multiple in multiples or (1.0,)))
