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
from reliadash.study.plant import design_of, solvable_design
from reliadash.views.blocks import Answer, Block, Chart, Fold, Note, Offer
from reliadash.views.columns import Column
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
from reliadash.views.profit.history import projecting
from reliadash.views.profit.next_year import next_year_blocks, reserve_blocks
from reliadash.views.profit.ownership import ownership_blocks
from reliadash.views.profit.paper import paper_answer, paper_profit, paper_table
from reliadash.views.profit.pinned import appraisals, comparison_answer, comparison_table
from reliadash.views.profit.uncertainty import CONVENTION, NO_UNCERTAINTY, levels_table, spread_answer, worth_table
from reliadash.views.screen import Screen, View
from reliadash.views.system.asking import asking_view
from reliadash.views.system.drawings.charts import tornado_chart
from reliadash.views.system.earlier import with_earlier
from reliadash.views.system.sensitivity import tornado_table

_CASH = (
    "Each year’s energy is capacity × yield × degradation × production availability. Capital is spent at the start, "
    "and cash comes at each year’s end, in today’s money and before tax."
)
_UNCERTAINTY = (
    "A rate from a log follows its gamma posterior, one from a fit follows that fit’s uncertainty, and an assumed "
    "input spans its typical range. They are combined by Latin hypercube sampling."
)


def _cash(study: Study, _: Progress | None) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    yield money_answer(design, prices)
    yield Chart("Cash flow", charts.cash_chart(flows_shown(design, prices), prices.currency))
    if design.is_operating:
        as_new = partial(Study.changed, path="plant.design.as_new", value=True)
        yield Offer("For the NPV, IRR and LCOE, count the capital and start from new.", "Appraise as new", as_new)
    yield from (Note("; ".join(price_lines(design, prices)) + ".", "assumption"), Note(_CASH, "method"))


def _cash_values(study: Study, _: Progress | None) -> Iterator[Block]:
    yield from (
        Answer("Each year’s energy and cash.", is_finding=False),
        cash_table(design_of(study), study.money.prices),
    )


def _tornado(study: Study, progress: Progress | None) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    tornado = npv_tornado(design, prices, progress=progress)
    quantity = charts.in_currency(value_name(design), prices.currency)
    yield replace(money_answer(design, prices), sentence=npv_tornado_sentence(tornado, design, prices.currency))
    yield Chart("Sensitivity of the plant’s value", tornado_chart(tornado, quantity))
    yield from (
        Note(TORNADO_NOTE),
        Fold(),
        tornado_table(tornado, value_name(design), Column("money", prices.currency)),
    )


def _compare(study: Study, _: Progress | None) -> Iterator[Block]:
    yield from (comparison_answer(study), comparison_table(study), Fold())
    figure = charts.comparison_chart(appraisals(study), study.money.prices.currency)
    yield Chart("The present design against those pinned", figure)


def _uncertainty(study: Study, _: Progress | None) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    if not input_uncertainties(design, prices):
        yield Answer(NO_UNCERTAINTY, action="Upload a log, use a fit, or fill in “Failures seen”.", is_finding=False)
        return
    outcomes = sample_outcomes(design, prices, study.plant.sampling.seed)
    yield spread_answer(design, prices, outcomes)
    figure = charts.spread_chart(outcomes, value_name(design), prices.currency)
    yield Chart("The plant’s value, with uncertain inputs", figure)
    yield from (Note(f"{CONVENTION} This range leaves out the random variation between years."), Fold())
    yield from (worth_table(design, prices, outcomes), levels_table(design, outcomes, prices.currency))
    yield Note(_UNCERTAINTY, "method")


def _paper(study: Study, _: Progress | None) -> Iterator[Block]:
    profit = paper_profit(study)
    yield paper_answer(study)
    yield Chart("Expected profit for each service cost K2", charts.paper_chart(profit, study.money.prices.currency))
    yield Note("The model of Maihulla and Yusuf: K1 times the expected up time, less K2 times the time.")
    if study.plant.model == "chain":
        yield Note("Energy and cash flow need a table of subsystems: choose that model on Markov model.", "hint")
    yield from (Fold(), paper_table(profit, study.money.prices.currency))


def _uses_the_paper(study: Study) -> bool:
    return study.plant.design.policy == "renew" or study.money.paper != PaperProfit()


def _has_uncertainty(study: Study) -> bool:
    return bool(input_uncertainties(solvable_design(study), study.money.prices))


_CHAIN_PROFIT = View("Profit curves (K1, K2)", with_earlier(_paper), "Expected profit")
_PAPER = asking_view(_CHAIN_PROFIT.label, _CHAIN_PROFIT.blocks, "Expected profit", _uses_the_paper, with_prices=False)
_COSTS = {
    "losses": asking_view("Cost of failures", with_earlier(next_year_blocks), "Cost of failures"),
    "reserve": replace(asking_view("Repair reserve", reserve_blocks, "Repair reserve"), under="losses"),
    "guarantee": asking_view("Guarantee", with_earlier(guarantee_blocks), "Guarantee", with_prices=False),
}
_INVESTMENT = {
    "cash": replace(asking_view("Cash flow", with_earlier(_cash), "Profit"), formerly=("compare",)),
    "years": replace(asking_view("Table of values", _cash_values, "Profit"), under="cash"),
    "paper": _PAPER,
    "tornado": asking_view("Sensitivity", with_earlier(_tornado), "Profit"),
    "uncertainty": replace(
        asking_view("Range of the value", _uncertainty, "Uncertainty", _has_uncertainty), under="tornado"
    ),
}
_COSTS = {
    key: projecting(view, "life" if key == "reserve" else "year", is_budget=key != "guarantee")
    for key, view in _COSTS.items()
}
_INVESTMENT = {key: view if view is _PAPER else projecting(view, "life") for key, view in _INVESTMENT.items()}
_OWNERSHIP = projecting(asking_view("Cost of ownership", with_earlier(ownership_blocks), "Cost of ownership"), "life")
_COMPARE = projecting(asking_view("Pinned designs", _compare, "Designs"), "life")


def _views(study: Study) -> dict[str, View]:
    """An operating plant opens on next year's costs, and a new one on its cash flow. Other equipment has only costs.

    An off-grid system has no revenue, and so no NPV, IRR or guarantee.
    """
    if study.plant.model == "chain":
        return {"paper": _CHAIN_PROFIT}
    try:
        design = design_of(study)
    except InputError:  # every view asks the file's open question
        design = study.plant.design
    if design.is_off_grid and design.facts.is_solar:
        return {"ownership": _OWNERSHIP, "reserve": replace(_COSTS["reserve"], under=""), "paper": _PAPER}
    if not design.facts.is_solar:
        return _COSTS | {"paper": _PAPER}
    views = _COSTS | _INVESTMENT if design.is_operating else _INVESTMENT | _COSTS
    return views | ({"compare": _COMPARE} if study.money.pinned else {})


PROFIT = Screen("profit", _views, "Profit")
