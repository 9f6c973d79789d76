"""A plant simulated year by year, beside the answer at constant rates."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.economics.operation import operation
from reliadash.plant.model import Plant
from reliadash.plant.simulation import DurationFactors, Simulation, simulate
from reliadash.progress import Progress
from reliadash.schema import Schema
from reliadash.units import HOURS_PER_YEAR

_MOST_SECONDS = 30.0


class Sampling(Schema):
    runs: int = Field(default=2000, ge=2, le=10_000_000)
    seed: int = Field(default=1, ge=0, le=2**31 - 1)


@dataclass(frozen=True, eq=False)
class SimulationComparison:
    simulated: Simulation
    exact_losses: Array  # by year, at constant rates
    exact_repairs: Array

    @property
    def years(self) -> Array:
        return np.arange(1.0, len(self.exact_losses) + 1)


def simulated_years(
    plant: Plant, years: int, sampling: Sampling, progress: Progress | None, stretches: DurationFactors | None = None
) -> Simulation:
    return simulate(
        plant,
        years * HOURS_PER_YEAR,
        sampling.runs,
        sampling.seed,
        periods=years,
        most_seconds=_MOST_SECONDS,
        stretches=stretches,
        progress=progress,
    )


@remembered
def comparison(
    plant: Plant, years: int, sampling: Sampling, *, progress: Progress | None = None
) -> SimulationComparison:
    simulated, exact = simulated_years(plant, years, sampling, progress), operation(plant, years)
    return SimulationComparison(simulated, exact.losses.sum(axis=0), exact.repairs.sum(axis=0))
