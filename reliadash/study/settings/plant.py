"""The plant, and how the system screen shows it."""

from typing import Literal

from pydantic import Field

from reliadash.economics.yearly_simulation import Sampling
from reliadash.plant.design.examples import PAPER_CHAIN, SOLAR_FARM
from reliadash.plant.design.schema import ChainDesign, Design, Name
from reliadash.schema import Schema
from reliadash.units import TimeUnit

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


class PlantSettings(Schema):
    model: Literal["subsystems", "chain"] = "subsystems"
    design: Design = SOLAR_FARM
    chain: ChainDesign = PAPER_CHAIN
    view: View = "blocks"
    span_unit: TimeUnit = "days"
    span: float | None = Field(default=None, ge=1e-6, le=1e12)  # of the time axes; None suits the plant
    spares_repaired: bool = True  # in the MTTF views
    subsystem: Name | None = None  # whose distributions are being edited; None picks the most telling
    sampling: Sampling = Sampling()
