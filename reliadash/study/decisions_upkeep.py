"""Preventive replacement, and the stock of spares."""

import math
from dataclasses import dataclass

import pandas as pd

from reliadash import formatting
from reliadash.economics.operation import operation
from reliadash.economics.replacement import Replacement, age_replacement, yearly_costs
from reliadash.economics.spares import Stock, stock_for
from reliadash.errors import InputError
from reliadash.formatting import HOURS_PER_YEAR
from reliadash.study.answer import Answer, Headline, Table
from reliadash.study.cache import remembered
from reliadash.study.money import amounts_in, appraisal, money_basis, money_table
from reliadash.study.plant import names_of, plant_of, used_rows
from reliadash.study.plant_answer import basis, short
from reliadash.study.settings.decisions import Stocking, Terms
from reliadash.study.settings.design import Design
from reliadash.study.settings.money import Prices
from reliadash.study.uncertainty import failures_behind
from reliadash.system.law import exponential

_SERVICE_HELP = "The chance that the stock covers all the failures in one lead time."
_CAUTIOUS_HELP = "The stock that allows for the rate resting on a limited number of failures."
_MOST_DEMAND = 1e9


@dataclass(frozen=True, eq=False)
class Plan:
    name: str
    units: float  # that wear, counting a warm spare as its fraction
    is_constant: bool
    planned_cost: float
    failure_cost: float
    result: Replacement
    gain: float  # in NPV, for units that start new

    def yearly(self, hourly: float) -> float:
        """A cost per hour and unit, as one per year for the subsystem."""
        return hourly * HOURS_PER_YEAR * self.units


@remembered
def replacement_plan(design: Design, prices: Prices, terms: Terms, index: int) -> Plan:
    """A failure costs its repair and the revenue that it loses. Planned work is taken to lose none."""
    plant, found = plant_of(design), appraisal(design, prices)
    part, repair_cost = plant.subsystems[index], found.finance.repair_costs[index]
    if not part.failure_rate:
        raise InputError(f"{short(part.name)} has a failure rate of zero, so there is nothing to prevent.")
    repairs = operation(plant, prices.years).repairs[index].sum()
    if not repairs > 0:
        raise InputError(f"{short(part.name)} is never repaired, so there is no cost of a failure to weigh against.")
    planned, failed = terms.planned_share * repair_cost, repair_cost + float(found.lost_revenue[index].sum() / repairs)
    if planned == 0:
        raise InputError(f"Give the cost of a repair for {short(part.name)}: if work is free, any age is too late.")
    law, units = part.life or exponential(part.failure_rate), part.needed + part.spare_fraction * part.spares
    result, gain = age_replacement(law, planned, failed), 0.0
    if result.best_age:
        without, within = (
            yearly_costs(law.distribution, age, planned, failed, prices.years) for age in (math.inf, result.best_age)
        )
        gain = units * float((without - within) @ found.finance.discounts)
    return Plan(part.name, units, part.life is None, planned, failed, result, gain)


def replacement_answer(design: Design, prices: Prices, plan: Plan) -> Answer:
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
        cautions.append("If it does wear out, send its fit from the fit screen, or choose a life distribution here.")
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


def replacement_curve(plan: Plan) -> pd.DataFrame:
    """The part of the cost curve that is worth seeing."""
    result = plan.result
    ceiling = 2.5 * max(result.run_to_failure_cost, result.costs.min())
    frame = pd.DataFrame({"Age (years)": result.ages / HOURS_PER_YEAR, "Cost a year": result.costs * plan.yearly(1.0)})
    worthwhile = frame[result.costs <= ceiling]
    return worthwhile[
        worthwhile["Age (years)"]
        <= max(40 * worthwhile["Age (years)"].iloc[0], 2 * (result.best_age or 0) / HOURS_PER_YEAR)
    ]


def replacement_table(plan: Plan, currency: str) -> Table:
    return money_table("Cost against the age of replacement", replacement_curve(plan), ["Cost a year"], currency)


@remembered
def stocks(design: Design, years: int, stocking: Stocking) -> tuple[Stock, ...]:
    """Every repair is taken to use one spare, at the rate of the plant's busiest year."""
    plant = plant_of(design)
    demands = operation(plant, years).repairs.max(axis=1) * stocking.lead_time_days * 24 / HOURS_PER_YEAR
    if demands.max() > _MOST_DEMAND:
        raise InputError("These rates would use over a billion spares in one lead time. Check their units.")
    return tuple(
        stock_for(demand, stocking.service_level, failures_behind(row, part))
        for demand, row, part in zip(demands.tolist(), used_rows(design), plant.subsystems, strict=True)
    )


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
    cautions = ("Demand is taken at a constant rate; units that wear out together need more at their peak.",) * bool(
        part.life
    )
    return Answer(sentence, headlines, cautions, basis(design))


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
