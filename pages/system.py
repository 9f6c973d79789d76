"""How available is the plant, and what limits it?"""

from functools import partial

import streamlit as st

from reliadash.app import controls, shell, state
from reliadash.app.drawing import draw
from reliadash.app.inputs import plant_inputs, plant_table, profit_inputs, site_inputs
from reliadash.views.system.screen import CURVE_VIEWS, SYSTEM

with shell.screen("system"):
    is_chain = state.current().plant.model == "chain"
    view, design = SYSTEM.open_view(state.current()), site_inputs.shown_design()

    with st.sidebar:
        if view == "measured":
            site_inputs.measured_inputs(design is None or design.facts.is_solar)
            profit_inputs.price_inputs(with_more=False)
        if view in ("measured", "impacts"):
            site_inputs.solar_switch()
        else:
            if not is_chain:
                site_inputs.site_inputs()
            plant_table.example_list()
            site_inputs.solar_form()
            models = {"subsystems": "Subsystems in series", "chain": "Free-form Markov chain"}
            controls.choice("Model", "plant.model", models, help="A free-form chain is any table of states and rates.")
            if is_chain:
                controls.text("Down states", "plant.chain.down", help="Their names, with commas between.")
                controls.choice("Rates are per", "plant.chain.unit", plant_inputs.PER_TIME)
            else:
                plant_inputs.policy_inputs(with_copula=view == "copula")
        if view in CURVE_VIEWS:
            span, unit = st.columns(2, gap="small")
            with span:
                controls.number("Time span", "plant.span", placeholder="To suit")
            with unit:
                controls.choice("In", "plant.span_unit", {name: name for name in plant_inputs.PER_TIME})
        if view in ("mttf", "sensitivity"):
            controls.switch("Spares are repaired", "plant.spares_repaired", help="Off is the MTTF with no repair.")
        if view == "simulation":
            if chosen := plant_inputs.subsystem_choice("system subsystem"):
                plant_inputs.shape_inputs(*chosen, "lives")
                plant_inputs.shape_inputs(*chosen, "repairs")
            plant_inputs.sampling_inputs()

    subsystems = partial(plant_table.subsystem_editor, plant_table.LAYOUT_FIELDS)
    editors = {"measured": None, "impacts": plant_table.impact_editor}
    draw(SYSTEM, plant_table.chain_editor if is_chain else editors.get(view, subsystems))
