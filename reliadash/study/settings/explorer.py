"""The choices on the distributions and estimators screens."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reliadash.distributions import FAMILIES, Distribution
from reliadash.study.settings.base import Settings
from reliadash.study.settings.fit import FamilyName, Method


class Curve(Settings):
    """A family's parameters as typed, so they may be outside their domain. A product is held as its two factors."""

    family: FamilyName = "weibull"
    values: tuple[float, ...] = (2.0, 1000.0)

    @model_validator(mode="after")
    def _one_value_each(self) -> Self:
        if len(self.values) != len(self.names):
            raise ValueError(f"{self.family} takes {len(self.names)} values")
        return self

    @classmethod
    def of(cls, name: str, values: tuple[float, ...] | None = None) -> Self:
        """A family at the given values, or at typical ones."""
        family = FAMILIES[name]
        typical = [value for p in family.declared for value in (p.typical, 1.0)[: 1 + (p.name in family.factors)]]
        return cls(family=name, values=values or tuple(typical))

    @property
    def names(self) -> tuple[str, ...]:
        family = FAMILIES[self.family]
        return tuple(name for p in family.declared for name in family.factors.get(p.name, (p.name,)))

    def life(self) -> Distribution:
        return FAMILIES[self.family](**dict(zip(self.names, self.values, strict=True)))


class ExplorerSettings(Settings):
    curve: Curve = Curve()
    kept: tuple[Curve, ...] = Field(default=(), max_length=6)
    view: Literal["pdf", "cdf", "sf", "hazard", "cumulative_hazard", "mean_residual_life", "order"] = "pdf"
    rank: int = Field(default=1, ge=1, le=1_000_000)
    out_of: int = Field(default=5, ge=1, le=1_000_000)
    sample_size: int = Field(default=100, ge=1, le=1_000_000)
    seed: int = Field(default=1, ge=0, le=2**31)


class Experiment(Settings):
    truth: Curve = Curve()
    sizes: tuple[Annotated[int, Field(ge=3, le=5000)], ...] = Field(default=(10, 20, 50, 100), max_length=8)
    censoring: Literal["none", "type1", "type2", "random"] = "none"
    failing_share: float = Field(default=0.5, ge=0.05, le=0.95)
    methods: tuple[Method, ...] = Field(default=("mle", "rrx", "moments"), max_length=10)
    replications: int = Field(default=200, ge=10, le=5000)
    seed: int = Field(default=1, ge=0, le=2**31)


class EstimatorSettings(Settings):
    experiment: Experiment = Experiment()
    view: Literal["imse", "bias", "mse", "coverage", "failed"] = "imse"
    parameter: str | None = None
