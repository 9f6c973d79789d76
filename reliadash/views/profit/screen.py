"""What does the plant earn, and what does downtime cost?"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from reliadash.economics.expected_profit import PaperProfit
from reliadash.economics.risk.inputs import input_uncertainties
from reliadash.economics.risk.outcomes import sample_outcomes
from reliadash.economics.tornado import npv_tornado
from reliadash.errors import InputError
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.measured import can_be_measured, measurement
from reliadash.study.plant import design_of, solvable_design
from reliadash.views.blocks import Block, Chart, Fold, Note, Offer
from reliadash.views.profit import charts
from reliadash.views.profit.cash import (
    TORNADO_NOTE,
    cash_table,
    flows_shown,
    money_answer,
    npv_tornado_sentence,
    price_lines,
    value_name,
)
from reliadash.views.profit.guarantee import guarantee_blocks
from reliadash.views.profit.next_year import next_year_blocks, reserve_blocks
from reliadash.views.profit.paper import paper_answer, paper_profit, paper_table
from reliadash.views.profit.pinned import appraisals, comparison_answer, comparison_table
from reliadash.views.profit.uncertainty import CONVENTION, NO_DOUBTS, levels_table, spread_answer, worth_table
from reliadash.views.screen import Screen, View
from reliadash.views.system.asking import asking_view
from reliadash.views.system.charts import tornado_chart
from reliadash.views.system.last_year.measured import has_measurement, measured_blocks
from reliadash.views.system.sensitivity import tornado_table

INVESTMENT = "Investment"
_CASH = (
    "Each year’s energy is capacity × yield × degradation × production availability. Capital is spent at the start, "
    "and cash comes at each year’s end, in today’s money and before tax."
)
_UNCERTAINTY = (
    "A rate from a log follows its gamma posterior, one from a fit follows that fit’s uncertainty, and an assumed "
    "input spans its typical range. They are carried through by Latin hypercube sampling."
)


def _cash(study: Study, _: Progress | None) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    yield money_answer(design, prices)
    yield Chart("Cash flow", charts.cash_chart(flows_shown(design, prices), prices.currency))
    if design.is_operating:
        as_new = partial(Study.changed, path="plant.design.as_new", value=True)
        yield Offer("For the NPV, IRR and LCOE, count the capital and start from new.", "Appraise as new", as_new)
    yield from (Fold(), cash_table(design, prices))
    yield from (Note("; ".join(price_lines(design, prices)) + ".", "assumption"), Note(_CASH, "method"))


def _tornado(study: Study, progress: Progress | None) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    tornado = npv_tornado(design, prices, progress=progress)
    quantity = charts.in_currency(value_name(design), prices.currency)
    yield replace(money_answer(design, prices), sentence=npv_tornado_sentence(tornado, design, prices.currency))
    yield Chart("What moves the plant’s value", tornado_chart(tornado, quantity))
    yield from (Note(TORNADO_NOTE), Fold(), tornado_table(tornado, quantity))


def _compare(study: Study, _: Progress | None) -> Iterator[Block]:
    if not study.money.pinned:
        yield money_answer(design_of(study), study.money.prices)
        yield Note("Pin this design in the sidebar, then change the table: the two appear here side by side.", "hint")
        return
    yield from (comparison_answer(study), comparison_table(study), Fold())
    figure = charts.comparison_chart(appraisals(study), study.money.prices.currency)
    yield Chart("The present design against those pinned", figure)


def _uncertainty(study: Study, _: Progress | None) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    if not input_uncertainties(design, prices):
        yield from (money_answer(design, prices), Note(NO_DOUBTS, "hint"))
        return
    outcomes = sample_outcomes(design, prices, study.plant.sampling.seed)
    yield spread_answer(design, prices, outcomes)
    figure = charts.spread_chart(outcomes, value_name(design), prices.currency)
    yield Chart("The plant’s value, given the doubt about its inputs", figure)
    yield from (Note(f"{CONVENTION} Good and bad years are left out here: see Guarantee."), Fold())
    yield from (worth_table(design, prices, outcomes), levels_table(design, outcomes, prices.currency))
    yield Note(_UNCERTAINTY, "method")


def _paper(study: Study, _: Progress | None) -> Iterator[Block]:
    profit = paper_profit(study)
    yield paper_answer(study)
    yield Chart("Expected profit for each service cost K2", charts.paper_chart(profit, study.money.prices.currency))
    yield Note("The model of Maihulla and Yusuf: K1 times the expected up time, less K2 times the time.")
    if study.plant.model == "chain":
        yield Note("Energy and cash flow need a table of subsystems: choose that model on the system screen.", "hint")
    yield from (Fold(), paper_table(profit))


def _uses_the_paper(study: Study) -> bool:
    return study.plant.model == "chain" or study.plant.design.policy == "renew" or study.money.paper != PaperProfit()


def _has_doubts(study: Study) -> bool:
    return bool(input_uncertainties(solvable_design(study), study.money.prices))


def _is_priced(study: Study) -> bool:
    return measurement(study).losses.lost_revenue >= 0 and has_measurement(study)


_PAPER = View("Maihulla and Yusuf’s profit", _paper, "Expected profit", _uses_the_paper)
_MEASURED = View("Last year, measured", partial(measured_blocks, in_money=True), "Last year, measured", _is_priced)
_NEXT_YEAR = asking_view("Cost of failures", next_year_blocks, "Cost of failures")
_UPKEEP = {
    "reserve": asking_view("Repair reserve", reserve_blocks, "Repair reserve"),
    "guarantee": asking_view("Guarantee", guarantee_blocks, "Guarantee", with_prices=False),
}
_INVESTMENT = {
    "cash": asking_view("Cash flow", _cash, "Profit", group=INVESTMENT),
    "tornado": asking_view("Tornado", _tornado, "Profit", group=INVESTMENT),
    "uncertainty": asking_view("How sure?", _uncertainty, "Uncertainty", _has_doubts, group=INVESTMENT),
    "compare": asking_view("Compare", _compare, "Designs", lambda study: bool(study.money.pinned), group=INVESTMENT),
    "paper": replace(_PAPER, group=INVESTMENT),
}


def _views(study: Study) -> dict[str, View]:
    """An operating plant leads with next year, and a new one with its investment. Other equipment has only costs."""
    if study.plant.model == "chain":
        return {"paper": _PAPER}
    try:
        design = design_of(study)
    except InputError:  # every view asks the file's open question
        design = study.plant.design
    upkeep = {"losses": _NEXT_YEAR} | ({"measured": _MEASURED} if can_be_measured(study) else {}) | _UPKEEP
    if not design.facts.is_solar:
        return upkeep | {"paper": _PAPER}
    return upkeep | _INVESTMENT if design.is_operating else _INVESTMENT | upkeep


PROFIT = Screen("profit", _views, "Profit")
