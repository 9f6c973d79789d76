"""Simulation studies: how well each method recovers a known distribution from samples of each size."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliadash.distributions import Distribution
from reliadash.errors import InputError
from reliadash.life.data import LONGEST, SHORTEST, LifeData
from reliadash.life.methods import fit
from reliadash.life.uncertainty.bounds import bounds

CONFIDENCE = 0.95
_GRID_SHARES = np.linspace(0.025, 0.975, 20)


@dataclass(frozen=True)
class TrialDesign:
    """`censoring` is "none", "type1" (a set time), "type2" (a set number of failures) or "random"."""

    truth: Distribution
    censoring: str
    failing_share: float
    methods: tuple[str, ...]
    seed: int


def draw(design: TrialDesign, size: int, replication: int) -> LifeData:
    """Each sample has its own stream, so no result depends on what else was asked for."""
    rng, share = np.random.default_rng([design.seed, size, replication]), design.failing_share
    hazards, limits = rng.standard_exponential(size), np.full(size, np.inf)
    if design.censoring == "type1":
        limits[:] = -np.log1p(-share)
    elif design.censoring == "type2":
        limits[:] = np.sort(hazards)[max(round(share * size), 1) - 1]
    elif design.censoring == "random":  # Koziol and Green's model, in which exactly `share` are expected to fail
        limits = rng.standard_exponential(size) * share / (1 - share)
    times = design.truth.at_cumulative_hazard(np.minimum(hazards, limits))
    if np.isinf(times).any():
        raise InputError("Some units of this distribution never fail. Stop the test earlier, at a set time.")
    if times.min() < 0:
        raise InputError("This distribution gives negative lives. Move it further from zero.")
    return LifeData.from_times(np.clip(times, SHORTEST, LONGEST), hazards <= limits)


def trial(design: TrialDesign, size: int, replication: int) -> list[dict[str, object]]:
    """One sample fitted by each method: a record for each method and parameter."""
    data, truth, records = draw(design, size, replication), design.truth, []
    grid = truth.ppf(_GRID_SHARES * truth.cdf(np.inf))
    for method in design.methods:
        found = fit(data, truth.name, method)
        sound = found.status == "ok"
        limits = bounds(found, data, CONFIDENCE, "wald").parameters() if sound and method in ("mle", "bayes") else {}
        miss = np.mean((found.distribution.sf(grid) - truth.sf(grid)) ** 2) if found.distribution else np.nan
        for name, value in truth.parameters.items():
            error = found.parameters[name] - value if sound else np.nan
            covered = float(limits[name][0] <= value <= limits[name][1]) if limits else np.nan
            measures = {
                "bias": error,
                "mse": error * error,
                "coverage": covered,
                "imse": miss,
                "failed": float(not sound),
                "no_fit": float(found.distribution is None),
            }
            records.append({"size": size, "method": method, "parameter": name, **measures})
    return records


def summary(records: pd.DataFrame) -> pd.DataFrame:
    """Each measure's mean and, in a column ending "_error", its Monte Carlo standard error.

    A fit at a limit of its family has no meaningful parameters: it counts as failed, and toward the IMSE only.
    """
    groups = records.groupby(["size", "method", "parameter"], sort=False)
    with np.errstate(all="ignore"):
        return groups.mean().join(groups.sem().add_suffix("_error")).reset_index()
