"""What does the plant earn, and what does downtime cost?"""

from functools import partial

import streamlit as st

from reliadash.app import controls, shell, state
from reliadash.app.drawing import draw
from reliadash.app.inputs import plant_inputs, plant_table, profit_inputs
from reliadash.views.profit.screen import PROFIT

with shell.screen("profit"):
    is_chain = state.current().plant.model == "chain"
    view = PROFIT.open_view(state.current())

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
    draw(PROFIT, plant_table.chain_editor if is_chain else subsystems)
