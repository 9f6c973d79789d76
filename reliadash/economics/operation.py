"""How a plant is expected to run in each year of its life."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from reliadash.distributions.logspace import Array
from reliadash.formatting import HOURS_PER_YEAR
from reliadash.system.availability import course, long_run
from reliadash.system.model import Plant
from reliadash.system.subsystem import relaxation_time

_QUICKLY = 0.15 * HOURS_PER_YEAR


@dataclass(frozen=True)
class Operation:
    """A row per subsystem and a column per year."""

    losses: Array  # the share of the year's possible output that it loses
    repairs: Array


@lru_cache(maxsize=256)
def operation(plant: Plant, years: int) -> Operation:
    """Exactly, from new: the first year is a little better than the rest, and a backlog of repairs builds up."""
    found = course(plant, np.arange(years + 1) * HOURS_PER_YEAR)
    return Operation(np.maximum(np.diff(found.lost_time), 0) / HOURS_PER_YEAR, np.maximum(np.diff(found.repairs), 0))


def settles_quickly(plant: Plant) -> bool:
    """Whether the long run describes all but the first few weeks."""
    if plant.policy == "independent":
        return all(relaxation_time(part) < _QUICKLY for part in plant.subsystems)
    spared = (part for part in plant.subsystems if part.spares)
    return plant.mean_restoration < _QUICKLY and all(relaxation_time(part) < _QUICKLY for part in spared)


def steady_operation(plant: Plant) -> Operation:
    """The long run, as a single year."""
    found = long_run(plant)
    return Operation((found.loss * found.loss_shares)[:, None], (found.repairs * HOURS_PER_YEAR)[:, None])
