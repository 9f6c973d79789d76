"""The choices on the distributions and estimators screens."""

from pydantic import Field

from reliadash.life.settings import Curve, Experiment
from reliadash.schema import Schema


class ExplorerSettings(Schema):
    curve: Curve = Curve()
    kept: tuple[Curve, ...] = Field(default=(), max_length=6)
    rank: int = Field(default=1, ge=1, le=1_000_000)
    out_of: int = Field(default=5, ge=1, le=1_000_000)
    sample_size: int = Field(default=100, ge=1, le=1_000_000)
    seed: int = Field(default=1, ge=0, le=2**31)


class EstimatorSettings(Schema):
    experiment: Experiment = Experiment()
    parameter: str | None = None
