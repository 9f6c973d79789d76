"""Prices, pinned designs, and how the profit screen shows them."""

from typing import Literal

from pydantic import Field

from reliadash.economics.prices import Prices
from reliadash.plant.design.schema import Design, Name
from reliadash.schema import Schema

MOST_PINNED = 4


class Pinned(Schema):
    name: Name = ""
    design: Design = Design()
    prices: Prices = Prices()


class PaperProfit(Schema):
    """K1 and K2 are per hour, and the span is in hours."""

    k1: float = Field(default=1.0, ge=0, le=1e12)
    lowest_k2: float = Field(default=0.1, ge=0, le=1e12)
    highest_k2: float = Field(default=0.6, ge=0, le=1e12)
    span: float = Field(default=100.0, ge=1e-3, le=1e9)


class MoneySettings(Schema):
    prices: Prices = Prices()
    pinned: tuple[Pinned, ...] = Field(default=(), max_length=MOST_PINNED)
    paper: PaperProfit = PaperProfit()
    guarantee: float = Field(default=0.97, ge=0.01, le=1)  # of production availability, in each year
    view: Literal["cash", "losses", "tornado", "compare", "uncertainty", "guarantee", "paper"] = "cash"
