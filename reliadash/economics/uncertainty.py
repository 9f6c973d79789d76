"""Doubt about the rates, carried through to availability and money. Year-to-year chance is no part of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from reliadash.distributions.logspace import Array
from reliadash.economics.cashflow import Appraisal, Finance, appraise
from reliadash.economics.operation import YearlyOperation, operation, settles_quickly, steady_operation
from reliadash.plant.model import Plant
from reliadash.plant.simulation import DurationFactors

_MOST_SIMULATED_FACTOR = 100.0  # or one wild draw from a loose fit could hold millions of failures


@dataclass(frozen=True)
class RateUncertainty:
    """About one rate, which rests on `count` events or, if it came from a fit, has a sample of `factors`."""

    subsystem: int
    rate: Literal["failures", "repairs"]
    count: int
    factors: tuple[float, ...] = ()

    def factor_at(self, chances: Array) -> Array:
        """Quantiles of the true rate over its estimate, from Jeffreys' prior where only the count is known."""
        if self.factors:
            return np.quantile(self.factors, chances)
        shape = self.count + 0.5 if self.rate == "failures" else self.count
        return np.maximum(special.gammaincinv(shape, chances) / max(self.count, 0.5), 1e-6)


@dataclass(frozen=True)
class OutcomeSample:
    """One value for each plausible set of rates."""

    losses: Array  # the share of the life's possible energy
    lost_energy: Array  # kWh in an average year
    npvs: Array
    swings: Array  # a row per doubt: the NPV with that rate alone at its 10th and 90th percentiles


def propagate(
    plant: Plant,
    finance: Finance,
    uncertainties: Sequence[RateUncertainty],
    seed: int,
    progress: Callable[[float], object] | None = None,
) -> OutcomeSample:
    """By Latin hypercube sampling, with the rates independent of each other."""
    evaluate = _evaluator(plant, finance)
    cheap = plant.policy == "independent" and settles_quickly(plant) and len(plant.subsystems) <= 25
    count, rng = 600 if cheap else 150, np.random.default_rng(seed)
    samples = np.array(
        [uncertainty.factor_at((rng.permutation(count) + 0.5) / count) for uncertainty in uncertainties]
    ).T
    alone = np.ones((len(uncertainties), 2, len(uncertainties)))
    for index, uncertainty in enumerate(uncertainties):
        alone[index, :, index] = uncertainty.factor_at(np.array([0.1, 0.9]))
    results = []
    cases = np.vstack([samples, alone.reshape(-1, len(uncertainties))])
    for done, factors in enumerate(cases, start=1):
        found = evaluate(_with_factors(plant, uncertainties, factors))
        results.append((found.loss, found.lost_energy.sum() / finance.years, found.npv))
        if progress:
            progress(done / len(cases))
    losses, lost_energy, npvs = np.array(results).T
    return OutcomeSample(losses[:count], lost_energy[:count], npvs[:count], npvs[count:].reshape(-1, 2))


def uncertain_duration_factors(plant: Plant, uncertainties: Sequence[RateUncertainty], seed: int) -> DurationFactors:
    """Gives each simulated history its own plausible rates."""
    rng = np.random.default_rng([seed, 1])  # apart from the stream that the histories use

    def draw(histories: int) -> Array:
        stretches = np.ones((len(plant.subsystems), 2, histories))
        for uncertainty in uncertainties:
            factors = np.minimum(uncertainty.factor_at(rng.random(histories)), _MOST_SIMULATED_FACTOR)
            stretches[uncertainty.subsystem, int(uncertainty.rate == "repairs")] = 1 / factors
        return stretches

    return draw


def _with_factors(plant: Plant, uncertainties: Sequence[RateUncertainty], factors: Array) -> Plant:
    parts = list(plant.subsystems)
    for uncertainty, factor in zip(uncertainties, factors.tolist(), strict=True):
        parts[uncertainty.subsystem] = parts[uncertainty.subsystem].scaled(**{uncertainty.rate: factor})
    return plant.model_copy(update={"subsystems": tuple(parts)})


def _evaluator(plant: Plant, finance: Finance) -> Callable[[Plant], Appraisal]:
    """A plant that settles within weeks needs only its long run, shaped by year as the best estimate is."""
    exact, steady, quick = operation(plant, finance.years), steady_operation(plant), settles_quickly(plant)
    losses, repairs = (
        np.divide(by_year, level, out=np.ones_like(by_year), where=level > 1e-15)
        for by_year, level in ((exact.losses, steady.losses), (exact.repairs, steady.repairs))
    )

    def evaluate(varied: Plant) -> Appraisal:
        if not (quick and settles_quickly(varied)):
            return appraise(operation(varied, finance.years), finance)
        level = steady_operation(varied)
        return appraise(YearlyOperation(level.losses * losses, level.repairs * repairs), finance)

    return evaluate
