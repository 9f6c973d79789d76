"""What actions cost, and what is asked of them."""

from typing import Literal

from pydantic import Field

from reliadash.schema import Schema


class ActionCosts(Schema):
    """What actions cost. Both defaults are assumptions."""

    rush_premium: float = Field(default=0.5, ge=0, le=100)  # added to a repair's cost by each halving of its time
    planned_share: float = Field(
        default=1.0, ge=0.001, le=100
    )  # a planned replacement's cost, as a share of a repair's


class Goal(Schema):
    kind: Literal["value", "budget", "target"] = "value"
    budget: float = Field(default=50_000.0, ge=0, le=1e15)
    target: float = Field(default=0.99, ge=0.01, le=1)  # production availability


class Stocking(Schema):
    lead_time_days: float = Field(default=90.0, ge=0, le=3650)
    service_level: float = Field(default=0.95, ge=0.5, le=0.99999)
