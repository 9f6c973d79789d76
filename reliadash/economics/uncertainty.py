"""Doubt about the rates, carried through to availability and money. Year-to-year chance is no part of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from reliadash.distributions.logspace import Array
from reliadash.economics.cashflow import Appraisal, Finance, appraise
from reliadash.economics.operation import Operation, operation, settles_quickly, steady_operation
from reliadash.system.model import Plant
from reliadash.system.simulation import Stretches

_MOST_SIMULATED_FACTOR = 100.0  # or one wild draw from a loose fit could hold millions of failures


@dataclass(frozen=True)
class Doubt:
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
class Spread:
    """One value for each plausible set of rates."""

    losses: Array  # the share of the life's possible energy
    lost_energy: Array  # kWh in an average year
    npvs: Array
    swings: Array  # a row per doubt: the NPV with that rate alone at its 10th and 90th percentiles


def propagate(
    plant: Plant,
    finance: Finance,
    doubts: Sequence[Doubt],
    seed: int,
    progress: Callable[[float], object] | None = None,
) -> Spread:
    """By Latin hypercube sampling, with the rates independent of each other."""
    evaluate = _evaluator(plant, finance)
    cheap = plant.policy == "independent" and settles_quickly(plant) and len(plant.subsystems) <= 25
    count, rng = 600 if cheap else 150, np.random.default_rng(seed)
    samples = np.array([doubt.factor_at((rng.permutation(count) + 0.5) / count) for doubt in doubts]).T
    alone = np.ones((len(doubts), 2, len(doubts)))
    for index, doubt in enumerate(doubts):
        alone[index, :, index] = doubt.factor_at(np.array([0.1, 0.9]))
    results = []
    cases = np.vstack([samples, alone.reshape(-1, len(doubts))])
    for done, factors in enumerate(cases, start=1):
        found = evaluate(_with_factors(plant, doubts, factors))
        results.append((found.loss, found.lost_energy.sum() / finance.years, found.npv))
        if progress:
            progress(done / len(cases))
    losses, lost_energy, npvs = np.array(results).T
    return Spread(losses[:count], lost_energy[:count], npvs[:count], npvs[count:].reshape(-1, 2))


def doubtful_stretches(plant: Plant, doubts: Sequence[Doubt], seed: int) -> Stretches:
    """Gives each simulated history its own plausible rates."""
    rng = np.random.default_rng([seed, 1])  # apart from the stream that the histories use

    def draw(histories: int) -> Array:
        stretches = np.ones((len(plant.subsystems), 2, histories))
        for doubt in doubts:
            factors = np.minimum(doubt.factor_at(rng.random(histories)), _MOST_SIMULATED_FACTOR)
            stretches[doubt.subsystem, int(doubt.rate == "repairs")] = 1 / factors
        return stretches

    return draw


def _with_factors(plant: Plant, doubts: Sequence[Doubt], factors: Array) -> Plant:
    parts = list(plant.subsystems)
    for doubt, factor in zip(doubts, factors.tolist(), strict=True):
        parts[doubt.subsystem] = parts[doubt.subsystem].scaled(**{doubt.rate: factor})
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
        return appraise(Operation(level.losses * losses, level.repairs * repairs), finance)

    return evaluate
