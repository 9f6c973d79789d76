"""The time to a plant's first outage. Until then its subsystems are independent, so their hazards add."""

import math
from dataclasses import dataclass

import numpy as np

from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.plant.markov.subsystem import fastest_rate, mean_time_to_outage, passage, unrepaired_hazards
from reliadash.plant.model import Subsystem
from reliadash.plant.panels import Panels, octaves

Subsystems = tuple[Subsystem, ...]


@dataclass(frozen=True)
class TimeToFailure:
    mean: float  # infinite where the plant never fails
    causes: Array  # the chance that each subsystem is the first to fail
    edges: Array  # of panels on which the reliability integrates accurately; empty where it never fails


def hazards(subsystems: Subsystems, times: Array, repair: bool) -> tuple[Array, Array]:
    """Each subsystem's cumulative hazard, and its hazard: a row per subsystem."""
    pairs = [passage(part, times)[:2] if repair else unrepaired_hazards(part, times) for part in subsystems]
    return np.array([pair[0] for pair in pairs]), np.array([pair[1] for pair in pairs])


def reliability(subsystems: Subsystems, times: Array, repair: bool) -> Array:
    return np.exp(-hazards(subsystems, times, repair)[0].sum(axis=0))


def time_scales(subsystems: Subsystems) -> tuple[float, float]:
    """How quickly anything changes, and a time by which the plant has all but surely failed."""
    fastest = max(fastest_rate(part) for part in subsystems)
    # These lifetimes have rising hazards, so their tails are no longer than an exponential's of the same mean.
    return 1 / fastest if fastest else math.inf, 50 * min(mean_time_to_outage(part) for part in subsystems)


@remembered
def lifetime(subsystems: Subsystems, repair: bool) -> TimeToFailure:
    """The mean time to failure, with or without the repair of spares."""
    shortest, end = time_scales(subsystems if repair else tuple(part.scaled(repairs=0) for part in subsystems))
    if math.isinf(end):
        return TimeToFailure(math.inf, np.zeros(len(subsystems)), np.empty(0))

    def survival_and_densities(times: Array) -> Array:
        cumulative, hazard = hazards(subsystems, times, repair)
        return (np.vstack([np.ones_like(times), hazard]) * np.exp(-cumulative.sum(axis=0))).T

    panels = Panels.of(survival_and_densities, octaves(shortest, end))
    mean, *causes = panels.total()
    return TimeToFailure(float(mean), np.array(causes), panels.edges)
