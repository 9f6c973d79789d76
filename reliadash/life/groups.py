"""Do two groups have the same life distribution?"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliadash.distributions.logspace import Array
from reliadash.errors import InputError
from reliadash.life.data import LifeData
from reliadash.life.methods import fit
from reliadash.life.result import Fit
from reliadash.life.uncertainty.region import region


@dataclass(frozen=True, eq=False)
class GroupComparison:
    fits: tuple[Fit, ...]
    contours: tuple[Array, ...]  # rows of the two parameters, around each group's joint confidence region
    p_value: float  # of the likelihood-ratio test that one distribution serves both


def compare_groups(groups: dict[str, LifeData], family: str, confidence: float) -> GroupComparison:
    """`family` has two parameters."""
    fits, contours, separate = [], [], 0.0
    for name, data in groups.items():
        found = fit(data, family)
        if found.status != "ok" or found.solution is None or found.log_likelihood is None:
            raise InputError(f"{name} cannot be compared. {found.message}")
        outline = region(data, found.solution, special.chdtri(2, 1 - confidence))
        fits.append(found)
        contours.append(found.solution.space.parameters(np.vstack([outline, outline[:1]])))
        separate += found.log_likelihood
    columns = zip(*((data.lower, data.upper, data.counts, data.entry) for data in groups.values()), strict=True)
    lower, upper, counts, entry = map(np.concatenate, columns)
    pooled = fit(LifeData(lower, upper, counts, entry), family)
    if pooled.log_likelihood is None:
        raise InputError(pooled.message)
    deviance = max(2 * (separate - pooled.log_likelihood), 0.0)
    return GroupComparison(tuple(fits), tuple(contours), float(special.chdtrc(2 * (len(groups) - 1), deviance)))
