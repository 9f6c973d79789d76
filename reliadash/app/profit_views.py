"""The views of the profit screen."""

from dataclasses import replace

from reliadash.app.plant_view import Shown, Views
from reliadash.economics.appraisal import appraisal
from reliadash.economics.risk import rate_uncertainties, sample_outcomes, simulated_losses
from reliadash.plant.design.build import plant_of
from reliadash.plant.model import names_of
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.views.profit import charts
from reliadash.views.profit.cash import (
    TORNADO_NOTE,
    cash_table,
    losses_sentence,
    losses_table,
    money_answer,
    npv_tornado,
    npv_tornado_sentence,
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
from reliadash.views.system.charts import tornado_chart


def _cash(study: Study, _: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    chart = charts.cash_chart(appraisal(design, prices), prices.currency)
    return Shown(money_answer(design, prices), chart, details=(cash_table(design, prices),))


def _losses(study: Study, _: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    answer = replace(money_answer(design, prices), sentence=losses_sentence(design, prices))
    chart = charts.losses_chart(appraisal(design, prices), names_of(plant_of(design)), prices.currency)
    return Shown(answer, chart, details=(losses_table(design, prices),))


def _tornado(study: Study, progress: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    tornado = npv_tornado(design, prices, progress=progress)
    answer = replace(money_answer(design, prices), sentence=npv_tornado_sentence(tornado, prices.currency))
    return Shown(answer, tornado_chart(tornado), TORNADO_NOTE, (tornado.table(),))


def _compare(study: Study, _: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    if not study.money.pinned:
        note = "Pin this design in the sidebar, then change the table: the two appear here side by side."
        return Shown(money_answer(design, prices), None, note)
    chart = charts.comparison_chart(appraisals(study), prices.currency)
    return Shown(comparison_answer(study), comparison_table(study), details=(chart,))


def _uncertainty(study: Study, progress: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    if not rate_uncertainties(design):
        return Shown(money_answer(design, prices), None, NO_DOUBTS)
    found = sample_outcomes(design, prices, study.plant.sampling.seed, progress=progress)
    tables = (worth_table(design, found, prices.currency), levels_table(found, prices.currency))
    note = f"{CONVENTION} Good and bad years are left out here: see Guarantee."
    return Shown(spread_answer(design, prices, found), charts.spread_chart(found, prices.currency), note, tables)


def _guarantee(study: Study, progress: Progress) -> Shown:
    design, prices, promised = study.plant.design, study.money.prices, study.money.guarantee
    years = simulated_losses(design, prices.years, study.plant.sampling, progress=progress)
    answer, table = (
        guarantee_answer(design, prices, years, promised),
        guarantee_table(years, promised),
    )
    note = "Each simulated year counts once. The guarantee is on production availability: the share of possible output."
    return Shown(answer, charts.guarantee_chart(years, promised), note, (table,))


def _paper(study: Study, _: Progress) -> Shown:
    found = paper_profit(study)
    note = "The model of Maihulla and Yusuf: K1 times the expected up time, less K2 times the time."
    if study.plant.model == "chain":
        note += " Energy and cash flow need a table of subsystems: choose that model on the system screen."
    chart = charts.paper_chart(found, study.money.prices.currency)
    return Shown(paper_answer(study), chart, note, (paper_table(found),))


CHAIN_VIEWS: Views = {"paper": ("The paper’s profit", _paper)}
PLANT_VIEWS: Views = {
    "cash": ("Cash flow", _cash),
    "losses": ("Losses", _losses),
    "tornado": ("Tornado", _tornado),
    "compare": ("Compare", _compare),
    "uncertainty": ("How sure?", _uncertainty),
    "guarantee": ("Guarantee", _guarantee),
    **CHAIN_VIEWS,
}
