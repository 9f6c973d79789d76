"""What does this family look like as its parameters move?"""

import streamlit as st

from reliadash.app import controls, shell, show, state
from reliadash.app.drawing import draw
from reliadash.app.inputs.curve_inputs import curve_inputs
from reliadash.distributions import FAMILIES
from reliadash.export.spreadsheets import csv_bytes
from reliadash.life.settings import Curve
from reliadash.views.distributions.answer import sample
from reliadash.views.distributions.screen import DISTRIBUTIONS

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
        controls.preset("Published parameter sets", "explorer.curve", PRESETS)
        if DISTRIBUTIONS.open_view(state.current()) == "order":
            controls.number("Which failure", "explorer.rank", help="1 for the first of the units to fail.")
            controls.number("Out of how many units", "explorer.out_of")
        sampling = st.expander("A random sample")
        with sampling:
            controls.number("Size", "explorer.sample_size")
            controls.number("Seed", "explorer.seed", help="The same seed gives the same sample.")

    life = curve.life()
    with sampling:
        size, seed = settings.sample_size, settings.seed
        show.download("Download sample", lambda: csv_bytes(sample(life, size, seed)), f"synthetic {life.name}", "csv")

    draw(DISTRIBUTIONS)
