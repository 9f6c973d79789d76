"""Preventive replacement, and the stock of spares."""

import pandas as pd

from reliadash import formatting
from reliadash.economics.decisions.terms import Stocking
from reliadash.economics.decisions.upkeep import ReplacementPlan, replacement_curve, stocks
from reliadash.economics.prices import Prices
from reliadash.plant.design.build import plant_of, used_rows
from reliadash.plant.design.schema import Design
from reliadash.plant.model import names_of
from reliadash.units import HOURS_PER_YEAR
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.profit.amounts import amounts_in, money_table
from reliadash.views.profit.cash import money_basis
from reliadash.views.system.answer import plant_basis
from reliadash.views.wording import short

_SERVICE_HELP = "The chance that the stock covers all the failures in one lead time."
_CAUTIOUS_HELP = "The stock that allows for the rate resting on a limited number of failures."


def replacement_answer(design: Design, prices: Prices, plan: ReplacementPlan) -> Answer:
    result, name, cash = plan.result, short(plan.name), amounts_in(prices.currency)
    saving = plan.yearly(result.run_to_failure_cost - result.best_cost)
    cautions = []
    if result.best_age is not None:
        age = formatting.duration(result.best_age)
        sentence = f"Replace {name} at {age} of age: that saves {cash(saving)} a year over running to failure."
        if result.best_age >= prices.years * HOURS_PER_YEAR:
            cautions.append("That age is beyond the plant’s life, so within it the answer is to run to failure.")
    elif plan.is_constant:
        sentence = f"Run {name} to failure: at a constant failure rate a new unit is no safer than an old one."
        cautions.append("If it does wear out, use its fit from the fit screen, or choose a life distribution here.")
    else:
        sentence = f"Run {name} to failure: its hazard does not rise enough for planned work to pay."
    headlines = (
        Headline("Best age", formatting.duration(result.best_age) if result.best_age else "At failure"),
        Headline("Saving", cash(saving), "a year, in the long run"),
        Headline("Gain in NPV", cash(plan.gain), "for units that start new", "Discounted over the plant’s life."),
        Headline(
            "A failure costs",
            cash(plan.failure_cost),
            f"planned work {cash(plan.planned_cost)}",
            "The repair, and the revenue lost meanwhile. The cost of planned work is an assumption.",
        ),
    )
    return Answer(sentence, headlines, tuple(cautions), money_basis(design, prices))


def replacement_table(plan: ReplacementPlan, currency: str) -> Table:
    return money_table("Cost against the age of replacement", replacement_curve(plan), ["Cost a year"], currency)


def stock_answer(design: Design, prices: Prices, stocking: Stocking, index: int) -> Answer:
    found, row = stocks(design, prices.years, stocking)[index], used_rows(design)[index]
    part, lead = plant_of(design).subsystems[index], f"{formatting.number(stocking.lead_time_days)}-day lead time"
    keep = f"Keep {formatting.counted(found.stock, 'spare')}" if found.stock else "No spare is needed"
    sentence = f"{keep} for {short(part.name)}: that covers a {lead} {formatting.percent(found.service)} of the time."
    price = None if row.unit_price is None else found.stock * row.unit_price
    cautious = ""
    if found.cautious_stock is not None:
        cautious = (
            f"{'the same' if found.cautious_stock == found.stock else f'{found.cautious_stock:,}'} allowing for doubt"
        )
    headlines = (
        Headline("Stock", f"{found.stock:,}", cautious, _CAUTIOUS_HELP if cautious else ""),
        Headline(
            "Service level",
            formatting.percent(found.service),
            f"asked for {formatting.number(100 * stocking.service_level, 6)} %",
            _SERVICE_HELP,
        ),
        Headline("Used in a lead time", formatting.number(found.demand), "on average"),
        Headline(
            "Cost of the stock",
            formatting.money(price, prices.currency),
            "give the price of a unit" if price is None else "",
        ),
    )
    peak = "Demand is taken at a constant rate; units that wear out together need more at their peak."
    cautions = (peak,) if part.life else ()
    return Answer(sentence, headlines, cautions, plant_basis(design))


def stock_table(design: Design, prices: Prices, stocking: Stocking) -> Table:
    found = stocks(design, prices.years, stocking)
    frame = pd.DataFrame(
        {
            "Subsystem": names_of(plant_of(design)),
            "Used in a lead time": [each.demand for each in found],
            "Stock": [each.stock for each in found],
            "Service level": [each.service for each in found],
            "Allowing for doubt": pd.Series([each.cautious_stock for each in found], dtype="Int64"),
            "Cost": pd.Series([row.unit_price for row in used_rows(design)], dtype=float) * [e.stock for e in found],
        }
    )
    explained = {"Service level": _SERVICE_HELP, "Allowing for doubt": _CAUTIOUS_HELP}
    return money_table("Spares to stock", frame, ["Cost"], prices.currency, ["Service level"], explained)
