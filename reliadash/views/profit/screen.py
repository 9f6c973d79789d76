"""What does the plant earn, and what does downtime cost?"""

from collections.abc import Iterator
from dataclasses import replace

from reliadash.economics.appraisal import appraisal
from reliadash.economics.expected_profit import PaperProfit
from reliadash.economics.risk import rate_uncertainties, sample_outcomes, simulated_losses
from reliadash.economics.tornado import npv_tornado
from reliadash.plant.design.build import plant_of
from reliadash.plant.model import names_of
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.plant import design_of, solvable_design
from reliadash.views.blocks import Block, Chart, Fold, Note
from reliadash.views.profit import charts
from reliadash.views.profit.asking import priced_view
from reliadash.views.profit.cash import (
    TORNADO_NOTE,
    cash_table,
    losses_sentence,
    losses_table,
    money_answer,
    npv_tornado_sentence,
    price_lines,
)
from reliadash.views.profit.paper import paper_answer, paper_profit, paper_table
from reliadash.views.profit.pinned import appraisals, comparison_answer, comparison_table
from reliadash.views.profit.uncertainty import (
    CONVENTION,
    NO_DOUBTS,
    guarantee_answer,
    guarantee_table,
    levels_table,
    spread_answer,
    worth_table,
)
from reliadash.views.screen import Screen, View
from reliadash.views.system.charts import tornado_chart
from reliadash.views.system.following import with_live_cautions
from reliadash.views.system.sensitivity import tornado_table

_CASH = (
    "Each year’s energy is capacity × yield × degradation × production availability. Capital is spent at the start, "
    "and cash comes at each year’s end, in today’s money and before tax."
)
_UNCERTAINTY = (
    "A rate from a count of failures follows Jeffreys’ posterior, and one from a fit follows that fit’s uncertainty. "
    "They are carried through by Latin hypercube sampling."
)


def _cash(study: Study, _: Progress | None) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    yield money_answer(design, prices)
    yield Chart("Cash flow", charts.cash_chart(appraisal(design, prices), prices.currency))
    yield from (Fold(), cash_table(design, prices))
    yield from (Note("; ".join(price_lines(prices)) + ".", "assumption"), Note(_CASH, "method"))


def _losses(study: Study, _: Progress | None) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    yield replace(money_answer(design, prices), sentence=losses_sentence(design, prices))
    figure = charts.losses_chart(appraisal(design, prices), names_of(plant_of(design)), prices.currency)
    yield from (Chart("What failures cost", figure), Fold(), losses_table(design, prices))


def _tornado(study: Study, progress: Progress | None) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    tornado, quantity = npv_tornado(design, prices, progress=progress), charts.in_currency("NPV", prices.currency)
    yield replace(money_answer(design, prices), sentence=npv_tornado_sentence(tornado, prices.currency))
    yield Chart("What moves the NPV", tornado_chart(tornado, quantity))
    yield from (Note(TORNADO_NOTE), Fold(), tornado_table(tornado, quantity))


def _compare(study: Study, _: Progress | None) -> Iterator[Block]:
    if not study.money.pinned:
        yield money_answer(design_of(study), study.money.prices)
        yield Note("Pin this design in the sidebar, then change the table: the two appear here side by side.", "hint")
        return
    yield from (comparison_answer(study), comparison_table(study), Fold())
    figure = charts.comparison_chart(appraisals(study), study.money.prices.currency)
    yield Chart("The present design against those pinned", figure)


def _uncertainty(study: Study, progress: Progress | None) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    if not rate_uncertainties(design):
        yield from (money_answer(design, prices), Note(NO_DOUBTS, "hint"))
        return
    outcomes = sample_outcomes(design, prices, study.plant.sampling.seed, progress=progress)
    yield spread_answer(design, prices, outcomes)
    yield Chart("The NPV, given the doubt about the rates", charts.spread_chart(outcomes, prices.currency))
    yield from (Note(f"{CONVENTION} Good and bad years are left out here: see Guarantee."), Fold())
    yield from (worth_table(design, outcomes, prices.currency), levels_table(outcomes, prices.currency))
    yield Note(_UNCERTAINTY, "method")


def _guarantee(study: Study, progress: Progress | None) -> Iterator[Block]:
    design, prices, promised = solvable_design(study), study.money.prices, study.money.guarantee
    years = simulated_losses(design, prices.years, study.plant.sampling, progress=progress)
    yield with_live_cautions(guarantee_answer(design, prices, years, promised), study)
    yield Chart("Simulated years against the guarantee", charts.guarantee_chart(years, promised))
    yield Note(
        "Each simulated year counts once. The guarantee is on production availability: the share of possible output."
    )
    yield from (Fold(), guarantee_table(years, promised))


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


_CHAIN_VIEWS = {"paper": View("The paper’s profit", _paper, "Expected profit", _uses_the_paper)}
_PLANT_VIEWS = {
    "cash": priced_view("Cash flow", _cash, "Profit"),
    "losses": priced_view("Losses", _losses, "Profit"),
    "tornado": priced_view("Tornado", _tornado, "Profit"),
    "compare": priced_view("Compare", _compare, "Designs", lambda study: bool(study.money.pinned)),
    "uncertainty": priced_view(
        "How sure?", _uncertainty, "Uncertainty", lambda study: bool(rate_uncertainties(design_of(study)))
    ),
    "guarantee": View("Guarantee", _guarantee, "Guarantee"),
    **_CHAIN_VIEWS,
}
PROFIT = Screen("profit", lambda study: _CHAIN_VIEWS if study.plant.model == "chain" else _PLANT_VIEWS, "Profit")
