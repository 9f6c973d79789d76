"""Is this equipment getting better or worse?"""

import streamlit as st

from reliadash.app import controls, shell, show, state
from reliadash.fleet.history import has_ages
from reliadash.reading.source import components, log_of
from reliadash.study.examples import example_log
from reliadash.views.data.log import chosen_component, the_log
from reliadash.views.trend.answer import analysis, comparison_table, curve_table, trend_answer, verdict_table
from reliadash.views.trend.charts import mean_cumulative_chart

with shell.screen("trend"):
    own, settings = state.current().source, state.current().trend
    source = own if log_of(own) else example_log()
    log, several = the_log(source), len(components(source)) > 1

    with st.sidebar:
        if several:
            names = [chosen_component(source, None).name, *(each.name for each in components(source))]
            controls.choice("Component", "trend.component", {name: name for name in names})
        if log.is_dated and has_ages(log):
            clocks = {"age": "Age of the asset", "calendar": "The calendar"}
            controls.choice(
                "Measure time by", "trend.clock", clocks, help="Wear follows age; a campaign, the calendar."
            )
        explained = "How often bounds like these hold the truth. It also sets how strong a trend must be to count."
        controls.number("Confidence (%)", "trend.confidence", scale=100, step=1.0, help=explained)

    if own.content and source is not own:
        show.caution(f"A trend needs a maintenance log, which {own.name} is not, so this screen shows an example.")
    found = analysis(source, settings)
    show.answer(trend_answer(source, settings))
    show.chart(mean_cumulative_chart(found))
    show.note(
        "The mean cumulative function counts the failures of an average asset so far: it is straight at a steady "
        "rate, and bends upward as equipment gets worse. Crow-AMSAA is the power law that fits it best."
    )
    if found.tests:
        show.table(verdict_table(found))
    if several:
        show.table(comparison_table(source, settings.clock, settings.confidence))
    show.table(curve_table(found))
