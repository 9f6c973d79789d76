"""What should we add, replace or stock?"""

from functools import partial

import streamlit as st

from reliadash.app import controls, shell, show, state
from reliadash.app.drawing import draw
from reliadash.app.inputs import plant_inputs, plant_table
from reliadash.app.inputs.profit_inputs import size_and_tariff
from reliadash.views.decisions.screen import DECISIONS
from reliadash.views.profit.asking import lacks_prices

with shell.screen("decisions"):
    study = state.current()
    view = DECISIONS.open_view(study)

    with st.sidebar:
        if view != "spares" and lacks_prices(study):
            size_and_tariff()
        if view == "designs":
            goals = {
                "value": "The most money",
                "budget": "The best for a budget",
                "target": "The cheapest for a target",
            }
            goal = controls.choice("Look for", "decisions.goal.kind", goals)
            if goal == "budget":
                controls.number("Budget", "decisions.goal.budget", step=1000.0)
            if goal == "target":
                explained = "The share of possible energy to be delivered in the long run."
                controls.number("Target (%)", "decisions.goal.target", scale=100, step=0.1, help=explained)
        if view in ("replacement", "spares"):
            chosen = plant_inputs.subsystem_choice("decisions subsystem")
            if chosen and view == "replacement":
                plant_inputs.shape_inputs(*chosen, "lives")
        if view in ("actions", "designs"):
            explained = "An assumption: how much each halving of a repair’s time adds to its cost."
            controls.number(
                "Premium for twice as fast (%)", "decisions.terms.rush_premium", scale=100, step=10.0, help=explained
            )
        if view in ("actions", "replacement"):
            explained = "An assumption: what a planned replacement costs, as a share of a repair. It loses no output."
            controls.number(
                "Planned work (% of a repair)", "decisions.terms.planned_share", scale=100, step=10.0, help=explained
            )
        if view == "spares":
            controls.number(
                "Lead time (days)", "decisions.stocking.lead_time_days", step=10.0, help="From order to delivery."
            )
            explained = "The chance that the stock covers all the failures in one lead time."
            controls.number(
                "Service level (%)", "decisions.stocking.service_level", scale=100, step=1.0, help=explained
            )

    if study.plant.model == "chain":
        show.caution("Decisions need a table of subsystems, so this screen uses the table below and not the chain.")
    draw(DECISIONS, partial(plant_table.subsystem_editor, plant_table.PRICE_FIELDS))
