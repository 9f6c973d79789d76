"""What actions cost, and what is asked of them."""

from typing import Literal

from pydantic import Field

from reliadash.schema import Schema


class ActionCosts(Schema):
    """What actions cost and do. Every default is an assumption, and None is a price that only the user can know."""

    rush_premium: float = Field(default=0.5, ge=0, le=100)  # added to a repair's cost by each halving of its time
    planned_share: float = Field(
        default=1.0, ge=0.001, le=100
    )  # a planned replacement's cost, as a share of a repair's
    sooner_hours: float = Field(default=24.0, ge=0.1, le=8760)  # by which a faster response starts each repair
    callout: float | None = Field(default=None, ge=0, le=1e12)  # what that adds to each repair
    inspection: float | None = Field(default=None, ge=0, le=1e12)  # of one subsystem at one site
    site_fix: float | None = Field(default=None, ge=0, le=1e12)  # to bring one site to the fleet's rates
    fix_years: int = Field(default=5, ge=1, le=60)  # for which such a site would otherwise have stayed worse


class Goal(Schema):
    kind: Literal["value", "budget", "target"] = "value"
    budget: float = Field(default=50_000.0, ge=0, le=1e15)
    target: float = Field(default=0.99, ge=0.01, le=1)  # production availability


class Stocking(Schema):
    lead_time_days: float = Field(default=90.0, ge=0, le=3650)
    service_level: float = Field(default=0.95, ge=0.5, le=0.99999)
    sites: int | None = Field(default=None, ge=1, le=100_000)  # that share the shelf; None is the log's fleet
    swap_days: float = Field(default=5.0, ge=0.01, le=365)  # the longest that a repair takes with a spare at hand
    holding: float = Field(default=0.05, ge=0, le=1)  # a year's storage and insurance, as a share of the price
