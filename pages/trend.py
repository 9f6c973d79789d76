"""Is it getting better or worse, and what will next year bring?"""

import streamlit as st

from reliadash.app import controls, shell, state
from reliadash.app.drawing import draw
from reliadash.fleet.history import has_ages
from reliadash.reading.source import components, log_of
from reliadash.study.examples import or_example
from reliadash.views.trend.screen import TREND

with shell.screen("trend"):
    study = state.current()
    source, view = or_example(study.source), TREND.open_view(study)
    if log := log_of(source):
        with st.sidebar:
            if len(log.components) > 1 and view != "components":
                names = {None: "All together"} | {each.name: each.name for each in components(source)}
                controls.choice("Component", "trend.component", names)
            if view == "diagnostics" and log.is_dated and has_ages(log):
                clocks = {"age": "Age of the asset", "calendar": "The calendar"}
                explained = "Wear follows age; a campaign, the calendar."
                controls.choice("Measure time by", "trend.clock", clocks, help=explained)
            controls.number("Months ahead", "trend.months", help="Counted from the end of the log.")
            explained = "How often bounds like these hold the truth. It also sets how strong a trend must be to count."
            controls.number("Confidence (%)", "trend.confidence", scale=100, step=1.0, help=explained)
    draw(TREND)
