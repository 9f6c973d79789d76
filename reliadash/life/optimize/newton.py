"""Newton's method in a box, from many starts at once.

SciPy's optimisers call their function once for each point. Here every difference and every trial step of every start
goes through one array operation, which is what makes a multi-start search of twenty families quick.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliadash.cache import remembered
from reliadash.distributions.logspace import Array

Objective = Callable[[Array], Array]  # rows of coordinates -> values, with -inf where there is none

# The trial steps: a cap on each direction's move as a multiple of the trust radius, and a stretch for long moves,
# which hurries a search that is heading for a limit of its family.
_CAPS = np.array([1.0, 3.0, 0.3, 0.06])[:, None]
_STRETCHES = np.array([1.0, 3.0, 1.0, 1.0])[:, None]
_FIRST_DIFFERENCE = 3e-4


class OptimizeResult(NamedTuple):
    points: Array
    values: Array
    converged: np.ndarray


@remembered
def _stencil(size: int) -> tuple[Array, np.ndarray, np.ndarray]:
    first, second = np.triu_indices(size, 1)
    moves = np.concatenate([np.eye(size), np.eye(size)[first] + np.eye(size)[second]])
    return np.concatenate([moves, -moves]), first, second


def derivatives(objective: Objective, points: Array, values: Array, steps: Array) -> tuple[Array, Array]:
    """Gradients and information matrices (minus the Hessians) by central differences."""
    count, size = points.shape
    moves, first, second = _stencil(size)
    around = objective((points[:, None] + moves * steps[:, None]).reshape(-1, size)).reshape(count, 2, -1)
    drops = 2 * values[:, None] - around[:, 0] - around[:, 1]
    information = np.empty((count, size, size))
    information[:, first, second] = information[:, second, first] = (
        drops[:, size:] - drops[:, first] - drops[:, second]
    ) / 2
    information.reshape(count, -1)[:, :: size + 1] = drops[:, :size]
    return (around[:, 0, :size] - around[:, 1, :size]) / (2 * steps), information / (steps[:, None] * steps[..., None])


def difference_steps(information: Array, values: Array) -> Array:
    """Steps that change the objective by the same small share in each coordinate, however steep or flat it is."""
    curvature = np.abs(np.diagonal(information, axis1=1, axis2=2)) / (1 + np.abs(values[:, None]))
    return np.minimum(np.maximum(_FIRST_DIFFERENCE / np.sqrt(curvature + 1e-300), 1e-7), 0.02)


def information_at(objective: Objective, point: Array) -> Array:
    points = point[None]
    values = objective(points)
    rough = derivatives(objective, points, values, np.full(points.shape, _FIRST_DIFFERENCE))[1]
    return derivatives(objective, points, values, difference_steps(np.nan_to_num(rough), values))[1][0]


def maximize(
    objective: Objective, starts: Array, low: Array, high: Array, tolerance: float, rounds: int
) -> OptimizeResult:
    """Climb from each start until less than `tolerance` is left to gain. A start that cannot win is abandoned."""
    points = np.minimum(np.maximum(starts, low), high)
    values = objective(points)
    count, size = points.shape
    radii, steps = np.ones(count), np.full(points.shape, _FIRST_DIFFERENCE)
    pace, converged = np.ones(count), np.zeros(count, dtype=bool)
    live = np.flatnonzero(values > -np.inf)
    for done in range(rounds):
        if not live.size:
            break
        here, height = points[live], values[live]
        gradient, information = derivatives(objective, here, height, steps[live])
        sound = np.isfinite(information).all(axis=(1, 2))
        gradient[~sound], information[~sound] = 0.0, np.eye(size) * 1e12
        steps[live] = difference_steps(information, height)
        moves, promised = _trial_moves(gradient, information, here <= low, here >= high, radii[live])
        trials = np.minimum(np.maximum(here[:, None] + moves, low), high)
        heights = objective(trials.reshape(-1, size)).reshape(live.size, -1)
        best, rows = heights.argmax(axis=1), np.arange(live.size)
        gain = np.maximum(heights[rows, best] - height, 0)
        better = gain > 0
        points[live[better]], values[live] = trials[rows, best][better], np.maximum(heights[rows, best], height)
        radii[live] = np.minimum(radii[live] * np.where(better, _CAPS[best, 0], 0.02), 2.0)
        pace[live] = pace[live] / 3 + gain

        enough = tolerance + 1e-14 * np.abs(height)
        converged[live] = sound & (promised < enough)
        going = ~converged[live] & (pace[live] > enough / 10) & (radii[live] > 1e-9)
        if count > 1 and done >= 2:
            going &= values.max() - values[live] < 30 * np.minimum(promised, 3 * pace[live])
            going &= ~_follows_another(points, values, live)
        live = live[going]
    return OptimizeResult(points, values, converged)


def _trial_moves(
    gradient: Array, information: Array, at_low: np.ndarray, at_high: np.ndarray, radii: Array
) -> tuple[Array, Array]:
    """Newton's step, capped along each principal direction, and the gain that it promises."""
    blocked = (at_low & (gradient <= 0)) | (at_high & (gradient >= 0))
    if blocked.any():
        gradient = gradient * ~blocked
        information = np.where(blocked[:, None] | blocked[..., None], np.eye(gradient.shape[1]), information)
    curvatures, directions = np.linalg.eigh(information)
    slopes = (gradient[:, None] @ directions)[:, 0]
    lengths = np.abs(slopes) / np.maximum(np.abs(curvatures), 1e-300)
    # Where the surface bends upward there is no summit to aim at, even with no slope.
    lengths = np.where(curvatures < 0, np.maximum(lengths, 0.5), lengths)
    modest = np.minimum(lengths, 1.0)
    promised = (modest * (np.abs(slopes) - curvatures * modest / 2)).sum(axis=1)
    stretched = lengths[:, None] * np.where(lengths[:, None] > 0.3, _STRETCHES, 1.0)
    caps = _CAPS * np.minimum(radii, 2 * lengths.max(axis=1))[:, None, None]
    return np.copysign(np.minimum(stretched, caps), slopes[:, None]) @ directions.transpose(0, 2, 1), promised


def _follows_another(points: Array, values: Array, live: np.ndarray) -> np.ndarray:
    close = np.abs(points[live, None] - points).max(axis=2) < 0.15
    return (close & (values > values[live, None])).any(axis=1)
