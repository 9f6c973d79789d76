"""The views of the profit screen."""

from dataclasses import replace

from reliadash.charts import money as charts
from reliadash.charts.plant import tornado_chart
from reliadash.fitting.resampling import Progress
from reliadash.study import money, money_paper, money_pinned, uncertainty
from reliadash.study.document import Study
from reliadash.study.plant import names_of, plant_of
from reliadash.ui.plant_view import Shown, Views


def _cash(study: Study, _: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    chart = charts.cash_chart(money.appraisal(design, prices), prices.currency)
    return Shown(money.money_answer(design, prices), chart, details=(money.cash_table(design, prices),))


def _losses(study: Study, _: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    answer = replace(money.money_answer(design, prices), sentence=money.losses_sentence(design, prices))
    chart = charts.losses_chart(money.appraisal(design, prices), names_of(plant_of(design)), prices.currency)
    return Shown(answer, chart, details=(money.losses_table(design, prices),))


def _tornado(study: Study, progress: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    tornado = money.npv_tornado(design, prices, progress=progress)
    answer = replace(money.money_answer(design, prices), sentence=money.npv_tornado_sentence(tornado, prices.currency))
    return Shown(answer, tornado_chart(tornado), money.TORNADO_NOTE, (tornado.table(),))


def _compare(study: Study, _: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    if not study.money.pinned:
        note = "Pin this design in the sidebar, then change the table: the two appear here side by side."
        return Shown(money.money_answer(design, prices), None, note)
    chart = charts.comparison_chart(money_pinned.appraisals(study), prices.currency)
    return Shown(money_pinned.comparison_answer(study), money_pinned.comparison_table(study), details=(chart,))


def _uncertainty(study: Study, progress: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    if not uncertainty.doubts_of(design):
        return Shown(money.money_answer(design, prices), None, uncertainty.NO_DOUBTS)
    found = uncertainty.spread(design, prices, study.plant.sampling.seed, progress=progress)
    tables = (uncertainty.worth_table(design, found, prices.currency), uncertainty.levels_table(found, prices.currency))
    note = f"{uncertainty.CONVENTION} Good and bad years are left out here: see Guarantee."
    return Shown(
        uncertainty.spread_answer(design, prices, found), charts.spread_chart(found, prices.currency), note, tables
    )


def _guarantee(study: Study, progress: Progress) -> Shown:
    design, prices, promised = study.plant.design, study.money.prices, study.money.guarantee
    years = uncertainty.simulated_losses(design, prices.years, study.plant.sampling, progress=progress)
    answer, table = (
        uncertainty.guarantee_answer(design, prices, years, promised),
        uncertainty.guarantee_table(years, promised),
    )
    note = "Each simulated year counts once. The guarantee is on production availability: the share of possible output."
    return Shown(answer, charts.guarantee_chart(years, promised), note, (table,))


def _paper(study: Study, _: Progress) -> Shown:
    found = money_paper.paper_profit(study)
    note = "The model of Maihulla and Yusuf: K1 times the expected up time, less K2 times the time."
    if study.plant.model == "chain":
        note += " Energy and cash flow need a table of subsystems: choose that model on the system screen."
    chart = charts.paper_chart(found, study.money.prices.currency)
    return Shown(money_paper.paper_answer(study), chart, note, (money_paper.paper_table(found),))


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
