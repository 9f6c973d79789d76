"""The report's sections on what the plant earns, and on how sure that is."""

from dataclasses import replace

from reliadash.charts import money as charts
from reliadash.charts.plant import tornado_chart
from reliadash.report.plant import or_reason
from reliadash.report.section import Section
from reliadash.study import money, money_paper, money_pinned, uncertainty
from reliadash.study.document import Study
from reliadash.study.plant import names_of, plant_of

_CASH = (
    "Each year’s energy is capacity × yield × degradation × production availability. Capital is spent at the start, "
    "and cash comes at each year’s end, in today’s money and before tax."
)
_DOUBT = (
    "A rate from a count of failures follows Jeffreys’ posterior, and one from a fit follows that fit’s uncertainty. "
    f"They are carried through by Latin hypercube sampling. {uncertainty.CONVENTION}"
)
_PAPER = "The expected profit of Maihulla and Yusuf is K1 times the expected up time, less K2 times the time."


def sections(study: Study) -> list[Section]:
    if study.plant.model == "chain":
        return [_paper(study)]
    found = [_profit(study)]
    if study.money.pinned:
        chart = charts.comparison_chart(money_pinned.appraisals(study), study.money.prices.currency)
        answer, table = money_pinned.comparison_answer(study), money_pinned.comparison_table(study)
        found.append(Section("Designs", answer, (("The present design against those pinned", chart),), (table,)))
    if uncertainty.doubts_of(study.plant.design):
        found.append(or_reason("Uncertainty", _doubt, study))
    if study.money.view == "guarantee" or study.money.guarantee != Study().money.guarantee:
        found.append(or_reason("Guarantee", _guarantee, study))
    if study.money.view == "paper" or study.money.paper != Study().money.paper or study.plant.design.policy == "renew":
        found.append(_paper(study))
    return found


def _profit(study: Study) -> Section:
    design, prices = study.plant.design, study.money.prices
    found = money.appraisal(design, prices)
    figures = (
        ("Cash flow", charts.cash_chart(found, prices.currency)),
        ("What failures cost", charts.losses_chart(found, names_of(plant_of(design)), prices.currency)),
        (money.TORNADO_NOTE, tornado_chart(money.npv_tornado(design, prices))),
    )
    tables = (money.losses_table(design, prices), money.cash_table(design, prices))
    answer = replace(money.money_answer(design, prices), cautions=money.price_cautions(design, prices))
    return Section("Profit", answer, figures, tables, ("; ".join(money.price_lines(prices)) + ".",), methods=(_CASH,))


def _doubt(study: Study) -> Section:
    design, prices = study.plant.design, study.money.prices
    spread = uncertainty.spread(design, prices, study.plant.sampling.seed)
    chart = ("The NPV, given the doubt about the rates", charts.spread_chart(spread, prices.currency))
    tables = (
        uncertainty.levels_table(spread, prices.currency),
        uncertainty.worth_table(design, spread, prices.currency),
    )
    return Section(
        "Uncertainty", uncertainty.spread_answer(design, prices, spread), (chart,), tables, methods=(_DOUBT,)
    )


def _guarantee(study: Study) -> Section:
    design, prices, promised = study.plant.design, study.money.prices, study.money.guarantee
    years = uncertainty.simulated_losses(design, prices.years, study.plant.sampling)
    chart = ("Simulated years against the guarantee", charts.guarantee_chart(years, promised))
    answer = replace(uncertainty.guarantee_answer(design, prices, years, promised), cautions=years.cautions)
    return Section("Guarantee", answer, (chart,), (uncertainty.guarantee_table(years, promised),))


def _paper(study: Study) -> Section:
    found = money_paper.paper_profit(study)
    chart = ("Expected profit for each service cost K2", charts.paper_chart(found, study.money.prices.currency))
    answer, table = money_paper.paper_answer(study), money_paper.paper_table(found)
    return Section("Expected profit", answer, (chart,), (table,), methods=(_PAPER,))
