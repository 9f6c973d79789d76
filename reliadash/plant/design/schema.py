"""A plant as it was typed, half-finished rows and all. `build` turns it into a model that can be solved."""

from typing import Annotated, Literal

from pydantic import Field

from reliadash.fleet.replay.availability import ReplayRules
from reliadash.fleet.replay.equipment import is_catch_all
from reliadash.fleet.replay.impacts import ImpactChoices
from reliadash.life.settings import FitChoice
from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.plant.markov.chain import MOST_TRANSITIONS
from reliadash.plant.model import FASTEST_RATE, MOST_SUBSYSTEMS, Policy, RepairTo
from reliadash.plant.sunlight import Sunlight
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
    # For a rate from a log: the variance of the true rate over this one, at the site and over the whole fleet.
    site_variance: float = Field(default=0.0, ge=0, le=1e6)
    fleet_variance: float = Field(default=0.0, ge=0, le=1e6)


class LoggedFacts(Schema):
    """What else a log says of a component. None of it can be typed over."""

    excused: float = Field(default=0.0, ge=0, le=1)  # the share of its loss that the contract excuses
    external: float = Field(default=0.0, ge=0, le=1)  # the share that no maintenance would prevent
    sites_worth: float = Field(default=1.0, ge=0)  # the fleet's failures, over this site's
    hour_weight: float = Field(default=1.0, gt=0)  # what an hour down loses, over what an average hour produces
    over_average: float = Field(default=1.0, gt=0)  # its rate over the log's average, where the two clearly differ
    site_swing: float = Field(default=0.0, ge=0)  # the variance of a year's rate over the usual one, at one site
    fleet_swing: float = Field(default=0.0, ge=0)
    budget_variance: float = Field(default=0.0, ge=0)  # the doubt about its rate, besides the site's `drift`
    units_per_failure: float = Field(default=1.0, ge=1)  # where overlapping tickets count as one failure
    is_forecast: bool = False
    is_catch_all: bool = False  # a class such as "Other", as the file's recipe has it
    mean_cost: float | None = None
    costs_seen: int = Field(default=0, ge=0)
    cost_variance: float = Field(default=1.0, ge=0)  # of one repair's cost over the mean
    typical_cost: float | None = Field(default=None, ge=0)  # of such equipment, where the log has no costs
    assumed_units: float | None = None  # the count that the row was given, if what a fault stops is only typical
    known_impact: float = -1.0  # the impact that the row was given, if it leaves out faults of unknown impact


class SiteFacts(Schema):
    """What the files say of the plant as a whole. It is filled in on the way to the screen, and never stored."""

    sites: int = Field(default=0, ge=0)  # that the plant stands for: 0 without a log, and 1 for a chosen site
    is_solar: bool = True
    capacity: float | None = None
    specific_yield: float | None = None
    tariff: float | None = None
    blank_tariffs: int = 0  # the sites that have none, where others do
    age_years: float | None = None
    planned_loss: float = 0.0  # the share of output that planned work takes, and the part of it that is not excused
    planned_contract_loss: float = 0.0
    is_clock_in_doubt: bool = False
    history_years: float | None = None  # the length of the log
    no_forecast: Name = ""  # why the log gives none
    trails_off: bool = False
    drift: float = Field(default=0.0, ge=0)  # the variance of a year's failures over those expected, beyond chance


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
    impact: float | None = None  # None is 1
    inspect_days: float | None = None
    age_years: float | None = None  # of the units; None follows from the plant's age
    repair_to: RepairTo | None = None
    warranty_years: float | None = None  # from the plant's commissioning
    can_add: bool | None = None  # whether the wiring lets one more unit stand in for any other
    part_share: float | None = None  # of the repairs, those that use a spare part
    group: Name | None = None
    capacity: float | None = None  # its share of its group's full output
    common_cause: float | None = None  # the beta factor
    unit_count: int | None = Field(default=None, ge=1)  # a what-if in place of the log's count
    added_units: int | None = Field(default=None, ge=0)  # beyond the log's count, and so spare
    surplus_units: int | None = Field(default=None, ge=0)  # of the log's count, those that are not needed
    logged: LoggedFacts | None = None
    failure_evidence: Evidence | None = None
    repair_evidence: Evidence | None = None
    life_law: DistributionSpec | None = None
    repair_law: DistributionSpec | None = None
    # What the row follows. A figure that the data would give is then None, unless it was typed over.
    component: Name | None = None
    life_fit: FitChoice | None = None
    repair_fit: FitChoice | None = None

    @property
    def is_catch_all(self) -> bool:
        """Whether it names no particular equipment. A log's recipe decides for its rows, and the name for others."""
        return self.logged.is_catch_all if self.logged else is_catch_all((self.name or "").strip())


class GroupRow(Schema):
    """What was typed for a group that a row, or another group, names."""

    name: Name = ""
    inside: Name | None = None
    needed: float | None = None  # None is all its members
    capacity: float | None = None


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
    groups: tuple[GroupRow, ...] = Field(default=(), max_length=50 * MOST_SUBSYSTEMS)
    is_solar: bool = True  # of a plant that follows no log; other equipment is priced per hour down
    policy: Policy = "independent"
    restoration: Restoration = Restoration()
    site: Name | None = None  # of the log; None is a typical one
    age_years: float | None = Field(default=None, ge=0, le=100)  # None is the register's
    is_off_grid: bool = False  # it supplies a load, and sells nothing
    as_new: bool = False  # appraised from its first day and with its capital, although it is operating
    accepted: bool = False  # whether the user has agreed to typical counts and repair times where the log has none
    impacts: ImpactChoices = ImpactChoices()
    rules: ReplayRules = ReplayRules()
    sunlight: Sunlight = Sunlight()
    plain_rates: bool = False  # the log's averages as the fleet screen has them, whatever the forecast
    facts: SiteFacts = SiteFacts()

    @property
    def present_age(self) -> float:
        """In years."""
        return 0.0 if self.as_new else (self.facts.age_years or 0.0) if self.age_years is None else self.age_years

    @property
    def years_in_service(self) -> float:
        """A plant of unknown age is at least as old as its log, so its units are not new."""
        is_unknown = not self.as_new and self.age_years is None and self.facts.age_years is None
        return min(self.facts.history_years or 0.0, 100.0) if is_unknown else self.present_age

    @property
    def is_operating(self) -> bool:
        return not self.as_new and (self.facts.sites > 0 or self.present_age > 0)


class ChainRow(Schema):
    source: Name | None = None
    target: Name | None = None
    rate: float | None = Field(default=None, le=FASTEST_RATE)


class ChainDesign(Schema):
    origin: Name = ""
    rows: tuple[ChainRow, ...] = Field(default=(), max_length=2 * MOST_TRANSITIONS)
    down: str = Field(default="", max_length=10_000)  # names between commas
    unit: TimeUnit = "hours"
