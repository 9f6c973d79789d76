"""What does the plant earn, and what does downtime cost?"""

from functools import partial

import streamlit as st

from reliadash.app import controls, plant_view, profit_views, shell, state
from reliadash.app.inputs import plant_inputs, plant_table, profit_inputs

with shell.screen("profit"):
    is_chain = state.current().plant.model == "chain"
    views = profit_views.CHAIN_VIEWS if is_chain else profit_views.PLANT_VIEWS
    view = plant_view.chosen_view("money.view", views)

    with st.sidebar:
        if view == "paper":
            profit_inputs.paper_inputs()
        else:
            profit_inputs.pin_inputs(with_list=view == "compare")
            if view == "guarantee":
                explained = "The share of possible energy that must be delivered in each year."
                controls.number("Guaranteed availability (%)", "money.guarantee", scale=100, step=0.5, help=explained)
                plant_inputs.sampling_inputs()
            profit_inputs.price_inputs()

    subsystems = partial(plant_table.subsystem_editor, plant_table.PRICE_FIELDS)
    plant_view.draw("money.view", views, plant_table.chain_editor if is_chain else subsystems)
