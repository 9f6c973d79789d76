"""How available and reliable is the plant, and to what is that most sensitive?"""

from functools import partial

import streamlit as st

from reliadash.app import controls, shell, state
from reliadash.app.drawing import draw
from reliadash.app.inputs import group_table, plant_inputs, plant_table, site_inputs, sliders
from reliadash.views.system.markov import SUBSYSTEM_ROW
from reliadash.views.system.screen import SYSTEM

with shell.screen("system"):
    is_chain = state.current().plant.model == "chain"
    view = SYSTEM.open_view(state.current())

    with st.sidebar:
        if not is_chain:
            site_inputs.site_choice()
        if view != "simulation":
            sliders.rate_sliders()
            sliders.undo_buttons()
        elif chosen := plant_inputs.subsystem_choice(SUBSYSTEM_ROW):
            plant_inputs.shape_inputs(*chosen, "lives")
            plant_inputs.shape_inputs(*chosen, "repairs")
            plant_inputs.sampling_inputs()
        if view in ("availability", "states"):
            plant_inputs.span_inputs()
        if view in ("mttf", "sensitivity"):
            controls.switch("Spares are repaired", "plant.spares_repaired", help="Off gives the MTTF with no repair.")
        if view == "blocks" and not is_chain:
            group_table.train_choice()
        plant_table.example_list()
        site_inputs.solar_form()
        plant_inputs.model_inputs(with_copula=view == "sensitivity")

    table = plant_table.subsystem_editor if view in ("blocks", "simulation") else plant_table.folded_editor
    subsystems = partial(table, plant_table.LAYOUT_FIELDS)
    draw(SYSTEM, plant_table.chain_editor if is_chain else subsystems)
