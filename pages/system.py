"""How available is the plant, and what limits it?"""

from functools import partial

import streamlit as st

from reliadash.app import controls, plant_view, shell, state, system_views
from reliadash.app.inputs import plant_inputs, plant_table
from reliadash.plant.markov.weakness import chosen_subsystem

with shell.screen("system"):
    settings = state.current().plant
    is_chain = settings.model == "chain"
    views = system_views.CHAIN_VIEWS if is_chain else system_views.PLANT_VIEWS
    view = plant_view.chosen_view("plant.view", views)

    with st.sidebar:
        plant_table.example_list()
        models = {"subsystems": "Subsystems in series", "chain": "Free-form Markov chain"}
        controls.choice("Model", "plant.model", models, help="A free-form chain is any table of states and rates.")
        if is_chain:
            controls.text("Down states", "plant.chain.down", help="Their names, with commas between.")
            controls.choice("Rates are per", "plant.chain.unit", plant_inputs.PER_TIME)
        else:
            plant_inputs.policy_inputs(with_copula=view == "copula")
        if view in system_views.CURVE_VIEWS:
            span, unit = st.columns(2, gap="small")
            with span:
                controls.number("Time span", "plant.span", placeholder="To suit")
            with unit:
                controls.choice("In", "plant.span_unit", {name: name for name in plant_inputs.PER_TIME})
        if view in ("mttf", "sensitivity"):
            controls.switch("Spares are repaired", "plant.spares_repaired", help="Off is the MTTF with no repair.")
        if view == "simulation":
            if plant := plant_view.valid_plant():
                chosen = chosen_subsystem(plant, settings.subsystem)
                plant_inputs.subsystem_choice("plant.subsystem", plant, chosen)
                plant_inputs.shape_inputs(plant, chosen, "lives")
                plant_inputs.shape_inputs(plant, chosen, "repairs")
            plant_inputs.sampling_inputs()

    subsystems = partial(plant_table.subsystem_editor, plant_table.LAYOUT_FIELDS)
    plant_view.draw("plant.view", views, plant_table.chain_editor if is_chain else subsystems)
