"""Smooth functions of time as piecewise polynomials, which integrate to about twelve figures."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray

from reliadash.distributions.logspace import Array

ORDER = 16
_NODES, _WEIGHTS = legendre.leggauss(ORDER)
_TO_COEFFICIENTS = (np.arange(ORDER) + 0.5)[:, None] * legendre.legvander(_NODES, ORDER - 1).T * _WEIGHTS
_TO_INTEGRAL = legendre.legint(np.eye(ORDER), lbnd=-1)
_TOLERANCE = 1e-10
_MOST_SPLITS = 24
_MOST_PANELS = 2000


@dataclass(frozen=True)
class Panels:
    """Several functions on [0, edges[-1]], zero beyond it. Results have a row per time and a column per function."""

    edges: Array
    coefficients: Array  # of Legendre polynomials: panel, degree, function

    @classmethod
    def of(cls, functions: Callable[[Array], Array], edges: Array) -> "Panels":
        """Approximate `functions`, halving each panel until its error is small beside the integral so far."""
        coefficients = _expand(functions, edges[:-1], edges[1:])
        for _ in range(_MOST_SPLITS):
            widths = np.diff(edges)[:, None]
            so_far = np.cumsum(np.abs(coefficients[:, 0]) * widths, axis=0)
            error = np.abs(coefficients[:, -2:]).max(axis=1) * widths
            rough = (error > _TOLERANCE * (so_far + 1e-9 * so_far[-1]) + 1e-280).any(axis=1)
            if not rough.any() or len(edges) > _MOST_PANELS:
                break
            edges = np.sort(np.concatenate([edges, (edges[:-1][rough] + edges[1:][rough]) / 2]))
            halves = np.repeat(rough, 1 + rough)
            coefficients = np.repeat(coefficients, 1 + rough, axis=0)
            coefficients[halves] = _expand(functions, edges[:-1][halves], edges[1:][halves])
        return cls(edges, coefficients)

    def __call__(self, times: Array) -> Array:
        panel, position = self._locate(times)
        values = _combine(legendre.legvander(position, ORDER - 1), self.coefficients[panel])
        return np.where((times <= self.edges[-1])[:, None], values, 0.0)

    def integral(self, times: Array) -> Array:
        """The integrals from 0 to each time."""
        panel, position = self._locate(times)
        widths = np.diff(self.edges)[:, None]
        whole = self.coefficients[:, 0] * widths
        before = np.vstack([np.zeros_like(whole[:1]), np.cumsum(whole, axis=0)])
        part = _combine(legendre.legvander(position, ORDER) @ _TO_INTEGRAL, self.coefficients[panel])
        return np.where((times > 0)[:, None], before[panel] + part * widths[panel] / 2, 0.0)

    def total(self) -> Array:
        return np.diff(self.edges) @ self.coefficients[:, 0]

    def _locate(self, times: Array) -> tuple[NDArray[np.intp], Array]:
        times = np.minimum(times, self.edges[-1])
        panel = np.maximum(np.searchsorted(self.edges, times) - 1, 0)
        left, right = self.edges[panel], self.edges[panel + 1]
        return panel, 2 * (times - left) / (right - left) - 1


def octaves(shortest: float, end: float, also: ArrayLike = ()) -> Array:
    """Edges from 0 to `end` that double in width, for functions whose quickest change takes `shortest`."""
    count = math.ceil(math.log2(end) - math.log2(shortest)) if shortest < end else 0
    edges = np.concatenate([[0.0], np.ldexp(end, np.arange(-count, 1)), np.asarray(also, dtype=float)])
    return np.unique(edges[(edges >= 0) & (edges <= end)])


def quadrature(edges: Array) -> tuple[Array, Array]:
    """Gauss nodes and weights over all the panels between `edges`."""
    return _nodes(edges[:-1], edges[1:]), np.outer(np.diff(edges) / 2, _WEIGHTS).ravel()


def _nodes(left: Array, right: Array) -> Array:
    return (left[:, None] + np.outer(right - left, (_NODES + 1) / 2)).ravel()


def _expand(functions: Callable[[Array], Array], left: Array, right: Array) -> Array:
    return _TO_COEFFICIENTS @ functions(_nodes(left, right)).reshape(len(left), ORDER, -1)


def _combine(basis: Array, coefficients: Array) -> Array:
    return (basis[:, None, :] @ coefficients)[:, 0]
