"""A plant as it was typed, half-finished rows and all. `build` turns it into a model that can be solved."""

from typing import Annotated, Literal

from pydantic import Field

from reliadash.life.settings import FitChoice
from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.plant.markov.chain import MOST_TRANSITIONS
from reliadash.plant.model import FASTEST_RATE, MOST_SUBSYSTEMS, Policy
from reliadash.schema import Schema
from reliadash.units import FailureUnit, RepairUnit, TimeUnit

Name = Annotated[str, Field(max_length=1000)]


class Evidence(Schema):
    """Where a rate came from. It is claimed only while the table still shows that rate."""

    kind: Literal["assumed", "published", "log", "fit"] = "assumed"
    rate: float = Field(default=0.0, ge=0)  # per hour
    source: Name = ""
    count: int = Field(default=0, ge=0, le=10**15)  # of the failures or repairs that it rests on
    # Rates that a fit finds plausible, as multiples of `rate`.
    factors: tuple[Annotated[float, Field(ge=1e-6, le=1e6)], ...] = Field(default=(), max_length=1000)


class Row(Schema):
    """A subsystem. Its distributions are in hours; they keep their shape, and follow the rate in the table."""

    name: Name | None = None
    units: float | None = None
    needed: float | None = None
    failure: float | None = None
    failure_unit: FailureUnit | None = None
    repair: float | None = None
    repair_unit: RepairUnit | None = None
    crews: float | None = None  # None is a crew for each unit
    standby: Literal["hot", "warm", "cold"] | None = None
    warm_fraction: float | None = None
    partial: bool | None = None
    repair_cost: float | None = None
    unit_price: float | None = None
    failures_seen: float | None = None  # behind a rate that came from no file
    failure_evidence: Evidence | None = None
    repair_evidence: Evidence | None = None
    life_law: DistributionSpec | None = None
    repair_law: DistributionSpec | None = None
    # What the row follows. A figure that the data would give is then None, unless it was typed over.
    component: Name | None = None
    life_fit: FitChoice | None = None
    repair_fit: FitChoice | None = None


class Restoration(Schema):
    """How a failed plant is made new under the policy "renew"."""

    kind: Literal["ordinary", "copula", "distribution"] = "ordinary"
    figure: float = Field(default=48.0, ge=0, le=1e9)
    unit: RepairUnit = "hours MTTR"
    theta: float = Field(default=1.0, ge=1, le=1000)
    phi: float = Field(default=2.0, ge=1e-9, le=1e9)
    x: float = Field(default=1.0, ge=0, le=40)
    copula_unit: TimeUnit = "days"
    law: DistributionSpec = DistributionSpec(family="lognormal", parameters=(("sigma", 0.8), ("median", 36.0)))


class Design(Schema):
    kind: Literal["typed", "example", "log"] = "typed"  # one from a log has a row for each of its components
    origin: Name = ""  # in words, such as "Example: off-grid home"
    removed: tuple[Name, ...] = Field(default=(), max_length=5 * MOST_SUBSYSTEMS)  # components whose rows were deleted
    rows: tuple[Row, ...] = Field(default=(), max_length=5 * MOST_SUBSYSTEMS)
    policy: Policy = "independent"
    restoration: Restoration = Restoration()


class ChainRow(Schema):
    source: Name | None = None
    target: Name | None = None
    rate: float | None = Field(default=None, le=FASTEST_RATE)


class ChainDesign(Schema):
    origin: Name = ""
    rows: tuple[ChainRow, ...] = Field(default=(), max_length=2 * MOST_TRANSITIONS)
    down: str = Field(default="", max_length=10_000)  # names between commas
    unit: TimeUnit = "hours"
