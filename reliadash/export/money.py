"""The report's sections on what the plant earns, and on how sure that is."""

from dataclasses import replace

from reliadash.economics.appraisal import appraisal
from reliadash.economics.risk import rate_uncertainties, sample_outcomes, simulated_losses
from reliadash.export.plant import or_reason
from reliadash.export.section import Section
from reliadash.plant.design.build import plant_of
from reliadash.plant.model import names_of
from reliadash.study.document import Study
from reliadash.views.profit import charts
from reliadash.views.profit.cash import (
    TORNADO_NOTE,
    cash_table,
    losses_table,
    money_answer,
    npv_tornado,
    price_cautions,
    price_lines,
)
from reliadash.views.profit.paper import paper_answer, paper_profit, paper_table
from reliadash.views.profit.pinned import appraisals, comparison_answer, comparison_table
from reliadash.views.profit.uncertainty import (
    CONVENTION,
    guarantee_answer,
    guarantee_table,
    levels_table,
    spread_answer,
    worth_table,
)
from reliadash.views.system.charts import tornado_chart
from reliadash.views.system.simulation import rarity_cautions

_CASH = (
    "Each year’s energy is capacity × yield × degradation × production availability. Capital is spent at the start, "
    "and cash comes at each year’s end, in today’s money and before tax."
)
_DOUBT = (
    "A rate from a count of failures follows Jeffreys’ posterior, and one from a fit follows that fit’s uncertainty. "
    f"They are carried through by Latin hypercube sampling. {CONVENTION}"
)
_PAPER = "The expected profit of Maihulla and Yusuf is K1 times the expected up time, less K2 times the time."


def sections(study: Study) -> list[Section]:
    if study.plant.model == "chain":
        return [_paper(study)]
    found = [_profit(study)]
    if study.money.pinned:
        chart = charts.comparison_chart(appraisals(study), study.money.prices.currency)
        answer, table = comparison_answer(study), comparison_table(study)
        found.append(Section("Designs", answer, (("The present design against those pinned", chart),), (table,)))
    if rate_uncertainties(study.plant.design):
        found.append(or_reason("Uncertainty", _doubt, study))
    if study.money.view == "guarantee" or study.money.guarantee != Study().money.guarantee:
        found.append(or_reason("Guarantee", _guarantee, study))
    if study.money.view == "paper" or study.money.paper != Study().money.paper or study.plant.design.policy == "renew":
        found.append(_paper(study))
    return found


def _profit(study: Study) -> Section:
    design, prices = study.plant.design, study.money.prices
    found = appraisal(design, prices)
    figures = (
        ("Cash flow", charts.cash_chart(found, prices.currency)),
        ("What failures cost", charts.losses_chart(found, names_of(plant_of(design)), prices.currency)),
        (TORNADO_NOTE, tornado_chart(npv_tornado(design, prices))),
    )
    tables = (losses_table(design, prices), cash_table(design, prices))
    answer = replace(money_answer(design, prices), cautions=price_cautions(design, prices))
    return Section("Profit", answer, figures, tables, ("; ".join(price_lines(prices)) + ".",), methods=(_CASH,))


def _doubt(study: Study) -> Section:
    design, prices = study.plant.design, study.money.prices
    spread = sample_outcomes(design, prices, study.plant.sampling.seed)
    chart = ("The NPV, given the doubt about the rates", charts.spread_chart(spread, prices.currency))
    tables = (
        levels_table(spread, prices.currency),
        worth_table(design, spread, prices.currency),
    )
    return Section("Uncertainty", spread_answer(design, prices, spread), (chart,), tables, methods=(_DOUBT,))


def _guarantee(study: Study) -> Section:
    design, prices, promised = study.plant.design, study.money.prices, study.money.guarantee
    years = simulated_losses(design, prices.years, study.plant.sampling)
    chart = ("Simulated years against the guarantee", charts.guarantee_chart(years, promised))
    answer = replace(guarantee_answer(design, prices, years, promised), cautions=rarity_cautions(years.simulation))
    return Section("Guarantee", answer, (chart,), (guarantee_table(years, promised),))


def _paper(study: Study) -> Section:
    found = paper_profit(study)
    chart = ("Expected profit for each service cost K2", charts.paper_chart(found, study.money.prices.currency))
    answer, table = paper_answer(study), paper_table(found)
    return Section("Expected profit", answer, (chart,), (table,), methods=(_PAPER,))
