"""A PV plant from four facts. No citable source was found for its figures, so every one is labelled as assumed."""

import math
from typing import Any, Literal

from pydantic import Field

from reliadash.plant.design.schema import Design, Evidence, Row
from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.plant.model import MOST_UNITS
from reliadash.schema import Schema
from reliadash.units import per_hour

_PER_MWP = {"string": 67, "combiner": 4, "tracker": 27, "string inverter": 5, "central": 0.3, "transformer": 0.25}
_INVERTER_PRICE_PER_KWP = {"string": 190.0, "central": 50.0}


class SolarForm(Schema):
    mwp: float = Field(default=5.0, ge=0.005, le=1400)
    inverters: Literal["central", "string"] = "central"
    has_trackers: bool = False
    age_years: float = Field(default=0.0, ge=0, le=50)


def solar_design(form: SolarForm) -> Design:
    """Strings, combiners, inverters, transformers and the grid in series, with any trackers beside them."""

    def count(kind: str) -> int:
        return min(max(round(_PER_MWP[kind] * form.mwp), 1), MOST_UNITS)

    rows = [_row("Strings", count("string"), 0.01, 21, 250, inspect_days=365.0)]
    inverters = count("central" if form.inverters == "central" else "string inverter")
    price = float(f"{_INVERTER_PRICE_PER_KWP[form.inverters] * 1000 * form.mwp / inverters:.2g}")
    if form.inverters == "central":
        ageing = {"life_law": _weibull(1.5), "repair_to": "as_before", "warranty_years": 5.0}
        rows += [
            _row("Combiners", count("combiner"), 0.05, 14, 900),
            _row("Inverter trips", inverters, 2.5, 0.25, 400, part_share=0.0),
            _row("Inverters", inverters, 0.15, 21, 15_000, unit_price=price, **ageing),
        ]
    else:
        wearing = {"life_law": _weibull(2.5), "warranty_years": 10.0}
        rows.append(_row("Inverters", inverters, 0.035, 14, price, unit_price=price, **wearing))
    if form.has_trackers:
        rows.append(_row("Trackers", count("tracker"), 0.05, 14, 800, impact=0.15))
    if form.mwp >= 1:
        price = float(f"{100_000 * math.sqrt(min(form.mwp, 4) / 4):.2g}")
        rows.append(_row("Transformers", count("transformer"), 0.007, 270, price, unit_price=price))
    rows.append(_row("Grid", 1, 2.0, 0.2, 0))
    mount = "trackers" if form.has_trackers else "a fixed mount"
    origin = f"Assumed: a typical {form.mwp:g} MWp plant with {form.inverters} inverters and {mount}"
    return Design(origin=origin, rows=tuple(rows), age_years=form.age_years)


def _weibull(shape: float) -> DistributionSpec:
    """The table's rate sets the scale."""
    return DistributionSpec(family="weibull", parameters=(("shape", shape), ("scale", 1e5)))


def _row(name: str, units: int, yearly: float, repair_days: float, repair_cost: float, **more: Any) -> Row:
    return Row(
        name=name,
        units=units,
        needed=units,
        failure=yearly,
        failure_unit="a year",
        repair=repair_days,
        repair_unit="days MTTR",
        standby="hot",
        partial=units > 1,
        repair_cost=repair_cost,
        failure_evidence=Evidence(rate=per_hour(yearly, "a year")),
        repair_evidence=Evidence(rate=per_hour(repair_days, "days MTTR")),
        **more,
    )
