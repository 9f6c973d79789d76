"""The renewal equation of a plant that is made new after each outage, for any restoration time.

It is solved in the Laplace domain, where it is a quotient with no subtraction, and brought back by a filtered
Fourier series along the Bromwich line. Times within a factor of two of each other share one series.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import erfc

from reliadash.distributions.logspace import Array
from reliadash.plant.panels import Panels, quadrature

_DAMPING = 12.0  # aliasing is exp(-2 * this) and rounding grows by exp(this)
_BLOCK = 128
_MOST_TERMS = 2048
_MOST_TERMS_FOR_RHYTHM = 8192
_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Cycle:
    """One life and one restoration. Both must be known up to twice the latest time that is asked for."""

    reliability: Panels  # columns: the reliability, then anything else that holds only during the life
    densities: Panels  # of the life's end, a column per cause
    restoration: Panels  # columns: the survival function of its length, and the distribution function


def solve_renewal(cycle: Cycle, times: Array) -> tuple[Array, Array]:
    """Values at `times`, and their integrals from 0.

    The columns are those of `cycle.reliability` in every life but the first, which the caller knows more exactly,
    and then the chance of being down for each cause.
    """
    columns = cycle.reliability.coefficients.shape[2] + cycle.densities.coefficients.shape[2]
    values, integrals = np.zeros((2, len(times), columns))
    pending = times > 0
    while pending.any():
        window = times[pending].max()
        chosen = pending & (times >= window / 2)
        values[chosen], integrals[chosen] = _invert(cycle, window, times[chosen] / window)
        pending &= ~chosen
    return np.maximum(values, 0), np.maximum(integrals, 0)


def _invert(cycle: Cycle, window: float, fractions: Array) -> tuple[Array, Array]:
    terms = _terms_for_rhythm(cycle, window)
    living = cycle.reliability.coefficients.shape[2]
    while True:
        points = _DAMPING + 1j * np.pi * np.arange(terms)  # the Laplace variable, with time counted in windows
        alive = _transform(cycle.reliability, window, terms)
        failing = _transform(cycle.densities, window, terms) * window
        unrestored, restored = _transform(cycle.restoration, window, terms).T
        down, reborn = failing * unrestored[:, None], failing.sum(axis=1) * points * restored
        transforms = np.hstack([alive * reborn[:, None], down]) / (points * (alive[:, 0] + down.sum(axis=1)))[:, None]
        waves = np.exp(np.outer(fractions, points))
        waves[:, 0] /= 2
        values, rougher = (((waves * _filter(terms, share)) @ transforms).real for share in (1.0, 0.75))
        change = np.abs((values - rougher)[:, living:].sum(axis=1)).max()
        if terms >= _MOST_TERMS or change <= _TOLERANCE * values[:, living:].sum(axis=1).max() + 1e-40:
            return values, window * ((waves * _filter(terms, 1.0) / points) @ transforms).real
        terms *= 2


def _filter(terms: int, share: float) -> Array:
    return erfc(11 * (np.arange(terms) / (share * terms) - 0.5)) / 2


def _terms_for_rhythm(cycle: Cycle, window: float) -> int:
    """Cycles of nearly equal length make the plant fail in rhythm, and the series must reach that frequency."""
    mean, variance = np.sum([_moments(part, window) for part in (cycle.reliability, cycle.restoration)], axis=0)
    spread = max(variance / mean**2, 1e-12)
    if mean > 0.3 or spread > 0.25 or spread / mean > 3:  # too few cycles, no rhythm, or one that has died away
        return _BLOCK
    return min(_BLOCK * math.ceil(0.5 + 8 / math.sqrt(mean * spread) / _BLOCK), _MOST_TERMS_FOR_RHYTHM)


def _moments(survival: Panels, window: float) -> tuple[float, float]:
    """The mean and the variance of a duration cut off at the window, counted in windows."""
    nodes, weights = quadrature(np.unique(np.minimum(survival.edges, window)))
    mass = survival(nodes)[:, 0] * weights / window
    mean = max(mass.sum(), 1e-150)
    return mean, float(2 * mass @ (nodes / window)) - mean**2


def _transform(functions: Panels, window: float, terms: int) -> NDArray[np.complex128]:
    """Laplace transforms at the points of the series, with time counted in windows."""
    areas = np.abs(functions.coefficients[:, 0]) * np.diff(functions.edges)[:, None]
    last = np.flatnonzero((areas > 1e-19 * areas.sum(axis=0)).any(axis=1)).max(initial=0)
    end = min(functions.edges[last + 1], 2 * window)
    two_waves = np.arange(0, end, 4 * window / terms)
    nodes, weights = quadrature(np.unique(np.concatenate([two_waves, np.minimum(functions.edges, end)])))
    fractions = nodes / window
    damped = functions(nodes) * (np.exp(-_DAMPING * fractions) * weights / window)[:, None]
    powers = np.vander(np.exp(-1j * np.pi * fractions), _BLOCK, increasing=True).T
    shifts = (np.exp(-1j * np.pi * first * fractions)[:, None] for first in range(0, terms, _BLOCK))
    return np.vstack([powers @ (damped * shift) for shift in shifts])
