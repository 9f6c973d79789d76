"""Does the risk of failure change with age? The answer comes from the evidence, and may be that there is none."""

import math
from typing import Literal

import numpy as np

from reliadash.distributions.logspace import Array
from reliadash.life.averaging.ensemble import Ensemble
from reliadash.life.likelihood import Likelihood
from reliadash.life.result import Estimate

Verdict = Literal["wear_out", "early_failures", "constant", "mixed", "undetermined"]
Turn = Literal["bathtub", "hump"]

# A shape, or a ratio of two hazards, within this factor of 1 changes no decision.
NEGLIGIBLE = 1.25
_SHARES = np.array([0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.995])


def spanning(shapes: list[Estimate]) -> Estimate:
    """The first estimate, with bounds that hold those of them all."""
    lower, upper = min(each.lower for each in shapes), max(each.upper or math.inf for each in shapes)
    return Estimate.between(lower, shapes[0].estimate, upper)


def shape_verdict(shape: Estimate) -> Verdict:
    """From the bounds on a Weibull shape."""
    lower, upper = shape.lower, shape.upper or math.inf
    # Enough failures would exclude 1 even for a shape of 1.01.
    if lower > 0.95 and upper < 1.05:
        return "constant"
    if lower > 1:
        return "wear_out"
    if upper < 1:
        return "early_failures"
    return "constant" if lower > 1 / NEGLIGIBLE and upper < NEGLIGIBLE else "undetermined"


def band_log_hazards(ensemble: Ensemble, likelihood: Likelihood) -> Array:
    """For each draw, the log of the mean hazard in bands of age that span the failures."""
    times, weights = likelihood.failure_times
    shares = np.r_[0.01, _SHARES] if weights.sum() >= 1000 else _SHARES
    ages = times[np.searchsorted(np.cumsum(weights), shares * weights.sum())]
    start = likelihood.entered.times[0] if likelihood.entered.weights.sum() >= likelihood.units - 0.5 else 0.0
    edges = np.unique(np.r_[start, ages]) * likelihood.reference
    with np.errstate(all="ignore"):
        return np.log(np.diff(ensemble.cumulative_hazards(edges), axis=1).clip(1e-300) / np.diff(edges))


def hazard_turn(ensemble: Ensemble, log_hazards: Array) -> Turn | None:
    """A bathtub or a hump, where the bounds show both of its sides."""
    sides: tuple[tuple[Turn, float], ...] = (("bathtub", -1.0), ("hump", 1.0))
    for turn, sign in sides:
        heights = sign * log_hazards
        typical = ensemble.band(heights).estimate
        for peak in range(1, typical.size - 1):
            feet = [typical[:peak].argmin(), peak + 1 + typical[peak + 1 :].argmin()]
            rise = ensemble.band(heights[:, [peak]] - heights[:, feet])
            if (rise.lower > math.log(NEGLIGIBLE) / 2).all() and (rise.estimate > math.log(NEGLIGIBLE)).all():
                return turn
    return None


def may_be_level(ensemble: Ensemble, log_hazards: Array) -> bool:
    """A Weibull shape near 1 means a constant hazard only if a family that can have one fits."""
    if sum(member.weight for member in ensemble.members if member.name in ("weibull", "gamma")) > 0.05:
        return True
    return bool(np.ptp(ensemble.band(log_hazards).estimate) < 2 * math.log(NEGLIGIBLE))
