"""The likelihood-ratio region: the parameters that fit nearly as well as the best.

A quantity's likelihood-ratio bounds are its extremes over this region, so one search serves every quantity.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import elementwise

from reliadash.distributions.logspace import Array
from reliadash.life.data import LifeData
from reliadash.life.likelihood import Likelihood
from reliadash.life.optimize.search import FINE_BINS, objective_in
from reliadash.life.result import Solution

_RAYS, _ROUNDS, _ELITE, _PROPOSALS = 360, 50, 10, 10


def region(data: LifeData, solution: Solution, deviance: float) -> Array:
    """Coordinates that outline where twice the drop in log-likelihood is `deviance`; for two, in order around it."""
    space, centre = solution.space, solution.point
    likelihood = Likelihood.of(data, space.sketch.reference).condensed(FINE_BINS)
    objective = objective_in(space, likelihood)
    assert solution.covariance is not None
    free = np.flatnonzero(np.diag(solution.covariance) > 0)
    if not free.size:
        return centre[None]
    whitening = np.zeros((free.size, centre.size))
    whitening[:, free] = np.linalg.cholesky(solution.covariance[np.ix_(free, free)]).T

    with np.errstate(all="ignore"):
        top = objective(centre[None])[0]

        def excess(points: Array) -> Array:
            """Negative inside. On this scale it is nearly straight along a ray."""
            return np.sqrt(np.clip(2 * (top - objective(points)), 0, 1e4) / deviance) - 1

        def along(reach: Array, ray: Array) -> Array:
            return np.clip(centre + reach[:, None] * rays[ray.astype(int)], *space.box)

        def features(points: Array) -> Array:
            parameters = space.scaled_parameters(points)
            times = np.r_[np.geomspace(0.5 * space.sketch.deciles[0], space.sketch.last, 7), 3 * space.sketch.last]
            levels = space.family.levels(times, *parameters.T[:, :, None])[0]
            return np.nan_to_num(np.hstack([np.log(np.abs(parameters)), levels]))

        rays = _directions(free.size) @ whitening * np.sqrt(deviance)
        edge = along(_crossings(lambda reach, ray: excess(along(reach, ray)), len(rays)), np.arange(len(rays)))
        return edge if free.size <= 2 else _pushed_out(edge, excess, features, space.box)


def _directions(size: int) -> Array:
    if size == 1:
        return np.array([[-1.0], [1.0]])
    if size == 2:
        angles = np.linspace(0, 2 * np.pi, _RAYS, endpoint=False)
        return np.column_stack([np.cos(angles), np.sin(angles)])
    scattered = np.random.default_rng(0).standard_normal((_RAYS, size))
    return scattered / np.linalg.norm(scattered, axis=1, keepdims=True)


def _crossings(excess: Callable[[Array, Array], Array], count: int) -> Array:
    """How far each ray goes before it leaves the region; very far, if it never does."""
    rays, inner, outer = np.arange(count, dtype=float), np.zeros(count), np.full(count, 1.25)
    inside = np.arange(count)
    for _ in range(16):
        inside = inside[excess(outer[inside], rays[inside]) < 0]
        if not inside.size:
            break
        inner[inside], outer[inside] = outer[inside], 2 * outer[inside]
    found = elementwise.find_root(excess, (inner, outer), args=(rays,), tolerances={"fatol": 1e-6, "xrtol": 1e-6})
    return np.where(found.success, found.x, inner)


def _pushed_out(
    points: Array, excess: Callable[[Array], Array], features: Callable[[Array], Array], box: tuple[Array, Array]
) -> Array:
    """With three or more parameters the region bends out of a ray's sight, so each extreme is followed by evolution."""
    rng, scores = np.random.default_rng(0), features(points)
    for _ in range(_ROUNDS):
        ordered = np.argsort(scores, axis=0)
        elite = np.concatenate([ordered[:_ELITE], ordered[: -_ELITE - 1 : -1]], axis=1).T
        one, other = np.take_along_axis(elite[None], rng.integers(_ELITE, size=(2, len(elite), _PROPOSALS)), axis=2)
        sizes = np.exp(rng.uniform(-1.5, 1.0, (len(elite), _PROPOSALS, 1)))
        leaders, others = points[elite[:, :1]], points[rng.integers(len(points), size=one.shape)]
        # A pull toward some other point steps back from the edge, which lets a move slide along it.
        moves = sizes * (leaders - points[one] + points[other] - points[one]) + sizes**4 * 0.002 * (others - leaders)
        proposals = np.clip((leaders + moves).reshape(-1, points.shape[1]), *box)
        accepted = proposals[excess(proposals) <= 0]
        points, scores = np.concatenate([points, accepted]), np.concatenate([scores, features(accepted)])
    ordered = np.argsort(scores, axis=0)
    kept = np.r_[ordered[:3].ravel(), ordered[-3:].ravel(), rng.integers(len(points), size=1000)]
    return points[np.unique(kept)]
