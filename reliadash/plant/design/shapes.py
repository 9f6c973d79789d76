"""Distributions for a subsystem's lives and repair times."""

import math
from typing import Any

from reliadash.distributions import FAMILIES
from reliadash.errors import InputError
from reliadash.plant.design.build import DurationKind, matched_rate
from reliadash.plant.design.schema import Evidence
from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.units import as_figure


def law_fields(kind: DurationKind, law: DistributionSpec, evidence: Evidence | None = None) -> dict[str, Any]:
    """The fields of a row whose lives or repair times follow `law`, in hours."""
    rate = matched_rate(law)
    if not rate > 1e-20:
        raise InputError("By this distribution next to nothing happens in a plant’s life, so it gives no usable rate.")
    if kind == "lives":
        fields = {"failure": as_figure(rate, "hours MTBF"), "failure_unit": "hours MTBF", "life_law": law}
        return fields | {"failure_evidence": _vouching(evidence, 1 / as_figure(rate, "hours MTBF"))}
    fields = {"repair": as_figure(rate, "hours MTTR"), "repair_unit": "hours MTTR", "repair_law": law}
    return fields | {"repair_evidence": _vouching(evidence, 1 / as_figure(rate, "hours MTTR"))}


def typical_law(family: str, median: float) -> DistributionSpec:
    """A starting point for typing in a distribution of this family."""
    kind = FAMILIES[family]
    typical = kind.of(*(parameter.typical for parameter in kind.declared))
    return DistributionSpec.of(typical.rescaled(median / typical.ppf(min(0.5, typical.cdf(math.inf) / 2))))


def _vouching(evidence: Evidence | None, rate: float) -> Evidence | None:
    return evidence.changed("rate", rate) if evidence else None
