"""The parameters of one family that are plausible given the data, as an evenly spread sample.

For two parameters the sample follows the likelihood times a measure that is flat in log scale and log shape. For a
complete or Type II sample from a log-location-scale family, its quantiles are then exact confidence bounds.

References
----------
Lawless (2003), Statistical Models and Methods for Lifetime Data, 2nd ed., appendix E: conditional inference.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import interpolate, special

from reliadash.distributions.logspace import Array, softplus
from reliadash.life.likelihood import Likelihood, Points
from reliadash.life.optimize.newton import Objective
from reliadash.life.optimize.search import objective_in
from reliadash.life.result import Fit, Solution

Sampler = Callable[[int], Array]  # a count -> that many rows of parameters, the same every time

# With inspections or late entry the likelihood can stay level as the shape goes to 0, so shapes below this are
# discounted. Without that, the flat measure would put all its weight there.
LEAST_SHAPE = 0.25
# When most units survive, the exact upper bound on a B-life beyond the data is very far out, and averaging over
# families moves it further. The measure is multiplied by the shape to this power, times the share that survived.
_TILT = 0.6
_NORMAL_BELOW = 0.06  # standard errors, in log coordinates, at which the likelihood is as good as a normal's
_SLICES = 21
_OFFSETS = np.array([-12, -8, -5.5, -4, -3, -2.2, -1.5, -0.9, -0.4, 0, 0.4, 0.9, 1.5, 2.2, 3, 4, 5.5, 8])
_SCORES = np.linspace(-4, 4, 33)
_GOLDEN = (math.sqrt(5) - 1) / 2


def sampler(fit: Fit, likelihood: Likelihood, design_effect: float = 1.0, tilted: bool = True) -> Sampler:
    """For a maximum-likelihood fit whose coordinates are a level and a log shape.

    `design_effect` is how many of these lives are worth one independent life. Without `tilted`, the bounds are the
    exact ones however many units survived.
    """
    solution = fit.solution
    assert solution is not None
    assert solution.covariance is not None
    errors = np.sqrt(design_effect * np.diag(solution.covariance))
    if fit.status == "ok" and errors.max() < _NORMAL_BELOW:
        return normal_sampler(solution, design_effect)
    space = solution.space
    tilt = _TILT * likelihood.survived.weights.sum() / likelihood.units if tilted else 0.0
    log_likelihood = objective_in(space, _anchored(likelihood.in_units_of(space.sketch.reference)))

    def log_density(points: Array) -> Array:
        level, log_hazard = space.family.levels(np.ones(1), *space.scaled_parameters(points).T)
        # H / (t h) carries a flat measure on the log scale over to the level.
        measure = level - log_hazard - softplus(3 * (math.log(LEAST_SHAPE) - points[:, 1]))
        density = log_likelihood(points) / design_effect + measure + tilt * points[:, 1]
        return np.where(density < np.inf, density, -np.inf)

    with np.errstate(all="ignore"):
        table = _tabulate(log_density, solution, errors[1] if fit.status == "ok" else math.inf)
    return lambda count: space.parameters(table.points(count))


def _anchored(likelihood: Likelihood) -> Likelihood:
    """Where nearly all units enter late, one of the youngest is taken as watched from new.

    Otherwise the likelihood stays level as the scale goes to 0, with almost every unit failing before it could enter.
    """
    times, weights = likelihood.entered
    from_new = likelihood.units - weights.sum()
    if from_new >= likelihood.units / 4:
        return likelihood
    young = times[np.searchsorted(from_new + np.cumsum(weights), likelihood.units / 4)]
    survived = likelihood.survived
    return replace(likelihood, survived=Points(np.r_[young, survived.times], np.r_[1.0, survived.weights]))


def normal_sampler(solution: Solution, design_effect: float = 1.0) -> Sampler:
    """Normal in the search's coordinates, for any number of them."""
    assert solution.covariance is not None
    variances, axes = np.linalg.eigh(design_effect * solution.covariance)
    root = (axes * np.sqrt(variances.clip(0))).T
    space = solution.space
    return lambda count: space.parameters(np.clip(solution.point + normal_scores(count, len(root)) @ root, *space.box))


def normal_scores(count: int, size: int, seed: int = 0) -> Array:
    """`count` rows of `size` standard normal scores: a lattice for two, and a Latin hypercube for more."""
    strata = (np.arange(count) + 0.5) / count
    if size <= 2:
        shares = np.column_stack([(np.arange(count) * _GOLDEN + 0.5) % 1, strata])[:, -size:]
        return special.ndtri(shares.clip(0.25 / count, 1 - 0.25 / count))
    return np.random.default_rng(seed).permuted(np.tile(special.ndtri(strata), (size, 1)), axis=1).T


@dataclass(frozen=True, eq=False)
class _QuantileTable:
    """The quantiles of the log shape, and of the level in each slice of it, at `_SCORES`."""

    log_shapes: Array
    shape_quantiles: Array
    level_quantiles: Array

    def points(self, count: int) -> Array:
        level_scores, shape_scores = normal_scores(count, 2).clip(_SCORES[0], _SCORES[-1]).T
        log_shapes = np.interp(shape_scores, _SCORES, self.shape_quantiles).clip(*self.log_shapes[[0, -1]])
        levels = interpolate.interpn((self.log_shapes, _SCORES), self.level_quantiles, (log_shapes, level_scores))
        return np.column_stack([levels, log_shapes])


def _tabulate(log_density: Objective, solution: Solution, shape_error: float) -> _QuantileTable:
    """Slice by slice in the shape, so that a long, curved ridge is followed as well as a round summit."""
    (level, log_shape), (low, high) = solution.point, solution.space.box
    if shape_error < 0.3:
        ends = log_shape - 6.5 * shape_error, log_shape + 5 * shape_error
    else:
        wide = np.linspace(min(log_shape - 6, -3.0), max(log_shape, 0.0) + 4, 41).clip(low[1], high[1])
        _, widths, heights = _summits(log_density, np.full(wide.size, min(level, 1.0)), wide)
        masses = heights + np.log(widths)
        held = np.flatnonzero(masses >= masses.max() - 9)
        ends = wide[max(held[0] - 1, 0)], wide[min(held[-1] + 1, wide.size - 1)]
    log_shapes = np.linspace(*ends, _SLICES)
    centres, widths, _ = _summits(log_density, np.full(_SLICES, min(level, 1.0)), log_shapes)
    levels = centres[:, None] + widths[:, None] * _OFFSETS
    heights = log_density(np.column_stack([levels.ravel(), np.repeat(log_shapes, _OFFSETS.size)]))
    offsets, log_masses = _quantiles(_OFFSETS, heights.reshape(levels.shape))
    (shape_quantiles,), _ = _quantiles(log_shapes, (log_masses + np.log(widths))[None])
    return _QuantileTable(log_shapes, shape_quantiles, centres[:, None] + widths[:, None] * offsets)


def _summits(log_density: Objective, levels: Array, log_shapes: Array) -> tuple[Array, Array, Array]:
    """For each shape: the likeliest level, its standard error, and the log density there."""
    step, reach, last_move = 0.01, np.full(levels.size, 2.0), np.zeros(levels.size)
    for _ in range(30):
        points = np.column_stack([np.r_[levels - step, levels, levels + step], np.tile(log_shapes, 3)])
        below, heights, above = log_density(points).reshape(3, -1)
        curvatures = np.fmax((2 * heights - below - above) / step**2, 0.25)
        # Where the density has underflowed, the level is too high.
        moves = np.nan_to_num((above - below) / (2 * step) / curvatures, nan=-np.inf)
        reach = np.where(moves * last_move < 0, reach / 2, reach)
        last_move = moves.clip(-reach, reach)
        levels = (levels + last_move).clip(-60, 14)
        remaining = np.abs(last_move) * np.sqrt(curvatures)
        if not ((remaining > 0.2) & (heights + 3 * remaining**2 >= heights.max() - 25)).any():
            break
    return levels, 1 / np.sqrt(np.fmin(curvatures, 1e16)), heights


def _quantiles(nodes: Array, log_densities: Array) -> tuple[Array, Array]:
    """For each row of log densities at `nodes`: the quantiles at `_SCORES`, and the log of the whole mass."""
    peaks = np.fmax(log_densities.max(axis=1, keepdims=True), -1e300)
    fine = np.interp(np.linspace(0, nodes.size - 1, 8 * nodes.size), np.arange(nodes.size), nodes)
    relative = np.fmax(log_densities - peaks, -40.0)
    densities = np.exp(interpolate.PchipInterpolator(nodes, relative, axis=1)(fine))
    masses = np.cumsum((densities[:, 1:] + densities[:, :-1]) * np.diff(fine) / 2, axis=1)
    shares = np.column_stack([np.zeros(len(masses)), masses / masses[:, -1:]])
    quantiles = np.array([np.interp(special.ndtr(_SCORES), row, fine) for row in shares])
    return quantiles, peaks[:, 0] + np.log(masses[:, -1])
