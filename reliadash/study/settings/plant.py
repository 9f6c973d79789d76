"""The plant, and how the system screen shows it."""

from typing import Literal

from pydantic import Field

from reliadash.economics.yearly_simulation import Sampling
from reliadash.plant.design.examples import PAPER_CHAIN
from reliadash.plant.design.schema import ChainDesign, Design
from reliadash.plant.design.solar_form import SolarForm
from reliadash.schema import Schema
from reliadash.units import TimeUnit

FOLLOWING_THE_LOG = Design(kind="log")


class PlantSettings(Schema):
    model: Literal["subsystems", "chain"] = "subsystems"
    design: Design = FOLLOWING_THE_LOG  # as stored; `study.plant.design_of` fills it in
    chain: ChainDesign = PAPER_CHAIN
    span_unit: TimeUnit = "days"
    span: float | None = Field(default=None, ge=1e-6, le=1e12)  # of the time axes; None suits the plant
    spares_repaired: bool = True  # in the MTTF views
    sampling: Sampling = Sampling()
    measured_over: Literal["last 12 months", "last calendar year", "all"] = "last 12 months"  # unless the filter says
    form: SolarForm = SolarForm()
