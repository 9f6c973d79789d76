"""Units that have an age, keep it through a repair, or fail unseen; and large numbers of units that seldom fail.

A life is drawn on the scale of the cumulative hazard H. A unit of age a next fails where H has grown from H(a) by a
standard exponential amount, which holds for a first life and for a repair to "as before" alike.
"""

import numpy as np

from reliadash.distributions.logspace import Array
from reliadash.plant.model import Subsystem
from reliadash.plant.simulation.outages import NEVER, Clock, Lanes, Placed


def has_age(subsystem: Subsystem) -> bool:
    """Whether a life depends on more than its distribution. At a constant rate it never does."""
    return subsystem.life is not None and (subsystem.age > 0 or subsystem.repair_to == "as_before")


def seen_at(subsystem: Subsystem, failed: Array, horizon: float) -> Array:
    """When each fault is found. Times are in horizons."""
    if subsystem.inspect_every is None:
        return failed
    interval = subsystem.inspect_every / horizon
    return np.ceil(failed / interval) * interval


class UnitLives:
    """The lives, one after another, of a table of units with a row for each entry of `histories`."""

    def __init__(self, subsystem: Subsystem, life: Clock, histories: Lanes, is_new: Array) -> None:
        self._life, self._histories = life, histories
        self._keeps_age = has_age(subsystem) and subsystem.repair_to == "as_before"
        if not has_age(subsystem):
            self.first = life.draw(histories, subsystem.units)
            return
        ages = np.tile(np.where(is_new, 0.0, subsystem.age / life.horizon), len(histories))
        each = histories.repeat(subsystem.units)
        hazards = life.hazard_by(each, ages) + life.rng.standard_exponential(len(each))
        self._hazards, self._ages = (
            table.reshape(-1, subsystem.units) for table in (hazards, life.time_at(each, hazards))
        )
        self.first = np.clip(self._ages - ages.reshape(-1, subsystem.units), 0, NEVER)

    def after_repair(self, lanes: Lanes, units: Lanes) -> Array:
        if not self._keeps_age:
            return self._life.draw_one(self._histories[lanes])
        self._hazards[lanes, units] += self._life.rng.standard_exponential(len(lanes))
        before = self._ages[lanes, units]
        self._ages[lanes, units] = self._life.time_at(self._histories[lanes], self._hazards[lanes, units])
        return np.clip(self._ages[lanes, units] - before, 0, NEVER)


def outages_in_rounds(subsystem: Subsystem, runs: int, life: Clock, repair: Clock) -> Placed:
    """Of units that neither wait for a crew nor stand by: every first failure, then every second, and so on.

    Only the units that fail within the horizon are drawn, after a binomial count of them.
    """
    rng, everyone = life.rng, np.arange(runs)
    age = subsystem.age / life.horizon if has_age(subsystem) else 0.0
    used = life.hazard_by(everyone, age) if age else np.zeros(runs)
    chances = -np.expm1(np.minimum(used, 1e300) - life.hazard_by(everyone, age + 1))
    counts = rng.binomial(subsystem.units, chances.clip(0, 1))
    histories = everyone.repeat(counts)
    hazards = used.repeat(counts) - np.log1p(-chances.repeat(counts) * rng.random(len(histories)))
    ages = life.time_at(histories, hazards)
    failed = np.clip(ages - age, 0, 1)
    keeps_age, placed = has_age(subsystem) and subsystem.repair_to == "as_before", []
    while len(histories):
        back = seen_at(subsystem, failed, life.horizon) + repair.draw_one(histories)
        placed.append((failed + histories, np.minimum(back, 1) + histories))
        if keeps_age:
            hazards += rng.standard_exponential(len(histories))
            before, ages = ages, life.time_at(histories, hazards)
            failed = back + (ages - before)
        else:
            failed = back + life.draw_one(histories)
        going = np.flatnonzero(failed < 1)
        histories, failed = histories[going], failed[going]
        if keeps_age:
            hazards, ages = hazards[going], ages[going]
    return placed
