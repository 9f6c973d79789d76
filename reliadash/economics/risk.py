"""How sure a plant's results are: uncertainty about its rates and, apart from that, year-to-year chance."""

from dataclasses import dataclass

import numpy as np

from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.economics.appraisal import finance_of
from reliadash.economics.prices import Prices
from reliadash.economics.uncertainty import OutcomeSample, RateUncertainty, propagate, uncertain_duration_factors
from reliadash.economics.yearly_simulation import Sampling, comparison, simulated_years
from reliadash.plant.design.build import DurationKind, evidence_of, plant_of, used_rows
from reliadash.plant.design.schema import Design, Row
from reliadash.plant.model import Subsystem
from reliadash.plant.simulation.run import Simulation
from reliadash.progress import Progress

EXCEEDANCE_LEVELS = {"P90": 0.9, "P50": 0.5, "P10": 0.1}


@dataclass(frozen=True, eq=False)
class SimulatedYears:
    """The share of possible energy lost in each simulated year: a row per history."""

    chance_only: Array
    with_doubt: Array | None
    simulation: Simulation  # of chance alone

    @property
    def fullest(self) -> Array:
        return self.chance_only if self.with_doubt is None else self.with_doubt

    @property
    def cases(self) -> dict[str, Array]:
        cases = {"Chance alone": self.chance_only}
        return cases if self.with_doubt is None else cases | {"Chance and doubt about the rates": self.with_doubt}


def failures_behind(row: Row, part: Subsystem) -> int | None:
    """How many failures a rate rests on, where that is known."""
    evidence = evidence_of(row, part, "lives")
    if evidence and evidence.kind == "log":
        return evidence.count
    return None if row.failures_seen is None else round(row.failures_seen)


@remembered
def rate_uncertainties(design: Design) -> tuple[RateUncertainty, ...]:
    uncertainties = []
    kinds: tuple[DurationKind, DurationKind] = ("lives", "repairs")
    for index, (row, part) in enumerate(zip(used_rows(design), plant_of(design).subsystems, strict=True)):
        life, repair = (evidence_of(row, part, kind) for kind in kinds)
        if life and life.factors:
            uncertainties.append(RateUncertainty(index, "failures", life.count, life.factors))
        elif (count := failures_behind(row, part)) is not None and part.failure_rate:
            uncertainties.append(RateUncertainty(index, "failures", count))
        if repair and (repair.factors or (repair.kind == "log" and repair.count)):
            uncertainties.append(RateUncertainty(index, "repairs", repair.count, repair.factors))
    return tuple(uncertainties)


@remembered
def sample_outcomes(design: Design, prices: Prices, seed: int, *, progress: Progress | None = None) -> OutcomeSample:
    """Only for a design that has doubts."""
    return propagate(plant_of(design), finance_of(design, prices), rate_uncertainties(design), seed, progress)


def npv_levels(found: OutcomeSample) -> dict[str, float]:
    return {name: float(np.quantile(found.npvs, 1 - level)) for name, level in EXCEEDANCE_LEVELS.items()}


@remembered
def simulated_losses(
    design: Design, years: int, sampling: Sampling, *, progress: Progress | None = None
) -> SimulatedYears:
    plant, uncertainties = plant_of(design), rate_uncertainties(design)

    def half(start: float) -> Progress | None:
        return (lambda share: progress(start + share / 2)) if progress and uncertainties else progress

    plain = comparison(plant, years, sampling, progress=half(0)).simulated
    if not uncertainties:
        return SimulatedYears(plain.sampled_losses, None, plain)
    stretches = uncertain_duration_factors(plant, uncertainties, sampling.seed)
    doubtful = simulated_years(plant, years, sampling, half(0.5), stretches)
    return SimulatedYears(plain.sampled_losses, doubtful.sampled_losses, plain)


def missed(losses: Array, guarantee: float) -> Array:
    """1 for each year that falls short, to within rounding."""
    return 1.0 * (losses > 1 - guarantee + 1e-10)
