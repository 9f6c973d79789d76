"""The views of the decisions screen."""

from functools import partial

import streamlit as st

from reliadash.app import controls, show, state
from reliadash.app.plant_view import Shown, Views
from reliadash.economics.decisions.designs import MOST_EXTRA_UNITS, MOST_HALVINGS, best_point, design_options
from reliadash.economics.decisions.upkeep import replacement_plan, stocks
from reliadash.plant.design.build import plant_of
from reliadash.plant.design.schema import Design
from reliadash.plant.markov.weakness import chosen_subsystem
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.views.decisions import charts
from reliadash.views.decisions.actions import MOST_SUBSYSTEMS_TRIED, actions_answer, actions_table, rank_actions
from reliadash.views.decisions.designs import design_answer, design_changes, front_table
from reliadash.views.decisions.upkeep import replacement_answer, replacement_table, stock_answer, stock_table

_LISTED = 6


def _apply_button(label: str, design: Design, **options: str) -> None:
    explained = "Changes the plant’s table. To keep the present design, first pin it on the profit screen."
    controls.button(label, partial(state.change, "plant.design", design), help=explained, **options)


def _show_replacement(subsystem: str | None) -> None:
    state.change("decisions.subsystem", subsystem)
    state.change("decisions.view", "replacement")


def _actions(study: Study, progress: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    found = rank_actions(design, prices, study.decisions.terms, progress=progress)
    answer = actions_answer(design, prices, found)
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
    if len(plant_of(design).subsystems) > MOST_SUBSYSTEMS_TRIED:
        note += f" The {MOST_SUBSYSTEMS_TRIED} costliest subsystems are tried."
    details = (charts.actions_chart(found, prices.currency), actions_table(found, prices.currency))
    return Shown(answer, ranked_list, note, details)


def _designs(study: Study, _: Progress) -> Shown:
    found = design_options(study.plant.design, study.money.prices, study.decisions.terms)
    best = best_point(found, study.decisions.goal)

    def chart_and_button() -> None:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**Chosen:** {show.plain(design_changes(found, best))}", width="stretch")
            if found.at(best) != found.design and not study.presenting:
                _apply_button("Apply this design", found.at(best), type="primary")
        show.chart(charts.front_chart(found, best))

    note = (
        f"Each subsystem is tried with up to {MOST_EXTRA_UNITS} more units, and with repairs up to "
        f"{2**MOST_HALVINGS} times as fast at the assumed premium."
    )
    answer = design_answer(found, study.decisions.goal)
    return Shown(answer, chart_and_button, note, (front_table(found, best),))


def _replacement(study: Study, _: Progress) -> Shown:
    design, prices = study.plant.design, study.money.prices
    index = chosen_subsystem(plant_of(design), study.decisions.subsystem)
    plan = replacement_plan(design, prices, study.decisions.terms, index)
    answer, table = (
        replacement_answer(design, prices, plan),
        replacement_table(plan, prices.currency),
    )
    return Shown(answer, charts.replacement_chart(plan, prices.currency), details=(table,))


def _spares(study: Study, _: Progress) -> Shown:
    design, prices, stocking = study.plant.design, study.money.prices, study.decisions.stocking
    index = chosen_subsystem(plant_of(design), study.decisions.subsystem)
    chart = charts.stock_chart(stocks(design, prices.years, stocking)[index], stocking.service_level)
    note = "Every repair is taken to use one spare, which is reordered at once."
    answer = stock_answer(design, prices, stocking, index)
    return Shown(answer, chart, note, (stock_table(design, prices, stocking),))


VIEWS: Views = {
    "actions": ("Actions", _actions),
    "designs": ("Redundancy and repair speed", _designs),
    "replacement": ("Preventive replacement", _replacement),
    "spares": ("Spares", _spares),
}
