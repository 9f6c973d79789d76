"""The views of the decisions screen."""

from functools import partial

import streamlit as st

from reliadash.charts import decisions as charts
from reliadash.fitting.resampling import Progress
from reliadash.study import decisions, decisions_designs, decisions_upkeep
from reliadash.study.document import Study
from reliadash.study.plant import plant_of
from reliadash.study.plant_answer import chosen_subsystem
from reliadash.study.settings.design import Design
from reliadash.ui import controls, show, state
from reliadash.ui.plant_view import Shown, Views

_LISTED = 6


def _apply_button(label: str, design: Design, **options: str) -> None:
    explained = "Changes the plant’s table. To keep the present design, first pin it on the profit screen."
    controls.button(label, partial(state.change, "plant.design", design), help=explained, **options)


def _show_replacement(subsystem: str | None) -> None:
    state.change("decisions.subsystem", subsystem)
    state.change("decisions.view", "replacement")


def _actions(study: Study, progress: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    found = decisions.actions(design, prices, study.decisions.terms, progress=progress)
    answer = decisions.actions_answer(design, prices, found)
    if not found:
        return Shown(answer, None, "With these rates, no extra unit or faster repair would save any output.")

    def ranked_list() -> None:
        for rank, action in enumerate(found[:_LISTED], start=1):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"**{rank}** &nbsp; {show.plain(action.sentence)}", width="stretch")
                if study.presenting:
                    continue
                if action.design:
                    _apply_button("Apply", action.design, key=f"apply {rank}")
                else:
                    controls.button("Show", partial(_show_replacement, action.replaced), key=f"show {rank}")

    note = "Gains are in net present value, each action taken alone. An extra unit is taken to stand in for any other."
    if len(plant_of(design).subsystems) > decisions.MOST_SUBSYSTEMS_TRIED:
        note += f" The {decisions.MOST_SUBSYSTEMS_TRIED} costliest subsystems are tried."
    details = (charts.actions_chart(found, prices.currency), decisions.actions_table(found, prices.currency))
    return Shown(answer, ranked_list, note, details)


def _designs(study: Study, _: Progress) -> Shown:
    found = decisions_designs.designs(study.plant.design, study.money.prices, study.decisions.terms)
    best = decisions_designs.best_point(found, study.decisions.goal)

    def chart_and_button() -> None:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**Chosen:** {show.plain(found.description(best))}", width="stretch")
            if found.at(best) != found.design and not study.presenting:
                _apply_button("Apply this design", found.at(best), type="primary")
        show.chart(charts.front_chart(found, best))

    note = (
        f"Each subsystem is tried with up to {decisions_designs.MOST_EXTRA_UNITS} more units, and with repairs up to "
        f"{2**decisions_designs.MOST_HALVINGS} times as fast at the assumed premium."
    )
    answer = decisions_designs.design_answer(found, study.decisions.goal)
    return Shown(answer, chart_and_button, note, (decisions_designs.front_table(found, best),))


def _replacement(study: Study, _: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    index = chosen_subsystem(plant_of(design), study.decisions.subsystem)
    plan = decisions_upkeep.replacement_plan(design, prices, study.decisions.terms, index)
    answer, table = (
        decisions_upkeep.replacement_answer(design, prices, plan),
        decisions_upkeep.replacement_table(plan, prices.currency),
    )
    return Shown(answer, charts.replacement_chart(plan, prices.currency), details=(table,))


def _spares(study: Study, _: Progress) -> Shown:
    design, prices, stocking = study.plant.design, study.money.prices, study.decisions.stocking
    index = chosen_subsystem(plant_of(design), study.decisions.subsystem)
    chart = charts.stock_chart(decisions_upkeep.stocks(design, prices.years, stocking)[index], stocking.service_level)
    note = "Every repair is taken to use one spare, which is reordered at once."
    answer = decisions_upkeep.stock_answer(design, prices, stocking, index)
    return Shown(answer, chart, note, (decisions_upkeep.stock_table(design, prices, stocking),))


VIEWS: Views = {
    "actions": ("Actions", _actions),
    "designs": ("Redundancy and repair speed", _designs),
    "replacement": ("Preventive replacement", _replacement),
    "spares": ("Spares", _spares),
}
