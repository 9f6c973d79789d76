"""When units fail and come back, in many histories at once.

Time is counted in horizons, and history h occupies [h, h + 1] of one shared axis. Sorting that axis orders the
events of all the histories in a single call.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array
from reliadash.plant.simulation.sampling import sample

Lanes = NDArray[np.intp]
Placed = list[tuple[Array, Array]]  # starts and ends on the shared axis, in no order
NEVER = 4.0  # horizons; unlike infinity it can be subtracted
_FEW_RUNS = 64


class Intervals(NamedTuple):
    """Starts and ends, each sorted by itself: which end belongs to which start does not affect how many are open."""

    starts: Array
    ends: Array

    @classmethod
    def sorted_from(cls, parts: Sequence[tuple[Array, Array]]) -> "Intervals":
        pair = cls(*(np.concatenate([np.empty(0), *(part[side] for part in parts)]) for side in (0, 1)))
        for times in pair:
            # Merging is much quicker than sorting afresh where the times come in a few long ordered runs.
            times.sort(kind="stable" if np.count_nonzero(times[1:] < times[:-1]) < _FEW_RUNS else None)
        return pair

    def overlapping(self, depth: int) -> "Intervals":
        """When at least `depth` are open."""
        if depth == 1:
            return self
        starts, ends = self.starts[depth - 1 :], self.ends[: 1 - depth]
        real = starts < ends
        return Intervals(starts[real], ends[real])

    def covered(self, marks: Array) -> Array:
        """The time between each two marks during which any is open."""
        previous = np.concatenate([[0.0], self.ends])
        so_far = np.concatenate([[0.0], np.cumsum(self.ends - np.maximum(self.starts, previous[:-1]))])
        closed = np.searchsorted(self.ends, marks, side="right")
        opened = np.maximum(np.append(self.starts, np.inf)[closed], previous[closed])
        return np.maximum(np.diff(so_far[closed] + np.maximum(marks - opened, 0)), 0)


@dataclass(frozen=True)
class Clock:
    """Draws durations. `stretch` lengthens them by a factor for each history."""

    source: Distribution | None  # None never ends
    horizon: float
    rng: np.random.Generator
    stretch: Array | None = None

    def draw(self, histories: Lanes, count: int = 1) -> Array:
        """A row of `count` for each entry of `histories`."""
        shape = (len(histories), count)
        return self._counted(sample(self.source, shape, self.rng), histories) if self.source else np.full(shape, NEVER)

    def draw_one(self, histories: Lanes) -> Array:
        return self.draw(histories)[:, 0]

    def draw_least(self, histories: Lanes, among: int) -> Array:
        """The shortest of `among` durations, whose cumulative hazard is that many times one's own."""
        if self.source is None:
            return np.full(len(histories), NEVER)
        hazards = self.rng.standard_exponential((len(histories), 1)) / among
        return self._counted(self.source.at_cumulative_hazard(hazards), histories)[:, 0]

    def hazard_by(self, histories: Lanes, times: Array | float) -> Array:
        """The cumulative hazard of a duration at these times, in horizons."""
        if self.source is None:
            return np.zeros(len(histories))
        if self.stretch is not None:
            times = times / self.stretch[histories]
        return np.broadcast_to(self.source.cumulative_hazard(np.multiply(times, self.horizon)), len(histories))

    def time_at(self, histories: Lanes, hazards: Array) -> Array:
        """The reverse of `hazard_by`, which may lie far past the horizon."""
        if self.source is None:
            return np.full(len(histories), np.inf)
        with np.errstate(over="ignore"):
            if self.source.name == "exponential":  # the general way goes through logarithms
                times = hazards * (self.source.values[0] / self.horizon)
            else:
                times = np.maximum(self.source.at_cumulative_hazard(hazards), 0) / self.horizon
            return times if self.stretch is None else times * self.stretch[histories]

    def _counted(self, durations: Array, histories: Lanes) -> Array:
        with np.errstate(over="ignore"):
            durations *= 1 / self.horizon if self.stretch is None else self.stretch[histories, None] / self.horizon
        return np.clip(durations, 0, NEVER, out=durations)


class Draws(Protocol):
    def draw(self, histories: Lanes, count: int) -> Array: ...


def cycles(histories: Lanes, life: Draws, repair: Draws, mean_cycle: float) -> Iterator[tuple[Lanes, Array, Array]]:
    """Lives and repairs in turn until the horizon, for an independent item in each of `histories`.

    Yields the items that are still short of it, with a row of failure times and a row of return times for each.
    """
    reached: Array = np.zeros(len(histories))
    rounds = 0
    while len(histories):
        count = int((1 - reached.mean()) / mean_cycle) + 1 + rounds
        back, repairs = life.draw(histories, count), repair.draw(histories, count)
        back += repairs
        back[:, 0] += reached
        np.cumsum(back, axis=1, out=back)
        yield histories, back - repairs, back
        short = back[:, -1] < 1
        histories, reached = histories[short], back[short, -1]
        rounds += 1


def place(histories: Lanes, failed: Array, back: Array) -> tuple[Array, Array]:
    """The outages that begin within the horizon, on the shared axis."""
    within, offsets = failed < 1, 1.0 * histories[:, None]
    return (failed + offsets)[within], (np.minimum(back, 1) + offsets)[within]


def independent_outages(runs: int, units: int, life: Clock, repair: Clock, mean_cycle: float) -> Placed:
    """Of units that neither wait for a crew nor stand by."""
    return [place(*block) for block in cycles(np.tile(np.arange(runs), units), life, repair, mean_cycle)]
