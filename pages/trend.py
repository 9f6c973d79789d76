"""Is this equipment getting better or worse?"""

import streamlit as st

from reliadash.app import controls, shell, state
from reliadash.app.drawing import draw
from reliadash.fleet.history import has_ages
from reliadash.reading.source import components, log_of
from reliadash.study.examples import or_example
from reliadash.views.data.log import chosen_component
from reliadash.views.trend.screen import TREND

with shell.screen("trend"):
    source = or_example(state.current().source)
    if log := log_of(source):
        with st.sidebar:
            if len(log.components) > 1:
                names = [chosen_component(source, None).name, *(each.name for each in components(source))]
                controls.choice("Component", "trend.component", {name: name for name in names})
            if log.is_dated and has_ages(log):
                clocks = {"age": "Age of the asset", "calendar": "The calendar"}
                explained = "Wear follows age; a campaign, the calendar."
                controls.choice("Measure time by", "trend.clock", clocks, help=explained)
            explained = "How often bounds like these hold the truth. It also sets how strong a trend must be to count."
            controls.number("Confidence (%)", "trend.confidence", scale=100, step=1.0, help=explained)
    draw(TREND)
