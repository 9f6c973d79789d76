"""How available is the plant, and what limits it?"""

from functools import partial

import streamlit as st

from reliadash.app import controls, shell, state
from reliadash.app.drawing import draw
from reliadash.app.inputs import plant_inputs, plant_table
from reliadash.views.system.screen import CURVE_VIEWS, SYSTEM

with shell.screen("system"):
    settings = state.current().plant
    is_chain = settings.model == "chain"
    view = SYSTEM.open_view(state.current())

    with st.sidebar:
        plant_table.example_list()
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
    draw(SYSTEM, plant_table.chain_editor if is_chain else subsystems)
