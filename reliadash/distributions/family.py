"""What a family supplies. Every function here broadcasts over times and over parameters alike."""

import itertools
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np

from reliadash.distributions.logspace import Array
from reliadash.distributions.traits import WEIBULL_PAPER, Axis, Paper, Parameter, Sketch

Embedding = Callable[..., tuple[Any, ...]]


class Family:
    """Functions take the parameters in their declared order, and may assume a finite time above the support's start."""

    name: ClassVar[str]
    label: ClassVar[str]
    formula: ClassVar[str]  # LaTeX
    use: ClassVar[str]  # one line on what it describes
    declared: ClassVar[tuple[Parameter, ...]]
    presets: ClassVar[dict[str, tuple[float, ...]]] = {}  # with a product given as its factors
    factors: ClassVar[dict[str, tuple[str, str]]] = {}  # parameters that may also be given as a product
    paper: ClassVar[Paper | None] = None  # None where the paper depends on the fitted shape
    earliest: ClassVar[float] = 0.0

    # (x, *parameters) -> ln H(x), ln h(x)
    levels: ClassVar[Callable[..., tuple[Array, Array]]]
    # (ln H, *parameters) -> x
    time_at: ClassVar[Callable[..., Array]]
    # (order, *parameters) -> the raw moment, where there is a closed form
    closed_moment: ClassVar[Callable[..., Array] | None] = None
    # (*parameters) -> the order from which moments are infinite
    tail_index: ClassVar[Callable[..., Any]] = staticmethod(lambda *parameters: np.inf)

    # (sketch) -> the coordinates that a fit searches
    axes: ClassVar[Callable[..., tuple[Axis, ...]]]
    # (sketch, *coordinates) -> parameters, in the sketch's unit of time
    from_search: ClassVar[Callable[..., tuple[Array, ...]]]
    # family name -> (sketch, *its coordinates) -> ours. Starting there too, we never fit worse than it does.
    contains: ClassVar[dict[str, Embedding]] = {}
    # What a fit that ends on a guard says, and whether a lesser interior maximum is taken instead.
    guard_note: ClassVar[str] = ""
    prefers_interior: ClassVar[bool] = False

    @classmethod
    def starts(cls, sketch: Sketch) -> Array:
        return np.array(list(itertools.product(*(axis.starts for axis in cls.axes(sketch)))))

    @staticmethod
    def collapsed(failure_times: Array, *parameters: float) -> bool:
        """Whether part of the density has narrowed onto a few of these distinct times."""
        return False

    @staticmethod
    def in_order(point: Array) -> Array:
        """The conventional one of several points that give the same distribution."""
        return point

    @classmethod
    def regression_paper(cls) -> Paper:
        return cls.paper or WEIBULL_PAPER
