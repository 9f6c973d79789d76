"""The distribution of a life, a repair time or a restoration time, as a model file or a study holds it."""

import math
from typing import Any, Self

import numpy as np
from pydantic import field_serializer, field_validator, model_validator
from scipy import special

from reliadash.cache import remembered
from reliadash.distributions import Distribution, distribution
from reliadash.distributions.logspace import Array
from reliadash.plant.panels import Panels, octaves
from reliadash.schema import Schema

_LANDMARKS = np.array([1e-10, 1e-6, 1e-3, 0.05, 0.3, 0.7, 1.5, 3.0, 7.0, 14.0, 25.0])  # of the cumulative hazard


class DistributionSpec(Schema):
    """A family with its parameters. Where the family allows negative times, those count as zero."""

    family: str
    parameters: tuple[tuple[str, float], ...]

    @classmethod
    def of(cls, source: Distribution) -> Self:
        return cls(family=source.name, parameters=tuple(source.parameters.items()))

    @field_validator("parameters", mode="before")
    @classmethod
    def _from_mapping(cls, parameters: Any) -> Any:
        return tuple(parameters.items()) if isinstance(parameters, dict) else parameters

    @field_serializer("parameters")
    def _to_mapping(self, parameters: tuple[tuple[str, float], ...]) -> dict[str, float]:
        return dict(parameters)

    @model_validator(mode="after")
    def _is_a_distribution(self) -> Self:
        if self.distribution.sf(0.0) < 0.5:
            raise ValueError("most of this distribution lies below zero, so it cannot describe a duration")
        return self

    @property
    def distribution(self) -> Distribution:
        return distribution(self.family, **dict(self.parameters))

    @property
    def mean(self) -> float:
        return _mean(self)


def exponential(rate: float) -> DistributionSpec:
    return DistributionSpec(family="exponential", parameters=(("scale", 1 / rate),))


def survival_panels(source: Distribution, end: float) -> Panels:
    """The survival function of `source` and its complement up to `end`, ready to integrate."""
    landmarks = source.at_cumulative_hazard(_LANDMARKS)
    landmarks = landmarks[(landmarks > 0) & (landmarks < end)]
    shortest = max(landmarks[0], 1e-12 * landmarks[: len(_LANDMARKS) // 2].max()) if len(landmarks) else end

    def both(times: Array) -> Array:
        log_survival = source.logsf(times)
        return np.column_stack([np.exp(log_survival), -np.expm1(log_survival)])

    return Panels.of(both, octaves(shortest, end, also=landmarks[landmarks > shortest]))


def average_rate(source: Distribution, span: float) -> float:
    """Events per unit of time at risk, for new items watched for `span`. It tends to 1 / mean as the span grows."""
    if source.name == "lognormal":  # in closed form, since every repair time from a log has this shape
        sigma, median = source.values
        z = math.log(span / median) / sigma
        lived = median * math.exp(sigma**2 / 2 + special.log_ndtr(z - sigma)) + span * special.ndtr(-z)
        return float(special.ndtr(z) / lived)
    return float(source.cdf(span) / survival_panels(source, span).total()[0])


@remembered
def _mean(law: DistributionSpec) -> float:
    source = law.distribution
    if source.cdf(0.0) > 0:
        return float(source.sf(0.0) * source.mean_residual_life(0.0))
    return float(source.mean())
