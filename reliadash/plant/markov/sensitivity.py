"""How a plant's results respond to each rate. An elasticity is the percent change for a one percent change."""

import math
from dataclasses import dataclass

import numpy as np

from reliadash.distributions.logspace import Array
from reliadash.plant.markov.availability import solve_steady_state
from reliadash.plant.markov.lifetime import Subsystems, hazards, lifetime
from reliadash.plant.markov.subsystem import ExpectedCondition, passage, state_values, steady_probabilities
from reliadash.plant.model import Plant, Subsystem
from reliadash.plant.panels import quadrature


@dataclass(frozen=True)
class Sensitivity:
    """A result, and its derivative with respect to the logarithm of each subsystem's rates."""

    value: float
    to_failure_rate: Array
    to_repair_rate: Array


def mttf_response(subsystems: Subsystems, repair: bool) -> Sensitivity:
    life = lifetime(subsystems, repair)
    if math.isinf(life.mean):
        return Sensitivity(life.mean, *np.full((2, len(subsystems)), np.nan))
    nodes, weights = quadrature(life.edges)
    cumulative, hazard = hazards(subsystems, nodes, repair)
    weights = weights * np.exp(-cumulative.sum(axis=0))
    # Raising both of a subsystem's rates only speeds up its clock, which gives the sum of the two derivatives.
    to_both = -(hazard * nodes) @ weights
    to_repair = np.array([-_repair_slope(part, nodes) @ weights if repair else 0.0 for part in subsystems])
    return Sensitivity(life.mean, to_both - to_repair, to_repair)


def unrepaired_mttf_derivatives(subsystems: Subsystems) -> Array:
    """d MTTF / d failure rate without repair, at a rate of zero too. NaN where the MTTF is infinite."""
    life = lifetime(subsystems, repair=False)
    slopes = mttf_response(subsystems, repair=False).to_failure_rate
    if math.isinf(life.mean):
        return slopes
    nodes, weights = quadrature(life.edges)
    moment = float(nodes * weights @ np.exp(-hazards(subsystems, nodes, repair=False)[0].sum(axis=0)))
    return np.array(
        [
            slope / part.failure_rate if part.failure_rate else (0.0 if part.spares else -part.needed * moment)
            for part, slope in zip(subsystems, slopes, strict=True)
        ]
    )


def loss_response(plant: Plant, production: bool) -> Sensitivity:
    """Of the long-run unavailability, or with `production` of the share of output that is lost."""
    result = solve_steady_state(plant)
    if plant.policy == "renew":
        mttf = mttf_response(plant.subsystems, repair=True)
        factor = -result.unavailability * result.availability / mttf.value
        slopes = np.nan_to_num(factor * np.array([mttf.to_failure_rate, mttf.to_repair_rate]))
        return Sensitivity(result.unavailability, *slopes)
    kept, slopes = np.array([_steady_slope(part, production) for part in plant.subsystems]).T
    slopes = slopes * [np.delete(kept, index).prod() for index in range(len(kept))]
    return Sensitivity(result.loss if production else result.unavailability, slopes, -slopes)


def mttf_sweep(subsystems: Subsystems, index: int, factors: Array, repair: bool) -> tuple[Array, Array]:
    """The MTTF with one failure rate multiplied by each factor, and its elasticity to that rate there."""
    others = (*subsystems[:index], *subsystems[index + 1 :])
    varied = [subsystems[index].scaled(failures=factor) for factor in factors]
    ends = [lifetime((*others, part), repair) for part in (varied[0], varied[-1])]
    if any(math.isinf(life.mean) for life in ends):
        return np.full(len(factors), np.inf), np.full(len(factors), np.nan)
    # The other subsystems are evaluated once, on panels that suit every factor.
    alone = [lifetime((part,), repair).edges for part in varied if part.spares > 8]
    edges = np.concatenate([*(life.edges for life in ends), *alone])
    edges = np.unique(edges[edges <= max(life.edges[-1] for life in ends)])
    nodes, weights = quadrature(edges)
    if others:
        weights = weights * np.exp(-hazards(others, nodes, repair)[0].sum(axis=0))
    means, elasticities = [], []
    for part in varied:
        (cumulative,), (hazard,) = hazards((part,), nodes, repair)
        mass = weights * np.exp(-cumulative)
        slope = hazard * nodes - (_repair_slope(part, nodes) if repair else 0.0)
        means.append(mass.sum())
        elasticities.append(-(slope @ mass) / mass.sum())
    return np.array(means), np.array(elasticities)


def _repair_slope(subsystem: Subsystem, times: Array) -> Array:
    """The derivative of the cumulative hazard with respect to the logarithm of the repair rate."""
    if subsystem.spares == 0 or subsystem.repair_rate == 0:
        return np.zeros_like(times)
    step = 2e-4 / subsystem.spares  # the hazard goes as the rate to the power of the spares
    faster, slower = (passage(subsystem.scaled(repairs=math.exp(way * step)), times)[0] for way in (1, -1))
    return (faster - slower) / (2 * step)


def _steady_slope(subsystem: Subsystem, production: bool) -> tuple[float, float]:
    """The share kept, and the loss's derivative by the log failure rate: its covariance with the units down."""
    probabilities = steady_probabilities(subsystem)
    values = ExpectedCondition(*state_values(subsystem, len(probabilities)).T)
    kept, lost = (values.output, values.loss) if production else (values.up, values.down)
    down = np.arange(len(probabilities))
    excess = probabilities * (down - probabilities @ down)
    return float(probabilities @ kept), float(excess @ lost if probabilities @ lost < 0.5 else -excess @ kept)
