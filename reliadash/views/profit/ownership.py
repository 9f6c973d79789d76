"""An off-grid system: how long it is without supply, and what it costs to own."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.economics.ownership import ownership
from reliadash.plant.design.build import plant_of
from reliadash.plant.model import names_of
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.plant import design_of
from reliadash.views.blocks import Answer, Block, Chart, Fold, Headline, Note, Row
from reliadash.views.profit.amounts import amounts_in, money_table
from reliadash.views.profit.cash import price_lines
from reliadash.views.profit.charts import AMOUNT, in_currency
from reliadash.views.system.answer import plant_basis, plant_cautions
from reliadash.views.system.drawings.charts import subsystem_bars
from reliadash.views.system.supply import supply_headlines, supply_sentence

_METHOD = (
    "The cost of ownership is the capital, the fixed O&M and the expected repairs, discounted to today and before tax. "
    "No value is put on the energy."
)


def ownership_blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    owned, cash, names = ownership(design, prices), amounts_in(prices.currency), names_of(plant_of(design))
    hours, bills = owned.hours_without_supply, owned.repair_bills
    years = formatting.counted(hours.shape[1], "year")
    headlines = (
        *supply_headlines(owned),
        Headline("Cost of ownership", cash(owned.total), f"over {years}", _METHOD),
        Headline("Cost a year", cash(owned.a_year), f"{cash(bills.sum(axis=0).mean())} of it for repairs"),
    )
    assumed = any(prices.is_assumed(name) for name in ("capital", "fixed_cost"))
    basis = " · ".join(filter(None, (plant_basis(design), "assumed: prices" * assumed)))
    sentence = f"{supply_sentence(owned)} The system costs {cash(owned.total)} to own over {years}."
    yield Answer(sentence, headlines, plant_cautions(design), basis)
    supply = subsystem_bars(names, hours.mean(axis=1), "Hours without supply a year", ",.3~r")
    repairs = subsystem_bars(names, bills.mean(axis=1), in_currency("Repairs a year", prices.currency), AMOUNT)
    yield Row((Chart("What cuts the supply", supply), Chart("What the repairs cost", repairs)))
    columns = {
        "Year": np.arange(1, hours.shape[1] + 1),
        "Hours without supply": hours.sum(axis=0),
        "Fixed O&M": owned.fixed_cost,
        "Repairs": bills.sum(axis=0),
    }
    yield from (
        Fold(),
        money_table("Supply and cost by year", pd.DataFrame(columns), ["Fixed O&M", "Repairs"], prices.currency),
    )
    lines = price_lines(design, prices, without=("specific_yield", "tariff", "degradation"))
    yield from (Note("; ".join(lines) + ".", "assumption"), Note(_METHOD, "method"))
