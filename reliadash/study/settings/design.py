"""A plant as it was typed, half-finished rows and all. `study.plant` turns it into a model that can be solved."""

from typing import Annotated, Literal

from pydantic import Field

from reliadash.formatting import HOURS_PER_YEAR
from reliadash.study.settings.base import Settings
from reliadash.system.chain import MOST_TRANSITIONS
from reliadash.system.law import Law
from reliadash.system.model import FASTEST_RATE, MOST_SUBSYSTEMS, Policy

TimeUnit = Literal["hours", "days", "years"]
FailureUnit = Literal["a year", "a day", "an hour", "per million hours", "hours MTBF", "days MTBF", "years MTBF"]
RepairUnit = Literal["hours MTTR", "days MTTR", "an hour", "a day", "a year"]

HOURS: dict[TimeUnit, float] = {"hours": 1.0, "days": 24.0, "years": HOURS_PER_YEAR}
_HOURS_IN = {"an hour": 1.0, "a day": 24.0, "a year": HOURS_PER_YEAR, "per million hours": 1e6} | {
    f"{unit} {mean}": hours for unit, hours in HOURS.items() for mean in ("MTBF", "MTTR")
}

Name = Annotated[str, Field(max_length=1000)]


def is_mean_time(unit: str) -> bool:
    return unit.endswith(("MTBF", "MTTR"))


def per_hour(figure: float, unit: FailureUnit | RepairUnit) -> float:
    """The rate that a figure in the table stands for. A mean time must be above zero."""
    return 1 / figure / _HOURS_IN[unit] if is_mean_time(unit) else figure / _HOURS_IN[unit]


def as_figure(rate: float, unit: FailureUnit | RepairUnit) -> float:
    """The reverse of `per_hour`, to the figures that a table can show."""
    return float(f"{1 / rate / _HOURS_IN[unit] if is_mean_time(unit) else rate * _HOURS_IN[unit]:.6g}")


class Evidence(Settings):
    """Where a rate came from. It is claimed only while the table still shows that rate."""

    kind: Literal["assumed", "published", "log", "fit"] = "assumed"
    rate: float = Field(default=0.0, ge=0)  # per hour
    source: Name = ""
    count: int = Field(default=0, ge=0, le=10**15)  # of the failures or repairs that it rests on
    # Rates that a fit finds plausible, as multiples of `rate`.
    factors: tuple[Annotated[float, Field(ge=1e-6, le=1e6)], ...] = Field(default=(), max_length=1000)


class Row(Settings):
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
    life_law: Law | None = None
    repair_law: Law | None = None


class Restoration(Settings):
    """How a failed plant is made new under the policy "renew"."""

    kind: Literal["ordinary", "copula", "distribution"] = "ordinary"
    figure: float = Field(default=48.0, ge=0, le=1e9)
    unit: RepairUnit = "hours MTTR"
    theta: float = Field(default=1.0, ge=1, le=1000)
    phi: float = Field(default=2.0, ge=1e-9, le=1e9)
    x: float = Field(default=1.0, ge=0, le=40)
    copula_unit: TimeUnit = "days"
    law: Law = Law(family="lognormal", parameters=(("sigma", 0.8), ("median", 36.0)))


class Design(Settings):
    origin: Name = ""  # such as "Example: off-grid home"
    rows: tuple[Row, ...] = Field(default=(), max_length=5 * MOST_SUBSYSTEMS)
    policy: Policy = "independent"
    restoration: Restoration = Restoration()


class ChainRow(Settings):
    source: Name | None = None
    target: Name | None = None
    rate: float | None = Field(default=None, le=FASTEST_RATE)


class ChainDesign(Settings):
    origin: Name = ""
    rows: tuple[ChainRow, ...] = Field(default=(), max_length=2 * MOST_TRANSITIONS)
    down: str = Field(default="", max_length=10_000)  # names between commas
    unit: TimeUnit = "hours"
