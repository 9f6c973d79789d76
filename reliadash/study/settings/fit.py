"""The choices on the fit screen."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from reliadash.distributions import family_named
from reliadash.study.settings.base import Settings

FamilyName = Annotated[str, AfterValidator(lambda name: family_named(name).name)]
Method = Literal["mle", "rrx", "rry", "moments", "quantiles", "cvm", "ks", "ad", "weibayes", "bayes"]


class Sample(Settings):
    """Which lives of the file are fitted, and the survivors of a test that the file leaves out."""

    life_set: str | None = None
    units_on_test: int | None = Field(default=None, ge=1, le=1_000_000_000)
    stopped_at: float | None = Field(default=None, ge=0, le=1e100)  # None: at the last failure


class Model(Settings):
    """What is fitted, and how."""

    family: FamilyName | None = None  # None: the recommended one
    method: Method = "mle"
    assumed_shape: float = Field(default=1.0, ge=0.1, le=50)
    prior_shape_low: float = Field(default=0.5, ge=0.05, le=50)
    prior_shape_high: float = Field(default=5.0, ge=0.05, le=50)
    bounds: Literal["wald", "likelihood", "bootstrap"] | None = None  # None: to suit the number of failures
    confidence: float = Field(default=0.95, ge=0.5, le=0.999)


class FitSettings(Settings):
    sample: Sample = Sample()
    model: Model = Model()
    overlays: tuple[FamilyName, ...] = Field(default=(), max_length=5)
    view: Literal["probability", "reliability", "density", "hazard", "cumulative", "pp", "qq", "ttt"] = "probability"
    detail: Literal["ranking", "parameters", "predict", "goodness", "methods", "groups", "plant"] = "ranking"
    at_time: float | None = Field(default=None, ge=0, le=1e100)
    age: float | None = Field(default=None, ge=0, le=1e100)
    fleet: int = Field(default=100, ge=1, le=1_000_000_000)
    bootstrap_p_values: bool = False
    compared: tuple[str, ...] = Field(default=(), max_length=6)  # keys of life sets; none: the first two groups
