"""What does this family look like as its parameters move?"""

import streamlit as st

from reliadash.app import controls, shell, show, state
from reliadash.app.inputs.curve_inputs import curve_inputs
from reliadash.distributions import FAMILIES
from reliadash.export.spreadsheets import csv_bytes
from reliadash.life.settings import Curve
from reliadash.views.distributions.answer import curve_name, explorer_answer, sample, summary_table
from reliadash.views.distributions.charts import VIEWS, curves

PRESETS = {
    Curve.of(name, values): f"{family.label}: {title}"
    for name, family in FAMILIES.items()
    for title, values in family.presets.items()
}


def keep_curve() -> None:
    now = state.current().explorer
    now.curve.life()  # only a valid curve is kept
    state.change("explorer.kept", tuple(dict.fromkeys((*now.kept, now.curve)))[-6:])


with shell.screen("distributions"):
    settings = state.current().explorer
    with st.sidebar:
        curve = curve_inputs("explorer.curve", sliders=True)
        with st.container(horizontal=True):
            controls.button("Keep this curve", keep_curve, help="It stays on the chart while you set up another.")
            controls.button("Clear", lambda: state.change("explorer.kept", ()), disabled=not settings.kept)
        controls.preset("The papers' parameter sets", "explorer.curve", PRESETS)
        if settings.view == "order":
            controls.number("Which failure", "explorer.rank", help="1 for the first of the units to fail.")
            controls.number("Out of how many units", "explorer.out_of")
        sampling = st.expander("A random sample")
        with sampling:
            controls.number("Size", "explorer.sample_size")
            controls.number("Seed", "explorer.seed", help="The same seed gives the same sample.")

    life, shown = curve.life(), list(dict.fromkeys((curve, *settings.kept)))
    with sampling:
        size, seed = settings.sample_size, settings.seed
        show.download("Download sample", lambda: csv_bytes(sample(life, size, seed)), f"synthetic {life.name}", "csv")

    show.answer(explorer_answer(life))
    view = controls.view("explorer.view", {key: label for key, (label, _) in VIEWS.items()})
    lives = {curve_name(each): each.life() for each in shown}
    if figure := curves(lives, view, settings.rank, settings.out_of):
        show.chart(figure)
    else:
        show.caution("This function has no finite value here: the tail of survivors is too long.")
    st.latex(life.formula)
    show.table(summary_table(shown))
