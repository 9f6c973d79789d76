"""What a simulation will cost, worked out before it starts."""

import math
from dataclasses import dataclass

import numpy as np

from reliadash.cache import remembered
from reliadash.distributions import Distribution
from reliadash.errors import InputError
from reliadash.plant.model import Plant, Subsystem
from reliadash.plant.simulation.ageing import has_age
from reliadash.plant.simulation.histories import PlantLife, duration_of, equip, goes_in_rounds, has_independent_units
from reliadash.plant.simulation.outages import Clock

_QUANTILES = (np.arange(400) + 0.5) / 400
_MOST_ITEMS_IN_A_HISTORY = 5e6
_MOST_STEPS_IN_A_HISTORY = 2e5
# Whole-array work is quickest on batches that fit the processor's cache; stepping needs wide ones to repay each step.
_BATCH_ITEMS, _STEPPED_BATCH_ITEMS = 1e5, 3e6
_MANY_ROUNDS = 100
# Rough costs on one core, used only to turn down a request.
_SECONDS_PER_ITEM, _SECONDS_PER_EVENT, _SECONDS_PER_STEP = 8e-8, 1e-7, 6e-5


@dataclass(frozen=True)
class Workload:
    mean_cycles: tuple[float, ...]  # in horizons: of a unit of each subsystem, or of the whole plant under renew
    batch: int  # histories that are held in memory together
    seconds_per_run: float
    seconds_per_batch: float

    def seconds(self, runs: int) -> float:
        return runs * self.seconds_per_run + math.ceil(runs / self.batch) * self.seconds_per_batch

    def runs_within(self, seconds: float) -> int:
        """A round number of histories that fit in that time."""
        each = self.seconds_per_run + self.seconds_per_batch / self.batch
        runs = max((seconds - self.seconds_per_batch) / each, 0)
        size = 10 ** int(math.log10(max(runs, 1)))
        return int(runs // size * size)


@remembered
def workload(plant: Plant, horizon: float, periods: int) -> Workload:
    """Raises InputError where even one history would be too long."""
    parts = plant.subsystems
    lives = [duration_of(part.life, part.failure_rate) for part in parts]
    mean_cycles = tuple(
        _mean_life(part, life, horizon)
        + _mean_within(duration_of(part.repair, part.repair_rate), horizon)
        + min(part.unseen_time / horizon, 1)
        for part, life in zip(parts, lives, strict=True)
    )
    units = np.array([part.units for part in parts])
    renew = plant.policy == "renew"
    stepped = np.array([part.spares > 0 if renew else not has_independent_units(part) for part in parts])
    failing = [_chance_of_failing(part, life, horizon) for part, life in zip(parts, lives, strict=True)]
    failures = units * np.array(failing) / np.array(mean_cycles)
    in_rounds = np.array([not renew and goes_in_rounds(*pair) for pair in zip(parts, mean_cycles, strict=True)])
    rounds = float((failures / units)[in_rounds].sum())
    steps = 2 * float(failures[stepped].sum())
    items = float(failures.sum() + units[~in_rounds].sum()) + 3 * periods
    if renew:
        cycle, steps = _pilot(plant, horizon, steps)
        mean_cycles = (cycle,)
        items = (1 + 1 / cycle) * (float(units[stepped].sum()) + len(parts) + steps / 2) + 3 * periods
    _check_history(max(items / _MOST_ITEMS_IN_A_HISTORY, (steps + rounds) / _MOST_STEPS_IN_A_HISTORY), horizon)
    events = steps * (1 + 1 / mean_cycles[0] if renew else 1) * (1 + math.sqrt(units[stepped].max(initial=0)) / 25)
    return Workload(
        mean_cycles=mean_cycles,
        batch=max(int((_STEPPED_BATCH_ITEMS if stepped.any() or rounds > _MANY_ROUNDS else _BATCH_ITEMS) / items), 1),
        seconds_per_run=items * _SECONDS_PER_ITEM + events * _SECONDS_PER_EVENT,
        seconds_per_batch=(steps + rounds) * _SECONDS_PER_STEP * (3 if renew else 1) + 2e-4 * len(parts),
    )


def _added_hazard(part: Subsystem, life: Distribution, horizon: float) -> float:
    return float(life.cumulative_hazard(part.age + horizon) - life.cumulative_hazard(part.age))


def _chance_of_failing(part: Subsystem, life: Distribution | None, horizon: float) -> float:
    return -math.expm1(-_added_hazard(part, life, horizon)) if life else 0.0


def _mean_life(part: Subsystem, life: Distribution | None, horizon: float) -> float:
    """In horizons. A unit that keeps its age fails as often as its cumulative hazard grows."""
    if life and has_age(part) and part.repair_to == "as_before":
        return 1 / min(max(_added_hazard(part, life, horizon), 1), 1e100)
    return _mean_within(life, horizon)


def _mean_within(source: Distribution | None, horizon: float) -> float:
    """The mean of a duration cut off at the horizon, in horizons."""
    return max(float(np.clip(source.ppf(_QUANTILES), 0, horizon).mean()) / horizon, 1e-100) if source else 1.0


def _pilot(plant: Plant, horizon: float, most_steps: float) -> tuple[float, float]:
    """The mean length of a cycle under renew, and the steps in one, from a small trial."""
    trial = 32
    # A trial over part of a very long horizon is as good, if the plant fails within that part.
    share = min(1.0, 5000 / max(most_steps, 1))
    rng = np.random.default_rng(0)
    life = PlantLife(equip(plant, horizon * share, rng))
    lives = np.minimum(life.draw(np.arange(trial), 1), 1)
    if share < 1 and (lives == 1).mean() > 0.5:
        return 1.0, most_steps
    restorations = np.minimum(Clock(duration_of(plant.restoration_law), horizon, rng).draw(np.arange(trial)), 1)
    cycle = float(np.minimum(lives * share + restorations, 1).mean())
    return max(cycle, 1e-100), 2 * len(life.failure_times) / trial


def _check_history(excess: float, horizon: float) -> None:
    if excess > 1:
        raise InputError(
            "One history of this plant holds too many failures to simulate. "
            f"Shorten the horizon to about {horizon / excess / 2:.1g} or less."
        )
