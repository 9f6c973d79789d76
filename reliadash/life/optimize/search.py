"""The best point of each family under a criterion: from several starts, on condensed data first."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from reliadash.distributions import FAMILIES, Distribution
from reliadash.distributions.logspace import Array
from reliadash.distributions.traits import Sketch
from reliadash.distributions.weibull import Weibull
from reliadash.life.likelihood import Likelihood
from reliadash.life.optimize.newton import Objective, maximize
from reliadash.life.result import Space

# Rows of parameters, in the sketch's unit of time -> a score to maximise, on the scale of a log-likelihood.
Criterion = Callable[[type[Distribution], Array], Array]

COARSE_BINS, FINE_BINS = 20, 160
_MOST_STARTS = 12
_ROUGH, _EXACT = 1e-3, 1e-9
# Parameters beyond this would overflow in another unit of time.
_LARGEST = 1e200


class Optimum(NamedTuple):
    point: Array
    value: float
    converged: bool
    spike: bool


def sketch_of(likelihood: Likelihood, like: Sketch | None = None) -> Sketch:
    """A Weibull through the data and the spread of its failures. `like` lends its Weibull instead."""
    times, weights = likelihood.failure_times
    # The nudge keeps a decile that falls exactly between two failures from depending on rounding.
    positions = np.searchsorted(np.cumsum(weights), (np.linspace(0, 1, 11) - 1e-9) * weights.sum())
    deciles, last = tuple(times[positions].tolist()), float(likelihood.times.max())
    if like is not None:
        return replace(like, deciles=deciles, last=last)
    blank = Sketch(likelihood.reference, 0.0, 1.0, deciles, last)
    spread = math.sqrt(np.average(np.log(times) ** 2, weights=weights))
    shapes = np.log([0.1, 0.3, 1, 3, 10, 1.28 / max(spread, 1e-6)])
    starts = np.array([(level, shape) for level in (-9, -6, -3, -1.5, -0.5) for shape in shapes])
    space = Space(Weibull, blank)
    objective = objective_in(space, likelihood)
    with np.errstate(all="ignore"):
        start = starts[objective(starts).argmax()]
        level, log_shape = maximize(objective, start[None], *space.box, _EXACT, 80).points[0]
    return replace(blank, level=float(level), shape=math.exp(log_shape))


def objective_in(space: Space, criterion: Criterion) -> Objective:
    """The criterion as a function of the coordinates."""
    smallest = np.array([1 / _LARGEST if p.domain == "positive" else -_LARGEST for p in space.family.declared])

    def objective(points: Array) -> Array:
        parameters = space.scaled_parameters(points)
        values = criterion(space.family, parameters)
        sound = (values < np.inf) & ((parameters > smallest) & (parameters < _LARGEST)).all(axis=1)
        return np.where(sound, values, -np.inf)

    return objective


@dataclass(frozen=True, eq=False)
class Search:
    """One criterion at three levels of detail. Optima are kept, since a family starts from those that it contains."""

    sketch: Sketch
    failure_times: Array
    coarse: Criterion
    fine: Criterion
    full: Criterion
    optima: dict[str, Optimum | None]

    def best(self, family: type[Distribution], near: Array | None = None) -> Optimum | None:
        """The optimum, or None if no start has a value. With `near`, only the summit nearest that point is sought."""
        if family.name not in self.optima:
            with np.errstate(all="ignore"):
                self.optima[family.name] = self._search(Space(family, self.sketch), near)
        return self.optima[family.name]

    def _search(self, space: Space, near: Array | None) -> Optimum | None:
        if near is not None and (nearest := self._finish(space, near)).value > -np.inf:
            return nearest
        family, coarse = space.family, objective_in(space, self.coarse)
        seeds = [
            np.clip(np.array(embed(self.sketch, *inner.point), dtype=float), *space.box)
            for name, embed in family.contains.items()
            if (inner := self.best(FAMILIES[name])) is not None
        ]
        starts = np.clip(family.starts(self.sketch), *space.box)
        starts = starts[np.argsort(-coarse(starts), kind="stable")[: _MOST_STARTS if starts.shape[1] > 2 else 2]]
        summits = maximize(coarse, np.array([*starts, *seeds]), *space.box, _ROUGH, 40)
        candidates = [self._finish(space, point) for point in self._contenders(space, summits.points, summits.values)]
        floor = max(objective_in(space, self.full)(np.array(seeds)), default=-np.inf) if seeds else -np.inf
        if all(candidate.value < floor - _EXACT for candidate in candidates):
            candidates += [self._finish(space, seed) for seed in seeds]
        if family.prefers_interior:
            interior = [c for c in candidates if not c.spike and c.converged and c.value > floor + _ROUGH]
            candidates = interior or candidates
        best = max(candidates, key=lambda candidate: candidate.value, default=None)
        return best if best is not None and best.value > -np.inf else None

    def _contenders(self, space: Space, points: Array, values: Array) -> Sequence[Array]:
        """The best rough summit, a distinct rival that finer data might put first, and the best that is no spike."""
        order = [index for index in np.argsort(-values, kind="stable") if values[index] > -np.inf]
        chosen = order[:1]
        if self.coarse is not self.full and order:
            margin = 0.05 + 1e-5 * abs(values[order[0]])
            chosen += [i for i in order if 3 * _ROUGH < values[order[0]] - values[i] < margin][:1]
        if space.family.prefers_interior:
            chosen += [i for i in order if not self._is_spike(space, points[i])][:1]
        return [points[index] for index in dict.fromkeys(chosen)]

    def _finish(self, space: Space, start: Array) -> Optimum:
        fine = objective_in(space, self.fine)
        (point,), (value,), (converged,) = maximize(fine, start[None], *space.box, _EXACT, 60)
        if self.full is not self.fine and value > -np.inf:
            point, value = _polish(space, fine, objective_in(space, self.full), point)
        point = space.family.in_order(point)
        return Optimum(point, float(value), bool(converged), self._is_spike(space, point))

    def _is_spike(self, space: Space, point: Array) -> bool:
        for axis, coordinate in zip(space.family.axes(self.sketch), point, strict=True):
            if axis.guard and abs(coordinate - getattr(axis, axis.guard)) < 1e-6:
                return True
        return space.family.collapsed(self.failure_times, *space.scaled_parameters(point[None])[0])


def _polish(space: Space, condensed: Objective, full: Objective, point: Array) -> tuple[Array, float]:
    """Move to the optimum of all the data, by climbing the condensed criterion tilted to have the same slope."""
    value, step = full(point[None])[0], 1e-4
    for _ in range(6):
        around = point + np.vstack([np.zeros(point.size), step * np.eye(point.size)])
        errors = np.r_[value, full(around[1:])] - condensed(around)
        tilt = np.nan_to_num((errors[1:] - errors[0]) / step, posinf=0, neginf=0)

        def tilted(points: Array, tilt: Array = tilt, origin: Array = point) -> Array:
            return condensed(points) + (points - origin) @ tilt

        box = np.maximum(space.box[0], point - 1), np.minimum(space.box[1], point + 1)
        (moved,), (hoped,), _ = maximize(tilted, point[None], *box, _EXACT, 10)
        if hoped + errors[0] - value < 1e-7 or (reached := full(moved[None])[0]) <= value:
            break
        point, value, gain = moved, reached, reached - value
        if gain < 1e-3:
            break
    return point, value
