"""The choices on the distributions and estimators screens."""

from typing import Literal

from pydantic import Field

from reliadash.life.settings import Curve, Experiment
from reliadash.schema import Schema


class ExplorerSettings(Schema):
    curve: Curve = Curve()
    kept: tuple[Curve, ...] = Field(default=(), max_length=6)
    view: Literal["pdf", "cdf", "sf", "hazard", "cumulative_hazard", "mean_residual_life", "order"] = "pdf"
    rank: int = Field(default=1, ge=1, le=1_000_000)
    out_of: int = Field(default=5, ge=1, le=1_000_000)
    sample_size: int = Field(default=100, ge=1, le=1_000_000)
    seed: int = Field(default=1, ge=0, le=2**31)


class EstimatorSettings(Schema):
    experiment: Experiment = Experiment()
    view: Literal["imse", "bias", "mse", "coverage", "failed"] = "imse"
    parameter: str | None = None
