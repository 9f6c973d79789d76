"""A fitted distribution as the lives or the repair times of a row."""

from typing import Any

import numpy as np

from reliadash.cache import remembered
from reliadash.errors import InputError
from reliadash.formatting import counted
from reliadash.life import Fit
from reliadash.life.analysis import Analysis
from reliadash.plant.design.build import MATCHED_OVER_YEARS
from reliadash.plant.design.schema import Evidence
from reliadash.plant.design.shapes import law_fields
from reliadash.plant.distribution_spec import DistributionSpec, average_rate
from reliadash.units import HOURS_IN, HOURS_PER_YEAR

_FIT_DRAWS = 200
_LONGEST_LABEL = 200


@remembered
def fitted_fields(analysis: Analysis, label: str) -> dict[str, Any]:
    """The fields of a row that follows this fit, in hours and with its uncertainty. `label` names the data."""
    fit, lives, kind = analysis.fit, analysis.lives, analysis.lives.life_set.kind
    if lives.unit not in HOURS_IN:
        said = f"is in {lives.unit}" if lives.unit else "has no unit"
        raise InputError(f"The plant runs on clock time, and this data {said}. Set its unit on the data screen.")
    events = counted(lives.data.failures, "failure" if kind == "lives" else "repair")
    evidence = Evidence(
        kind="fit",
        source=f"{fit.label} fit to {label[:_LONGEST_LABEL]}: {events}",
        count=lives.data.failures,
        factors=_plausible_factors(fit, HOURS_IN[lives.unit]),
    )
    return law_fields(kind, DistributionSpec.of(fit.life.rescaled(HOURS_IN[lives.unit])), evidence)


def _plausible_factors(fit: Fit, hours: float) -> tuple[float, ...]:
    """Empty where the fit says nothing of its own uncertainty."""
    span = MATCHED_OVER_YEARS * HOURS_PER_YEAR / hours
    draws = fit.draws(_FIT_DRAWS, np.random.default_rng(1))
    if len(set(draws)) == 1:
        return ()
    factors = np.array([average_rate(draw, span) for draw in draws]) / max(average_rate(fit.life, span), 1e-200)
    return tuple(float(f"{factor:.5g}") for factor in np.sort(factors[np.isfinite(factors)]).clip(1e-6, 1e6))
