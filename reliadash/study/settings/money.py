"""Prices, pinned designs, and how the profit screen shows them."""

from typing import Literal

from pydantic import Field

from reliadash.study.settings.base import Settings
from reliadash.study.settings.design import Design, Name

MOST_PINNED = 4


class Prices(Settings):
    """Every default is an assumption, for a 1 MWp plant. Amounts are in today's money."""

    currency: str = Field(default="$", max_length=12)
    capacity: float = Field(default=1000.0, ge=0.001, le=1e8)  # kWp
    specific_yield: float = Field(default=1600.0, ge=1, le=8760)  # kWh per kWp in the first year, with no outages
    degradation: float = Field(default=0.005, ge=0, le=0.5)  # a year
    tariff: float = Field(default=0.12, ge=0, le=1e6)  # per kWh
    fixed_cost: float = Field(default=15.0, ge=0, le=1e9)  # O&M per kWp a year
    capital: float = Field(default=750.0, ge=0, le=1e10)  # per kWp, besides the units that have a price
    discount_rate: float = Field(default=0.06, ge=0, le=1)
    years: int = Field(default=25, ge=1, le=60)
    repair_cost: float = Field(default=500.0, ge=0, le=1e12)  # for a subsystem that gives none


class Pinned(Settings):
    name: Name = ""
    design: Design = Design()
    prices: Prices = Prices()


class PaperProfit(Settings):
    """K1 and K2 are per hour, and the span is in hours."""

    k1: float = Field(default=1.0, ge=0, le=1e12)
    lowest_k2: float = Field(default=0.1, ge=0, le=1e12)
    highest_k2: float = Field(default=0.6, ge=0, le=1e12)
    span: float = Field(default=100.0, ge=1e-3, le=1e9)


class MoneySettings(Settings):
    prices: Prices = Prices()
    pinned: tuple[Pinned, ...] = Field(default=(), max_length=MOST_PINNED)
    paper: PaperProfit = PaperProfit()
    guarantee: float = Field(default=0.97, ge=0.01, le=1)  # of production availability, in each year
    view: Literal["cash", "losses", "tornado", "compare", "uncertainty", "guarantee", "paper"] = "cash"
