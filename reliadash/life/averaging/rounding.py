"""Ages that were recorded coarsely, as the intervals that they may stand for.

A file seldom says whether "3 years" was rounded up, down or to the nearest. Taken as exact, any of the three empties
the first months of failures, and that passes for wear-out.
"""

from dataclasses import dataclass, replace

import numpy as np

from reliadash.distributions.logspace import Array
from reliadash.life.data import LifeData

# Where in its step a recorded age lies: 1 if it was rounded up, and 0 if it counts the steps completed.
_UP, _NEAREST, _DOWN = 1.0, 0.5, 0.0
_TIED = 0.8  # distinct ages for each failure
_HEAVILY_TIED = 0.25
_FINE = 50  # steps in the median age, beyond which rounding moves the shape by a few percent at most
_RULED_OUT = 3.0  # of log-likelihood


@dataclass(frozen=True, eq=False)
class Rounding:
    """Each reading has the data's own rows. `step` is None where the ages are those of uneven inspections.

    The likelihoods of the `readings` can be compared. `on_anniversaries` is the first of them with the survivors' ages
    taken as exact, as they are when units are inspected on each anniversary; its likelihood cannot.
    """

    step: float | None
    readings: tuple[LifeData, ...]
    on_anniversaries: LifeData | None = None

    def plausible(self, log_likelihoods: list[float], can_judge: bool = True) -> list[LifeData]:
        """The readings that the data do not rule out, the likeliest first."""
        heights = np.array(log_likelihoods)
        floor = heights.max() - _RULED_OUT if can_judge else -np.inf
        kept = [at for at in np.argsort(-heights, kind="stable") if heights[at] >= floor]
        also = [self.on_anniversaries] if self.on_anniversaries and 0 in kept else []
        return [*(self.readings[at] for at in kept), *also]


def rounding_of(data: LifeData) -> Rounding | None:
    """None where the ages are fine enough to be taken as exact. A log's lives lie between dates, and have no bias."""
    exact = data.lower == data.upper
    if data.assets is not None or not exact.any():
        return None
    ages, which = np.unique(data.lower[exact], return_inverse=True)
    if not 1 < ages.size <= _TIED * data.counts[exact].sum():
        return None
    # A failure that was recorded at 0 is held as one before the shortest time.
    at_zero = (data.lower == 0) & (data.upper <= ages[0])
    if data.counts[data.failed & ~exact & ~at_zero].sum() > data.failures / 2:
        return None
    shares = np.cumsum(np.bincount(which, data.counts[exact])) / data.counts[exact].sum()
    median, step = ages[np.searchsorted(shares, 0.5)], float(np.diff(ages).min())
    is_even = bool(_are_multiples(ages - ages[0], step).all() and _are_multiples(2 * ages[:1], step)[0])
    busy = max(int(np.searchsorted(shares, 0.75)), 1)
    if ages.size <= _HEAVILY_TIED * data.failures and not (is_even and ages[busy] - ages[0] < 1.4 * busy * step):
        since = np.r_[0.0, ages][np.searchsorted(ages, np.where(exact, data.lower, 0.0))]
        if median > _FINE * np.median(np.diff(ages)) or ages[0] > 3 * np.diff(ages).max():
            return None
        return Rounding(None, (_with(data, exact & (data.entry < data.upper), since, data.upper, data.entry),))
    if not is_even or median > _FINE * step:
        return None
    return _on_grid(data, step, exact | at_zero, np.where(at_zero, 0.0, data.lower))


def _on_grid(data: LifeData, step: float, rounded: Array, recorded: Array) -> Rounding:
    alive = data.lower[~data.failed]
    is_staggered = np.unique(alive).size > 2 and bool(_are_multiples(alive, step).all())
    # Survivors of one or two ages mark the end of a test, which is exact, and which no failure came after.
    stop = alive.max() if alive.size and not is_staggered and alive.max() >= recorded[rounded].max() else np.inf
    places = [_NEAREST]
    if _are_multiples(recorded[rounded], step).all():  # and are not the middles of their steps
        places = [_UP] * bool(recorded[rounded].min() > 0) + places + [_DOWN] * bool(recorded[rounded].max() < stop)

    def reading(place: float, moves_survivors: bool) -> LifeData:
        start, end = np.maximum(recorded - place * step, 0.0), np.minimum(recorded + (1 - place) * step, stop)
        lower, entry = data.lower, data.entry
        if moves_survivors:
            lower = np.where(data.failed, lower, (start + end) / 2)
        if data.has_entry and (moves_survivors or place < _UP or (entry >= end)[rounded].any()):
            entry = np.where((entry > 0) & _are_multiples(entry, step), entry + (0.5 - place) * step, entry)
            entry = np.minimum(entry, np.where(rounded, (start + end) / 2, lower))
        return _with(replace(data, lower=lower), rounded, start, end, entry)

    on_anniversaries = reading(_UP, False) if is_staggered and places[0] == _UP else None
    return Rounding(step, tuple(reading(place, is_staggered) for place in places), on_anniversaries)


def _with(data: LifeData, rows: Array, start: Array, end: Array, entry: Array) -> LifeData:
    lower = np.maximum(np.where(rows, start, data.lower), entry)
    return replace(data, lower=lower, upper=np.where(rows, end, data.upper), entry=entry)


def _are_multiples(values: Array, step: float) -> Array:
    return np.abs(values / step - np.round(values / step)) < 1e-6
