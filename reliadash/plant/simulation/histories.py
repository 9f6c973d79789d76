"""A batch of plant histories under either policy, reduced to what happened in each period."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array
from reliadash.plant.distribution_spec import DistributionSpec, exponential
from reliadash.plant.markov.subsystem import mean_time_to_outage
from reliadash.plant.model import Plant, Subsystem
from reliadash.plant.simulation.ageing import has_age, outages_in_rounds
from reliadash.plant.simulation.outages import NEVER, Clock, Intervals, Lanes, cycles, independent_outages, place
from reliadash.plant.simulation.stepping import stands_by, step_through

_LOG_NOTHING = -50.0
_FEW_CYCLES = 0.25  # a cycle of this many horizons
_LOG_GRAIN = 2.0**-38  # logarithms on this grid add up without rounding, so full output comes back as exactly 1


class Periods(NamedTuple):
    """A row per history and a column per period."""

    unavailability: Array
    loss: Array
    failures: Array  # of units


@dataclass(frozen=True)
class Equipment:
    subsystem: Subsystem
    life: Clock
    repair: Clock


def duration_of(law: DistributionSpec | None, rate: float = 0.0) -> Distribution | None:
    """The distribution that the simulation draws from; None for something that never happens."""
    law = law or (exponential(rate) if rate else None)
    return law.distribution if law else None


def equip(plant: Plant, horizon: float, rng: np.random.Generator, stretches: Array | None = None) -> list[Equipment]:
    """`stretches` is indexed by subsystem, life or repair, and history."""
    equipment = []
    for index, part in enumerate(plant.subsystems):
        life, repair = (None, None) if stretches is None else stretches[index]
        equipment.append(
            Equipment(
                part,
                Clock(duration_of(part.life, part.failure_rate), horizon, rng, life),
                Clock(duration_of(part.repair, part.repair_rate), horizon, rng, repair),
            )
        )
    return equipment


def has_independent_units(subsystem: Subsystem) -> bool:
    return subsystem.crews >= subsystem.units and not stands_by(subsystem)


def goes_in_rounds(subsystem: Subsystem, mean_cycle: float) -> bool:
    """Units that fail often are quicker drawn many cycles at a time, if nothing links one cycle to the next."""
    is_linked = has_age(subsystem) or subsystem.inspect_every is not None
    return has_independent_units(subsystem) and (is_linked or mean_cycle > _FEW_CYCLES)


def independent_periods(equipment: list[Equipment], mean_cycles: tuple[float, ...], runs: int, periods: int) -> Periods:
    marks = np.arange(runs * periods + 1) / periods
    failures = np.zeros(runs * periods)
    down, stopped, reduced = [], [], []
    for item, mean_cycle in zip(equipment, mean_cycles, strict=True):
        part, outages = item.subsystem, _unit_outages(item, runs, mean_cycle)
        failures += np.diff(np.searchsorted(outages.starts, marks))
        if not part.impact:
            continue
        down.append(outages.overlapping(part.spares + 1))
        if (part.partial and part.needed > 1) or part.impact < 1:
            reduced.append(_log_output_changes(outages, _log_outputs(part)))
        else:
            stopped.append(down[-1])
    downtime = lost = Intervals.sorted_from(down).covered(marks)
    if reduced:
        lost = _lost_output(
            [*reduced, _log_output_changes(Intervals.sorted_from(stopped), np.array([0, _LOG_NOTHING]))], marks
        )
    return _by_history(downtime, lost, failures, periods)


def _unit_outages(item: Equipment, runs: int, mean_cycle: float) -> Intervals:
    if goes_in_rounds(item.subsystem, mean_cycle):
        return outages_in_rounds(item.subsystem, runs, item.life, item.repair)
    if has_independent_units(item.subsystem):
        return independent_outages(runs, item.subsystem.units, item.life, item.repair, mean_cycle)
    found = step_through(item.subsystem, np.arange(runs), item.life, item.repair, np.ones(runs))
    return Intervals.sorted_from([place(found.lanes, found.times[:, None], found.returns[:, None])])


def _log_outputs(part: Subsystem) -> Array:
    """With 0, 1, 2... units down."""
    short = np.maximum(np.arange(part.units + 1) - part.spares, 0)
    outputs = 1 - part.impact * (short / part.needed if part.partial else short > 0)
    return np.log(np.maximum(outputs, np.exp(_LOG_NOTHING)))


def _log_output_changes(outages: Intervals, log_outputs: Array) -> tuple[Array, Array]:
    """When the output changes and by how much, given its logarithm with 0, 1, 2... outages open."""
    times = np.concatenate(outages)
    order = times.argsort(kind="stable")
    open_count = np.cumsum(np.where(order < len(outages.starts), 1, -1))
    levels = np.round(log_outputs / _LOG_GRAIN) * _LOG_GRAIN
    return times[order], np.diff(levels.take(open_count, mode="clip"), prepend=0.0)


def _lost_output(changes: list[tuple[Array, Array]], marks: Array) -> Array:
    times, steps = (np.concatenate([[0.0], *column]) for column in zip(*changes, strict=True))
    order = times.argsort(kind="stable")
    times, loss = times[order], -np.expm1(np.cumsum(steps[order]))
    return np.diff(np.interp(marks, times, np.concatenate([[0.0], np.cumsum(loss[:-1] * np.diff(times))])))


class PlantLife:
    """Draws the time from new to the plant's first outage, and keeps the unit failures of its latest draw."""

    def __init__(self, equipment: list[Equipment]) -> None:
        # The likeliest to fail go first, so that the others need not be followed for long.
        self._equipment = sorted(equipment, key=lambda item: mean_time_to_outage(item.subsystem))
        self.lives = self.failure_times = np.empty(0)
        self.failure_cycles = np.empty(0, dtype=np.intp)

    def draw(self, histories: Lanes, count: int) -> Array:
        lanes = histories.repeat(count)
        lives = np.ones(len(lanes))
        failures = []
        for item in self._equipment:
            if item.subsystem.spares:
                failures.append(step_through(item.subsystem, lanes, item.life, item.repair, lives, True)[:2])
            else:
                np.minimum(lives, item.life.draw_least(lanes, item.subsystem.units), out=lives)
        # The failure that ends a life is counted here, whichever subsystem it was in.
        survived = [(cycle[time < lives[cycle]], time[time < lives[cycle]]) for cycle, time in failures]
        ended = np.flatnonzero(lives < 1)
        self.failure_cycles, self.failure_times = map(
            np.concatenate, zip((ended, lives[ended]), *survived, strict=True)
        )
        self.lives = np.where(lives < 1, lives, NEVER)
        return self.lives.reshape(len(histories), count).copy()


def renewed_periods(life: PlantLife, restoration: Clock, mean_cycle: float, runs: int, periods: int) -> Periods:
    placed = []
    failures = np.zeros(runs * periods)
    for histories, failed, back in cycles(np.arange(runs), life, restoration, mean_cycle):
        placed.append(place(histories, failed, back))
        began = failed.ravel() - life.lives
        times = began[life.failure_cycles] + life.failure_times
        slots = histories[life.failure_cycles // failed.shape[1]] * periods + (times * periods).astype(int)
        failures += np.bincount(slots[times < 1], minlength=len(failures))
    downtime = Intervals.sorted_from(placed).covered(np.arange(runs * periods + 1) / periods)
    return _by_history(downtime, downtime, failures, periods)


def _by_history(downtime: Array, lost: Array, failures: Array, periods: int) -> Periods:
    shares = (np.clip(total * periods, 0, 1).reshape(-1, periods) for total in (downtime, lost))
    return Periods(next(shares), next(shares), failures.reshape(-1, periods))
