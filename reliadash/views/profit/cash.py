"""What the plant earns and what its outages cost, in words and tables."""

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.cache import remembered
from reliadash.economics.appraisal import appraisal, costliest, outage_costs
from reliadash.economics.cashflow import internal_rate, payback_years
from reliadash.economics.operation import operation
from reliadash.economics.prices import Prices
from reliadash.plant.design.build import plant_of, used_rows
from reliadash.plant.design.schema import Design
from reliadash.plant.markov.sweeps import Tornado
from reliadash.plant.model import names_of
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.profit.amounts import NPV_HELP, amounts_in, money_table, payback_text
from reliadash.views.system.answer import plant_basis, plant_cautions
from reliadash.views.system.sensitivity import swing_label
from reliadash.views.wording import listed, short

PERCENT_PRICES = ("degradation", "discount_rate")
TORNADO_NOTE = "The NPV with each price moved by 20 %, and with each failure rate and repair time halved and doubled."
PRICE_LABELS = {
    "capacity": "Capacity (kWp)",
    "specific_yield": "Yield (kWh per kWp a year)",
    "tariff": "Tariff (per kWh)",
    "degradation": "Degradation (% a year)",
    "fixed_cost": "Fixed O&M (per kWp a year)",
    "capital": "Other capital (per kWp)",
    "discount_rate": "Discount rate (%)",
    "years": "Life (years)",
    "repair_cost": "Cost of a repair, if not given",
}


def price_lines(prices: Prices) -> list[str]:
    lines = []
    for field, label in PRICE_LABELS.items():
        value = getattr(prices, field)
        shown = formatting.number(value * 100 if field in PERCENT_PRICES else value, 6)
        lines.append(f"{label}: {shown}{'' if field in prices.typed else ' (assumed)'}")
    return lines


def money_basis(design: Design, prices: Prices) -> str:
    """With a warning while the figures that matter most are still assumed."""
    key = {"capacity": "capacity", "specific_yield": "yield", "tariff": "tariff", "capital": "capital"}
    assumed = [word for field, word in key.items() if field not in prices.typed]
    if len(assumed) == len(key):
        assumed = [f"a {formatting.number(prices.capacity)} kWp plant and its prices"]
    return " · ".join(filter(None, (plant_basis(design), f"assumed: {', '.join(assumed)}" if assumed else "")))


def price_cautions(design: Design, prices: Prices) -> tuple[str, ...]:
    unpriced = [row.name or "" for row in used_rows(design) if row.repair_cost is None]
    cost = formatting.money(prices.repair_cost, prices.currency)
    return (f"A repair is assumed to cost {cost} for {listed(unpriced)}.",) if unpriced else ()


def money_cautions(design: Design, prices: Prices) -> tuple[str, ...]:
    return plant_cautions(design) + price_cautions(design, prices)


@remembered
def money_answer(design: Design, prices: Prices) -> Answer:
    found, cash = appraisal(design, prices), amounts_in(prices.currency)
    profit, failures = float(found.cash[1:].mean()), float(outage_costs(found).sum())
    sentence = (
        f"The plant {'earns' if profit >= 0 else 'loses'} {cash(abs(profit))} a year after running costs; "
        f"failures cost {cash(failures)} a year."
    )
    rate, lcoe = internal_rate(found.cash), found.lcoe
    headlines = (
        Headline("NPV", cash(found.npv), f"over {formatting.counted(prices.years, 'year')}", NPV_HELP),
        Headline(
            "IRR",
            formatting.MISSING if rate is None else f"{formatting.number(100 * rate)} %",
            f"discount rate {formatting.number(100 * prices.discount_rate)} %",
            "Internal rate of return: the discount rate at which the NPV is zero. A dash means that there is none.",
        ),
        Headline(
            "Payback",
            payback_text(payback_years(found.cash)),
            f"of {cash(found.finance.capital)}",
            "When the cash so far, undiscounted, has repaid the capital.",
        ),
        Headline(
            "LCOE",
            formatting.money(lcoe, prices.currency),
            "per kWh",
            "Levelised cost of energy: discounted cost over discounted energy.",
        ),
    )
    return Answer(sentence, headlines, money_cautions(design, prices), money_basis(design, prices))


def cash_table(design: Design, prices: Prices) -> Table:
    found = appraisal(design, prices)
    yearly = {
        "Energy (kWh)": found.energy,
        "Revenue": found.revenue,
        "Lost revenue": found.lost_revenue.sum(axis=0),
        "Fixed O&M": np.full(prices.years, found.finance.fixed_cost),
        "Repairs": found.repair_bills.sum(axis=0),
    }
    columns = {"Year": np.arange(prices.years + 1)} | {name: np.append(np.nan, each) for name, each in yearly.items()}
    frame = pd.DataFrame(columns | {"Cash flow": found.cash, "So far": found.cash.cumsum()})
    return money_table("Cash flow", frame, list(frame.columns[2:]), prices.currency)


def losses_sentence(design: Design, prices: Prices) -> str:
    found, cash = appraisal(design, prices), amounts_in(prices.currency)
    (worst,) = costliest(found, 1)
    if not outage_costs(found)[worst]:
        return "With these rates and prices, failures cost nothing."
    return (
        f"Failures cost most in {short(names_of(plant_of(design))[worst])}: {cash(found.lost_revenue[worst].mean())} "
        f"a year of lost revenue, and {cash(found.repair_bills[worst].mean())} of repairs."
    )


def losses_table(design: Design, prices: Prices) -> Table:
    found, plant = appraisal(design, prices), plant_of(design)
    frame = pd.DataFrame(
        {
            "Subsystem": names_of(plant),
            "Repairs a year": operation(plant, prices.years).repairs.mean(axis=1),
            "Lost energy (kWh a year)": found.lost_energy.mean(axis=1),
            "Lost revenue a year": found.lost_revenue.mean(axis=1),
            "Repair bill a year": found.repair_bills.mean(axis=1),
            "Both over the life, discounted": (found.lost_revenue + found.repair_bills) @ found.finance.discounts,
        }
    )
    return money_table("What failures cost", frame, list(frame.columns[3:]), prices.currency)


def npv_tornado_sentence(tornado: Tornado, currency: str) -> str:
    widest = tornado.swings[0]
    low, high = (formatting.money(value, currency) for value in (widest.worse, widest.better))
    return f"“{swing_label(widest)}” moves the NPV most: from {low} to {high}."
