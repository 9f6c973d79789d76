"""The choices on the fit screen."""

from pydantic import Field

from reliadash.life.settings import FamilyName, Model, Sample
from reliadash.schema import Schema


class FitSettings(Schema):
    sample: Sample = Sample()
    model: Model = Model()
    overlays: tuple[FamilyName, ...] = Field(default=(), max_length=5)
    at_time: float | None = Field(default=None, ge=0, le=1e100)
    age: float | None = Field(default=None, ge=0, le=1e100)
    fleet: int = Field(default=100, ge=1, le=1_000_000_000)
    bootstrap_p_values: bool = False
    compared: tuple[str, ...] = Field(default=(), max_length=6)  # keys of life sets; none: the first two groups
