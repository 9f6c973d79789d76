"""A plant simulated year by year, beside the answer at constant rates."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.economics.operation import YearlyOperation, operation
from reliadash.plant.model import Plant
from reliadash.plant.simulation import DurationFactors, Simulation, simulate
from reliadash.plant.simulation.sizing import workload
from reliadash.progress import Progress
from reliadash.schema import Schema
from reliadash.units import HOURS_PER_YEAR

_MOST_SECONDS, _USUAL_SECONDS, _FEWEST_RUNS = 30.0, 1.0, 200


class Sampling(Schema):
    runs: int = Field(default=4000, ge=2, le=10_000_000)
    seed: int = Field(default=1, ge=0, le=2**31 - 1)


@dataclass(frozen=True, eq=False)
class SimulationComparison:
    """`expected` is what the money rests on. The simulation is a check on it."""

    expected: YearlyOperation
    at_constant_rates: YearlyOperation
    simulated: Simulation

    @property
    def years(self) -> Array:
        return np.arange(1.0, self.expected.losses.shape[1] + 1)


def simulated_years(
    plant: Plant,
    years: int,
    sampling: Sampling,
    progress: Progress | None = None,
    stretches: DurationFactors | None = None,
) -> Simulation:
    """Unless the user asked for a number of histories, a plant that is slow to simulate gets fewer."""
    horizon, runs = years * HOURS_PER_YEAR, sampling.runs
    if runs == Sampling().runs:
        runs = min(runs, max(workload(plant, horizon, years).runs_within(_USUAL_SECONDS), _FEWEST_RUNS))
    return simulate(
        plant,
        horizon,
        runs,
        sampling.seed,
        periods=years,
        most_seconds=_MOST_SECONDS,
        stretches=stretches,
        progress=progress,
    )


@remembered
def comparison(
    plant: Plant, years: int, is_running: bool, sampling: Sampling, *, progress: Progress | None = None
) -> SimulationComparison:
    parts = tuple(
        part.model_copy(update={"life": None, "repair": None}) for part in plant.at_constant_rates().subsystems
    )
    return SimulationComparison(
        expected=operation(plant, years, is_running),
        at_constant_rates=operation(plant.model_copy(update={"subsystems": parts}), years, is_running),
        simulated=simulated_years(plant, years, sampling, progress),
    )
