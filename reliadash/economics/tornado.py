"""The NPV with each price and each rate moved in turn."""

from dataclasses import replace

import numpy as np

from reliadash.cache import remembered
from reliadash.economics.appraisal import appraisal, costliest
from reliadash.economics.cashflow import appraise
from reliadash.economics.operation import operation
from reliadash.economics.prices import Prices
from reliadash.plant.design.build import plant_of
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
    plant, base = plant_of(design), appraisal(design, prices)
    run, finance = operation(plant, prices.years), base.finance
    swings = []
    for name, attribute in _PRICES.items():
        varied = [{attribute: np.multiply(getattr(finance, attribute), 1 + way * PRICE_SWING)} for way in (1, -1)]
        swings.append(Swing(name, None, *sorted(appraise(run, replace(finance, **change)).npv for change in varied)))
    variants = rate_variants(plant, 2.0, costliest(base, _MOST_SUBSYSTEMS_VARIED))
    for done, variant in enumerate(variants, start=1):
        worse, better = (
            appraise(operation(each, prices.years), finance).npv for each in (variant.worse, variant.better)
        )
        swings.append(Swing(variant.input, variant.subsystem, worse, better))
        if progress:
            progress(done / len(variants))
    return Tornado(base.npv, Tornado.of(base.npv, swings).swings[:_MOST_SWINGS])
