"""The NPV with each price and each rate moved in turn."""

from dataclasses import replace

import numpy as np

from reliadash.cache import remembered
from reliadash.economics.appraisal import appraisal, costliest, operation_of
from reliadash.economics.cashflow import Appraisal, appraise
from reliadash.economics.operation import operation
from reliadash.economics.prices import Prices
from reliadash.plant.design.build import output_plant_of
from reliadash.plant.design.schema import Design
from reliadash.plant.markov.sweeps import Swing, Tornado, rate_variants
from reliadash.progress import Progress

PRICE_SWING = 0.2
_MOST_SUBSYSTEMS_VARIED = 3
_MOST_SWINGS = 11
_PRICES = {
    "tariff": "tariff",
    "yield": "first_year_energy",
    "capital": "capital",
    "discount rate": "discount_rate",
    "fixed O&M": "fixed_cost",
    "degradation": "degradation",
    "cost of a repair": "repair_costs",
}


@remembered
def npv_tornado(design: Design, prices: Prices, *, progress: Progress | None = None) -> Tornado:
    """Each price moves by `PRICE_SWING`, and the costliest subsystems' rates are halved and doubled."""
    plant, base, run = output_plant_of(design), appraisal(design, prices), operation_of(design, prices)
    finance, swings = base.finance, []

    def worth(flows: Appraisal) -> float:
        return flows.remaining_value if design.is_operating else flows.npv

    for name, attribute in _PRICES.items():
        if attribute == "capital" and design.is_operating:
            continue
        varied = [{attribute: np.multiply(getattr(finance, attribute), 1 + way * PRICE_SWING)} for way in (1, -1)]
        swings.append(Swing(name, None, *sorted(worth(appraise(run, replace(finance, **change))) for change in varied)))
    variants = rate_variants(plant, 2.0, costliest(base, _MOST_SUBSYSTEMS_VARIED))
    for done, variant in enumerate(variants, start=1):
        worse, better = (
            worth(appraise(operation(each, finance.years, design.is_operating), finance))
            for each in (variant.worse, variant.better)
        )
        swings.append(Swing(variant.input, variant.subsystem, worse, better))
        if progress:
            progress(done / len(variants))
    return Tornado(worth(base), Tornado.of(worth(base), swings).swings[:_MOST_SWINGS])
