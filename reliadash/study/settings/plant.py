"""The plant, and how the system screen shows it."""

from typing import Literal

from pydantic import Field

from reliadash.study.settings.base import Settings
from reliadash.study.settings.design import ChainDesign, Design, Name, TimeUnit
from reliadash.study.settings.example_plants import PAPER_CHAIN, SOLAR_FARM

View = Literal[
    "blocks",
    "availability",
    "reliability",
    "hazard",
    "states",
    "diagram",
    "mttf",
    "sensitivity",
    "tornado",
    "copula",
    "simulation",
]


class Sampling(Settings):
    runs: int = Field(default=2000, ge=2, le=10_000_000)
    seed: int = Field(default=1, ge=0, le=2**31 - 1)


class PlantSettings(Settings):
    model: Literal["subsystems", "chain"] = "subsystems"
    design: Design = SOLAR_FARM
    chain: ChainDesign = PAPER_CHAIN
    view: View = "blocks"
    span_unit: TimeUnit = "days"
    span: float | None = Field(default=None, ge=1e-6, le=1e12)  # of the time axes; None suits the plant
    spares_repaired: bool = True  # in the MTTF views
    subsystem: Name | None = None  # whose distributions are being edited; None picks the most telling
    sampling: Sampling = Sampling()
