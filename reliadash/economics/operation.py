"""How a plant is expected to run in each year of its life."""

from dataclasses import dataclass

import numpy as np

from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.plant.markov.availability import solve_steady_state, solve_transient
from reliadash.plant.markov.subsystem import relaxation_time
from reliadash.plant.model import Plant
from reliadash.units import HOURS_PER_YEAR

_QUICKLY = 0.15 * HOURS_PER_YEAR


@dataclass(frozen=True)
class YearlyOperation:
    """A row per subsystem and a column per year."""

    losses: Array  # the share of the year's possible output that it loses
    repairs: Array


@remembered
def operation(plant: Plant, years: int) -> YearlyOperation:
    """Exactly, from new: the first year is a little better than the rest, and a backlog of repairs builds up."""
    found = solve_transient(plant, np.arange(years + 1) * HOURS_PER_YEAR)
    return YearlyOperation(
        np.maximum(np.diff(found.lost_time), 0) / HOURS_PER_YEAR, np.maximum(np.diff(found.repairs), 0)
    )


def settles_quickly(plant: Plant) -> bool:
    """Whether the long run describes all but the first few weeks."""
    if plant.policy == "independent":
        return all(relaxation_time(part) < _QUICKLY for part in plant.subsystems)
    spared = (part for part in plant.subsystems if part.spares)
    return plant.mean_restoration < _QUICKLY and all(relaxation_time(part) < _QUICKLY for part in spared)


def steady_operation(plant: Plant) -> YearlyOperation:
    """The long run, as a single year."""
    found = solve_steady_state(plant)
    return YearlyOperation((found.loss * found.loss_shares)[:, None], (found.repairs * HOURS_PER_YEAR)[:, None])
