"""What happened, what did it cost, and which assets are worst?"""

from functools import partial

import streamlit as st

from reliadash.app import controls, shell, state
from reliadash.app.drawing import draw
from reliadash.app.inputs.register_table import register_editor
from reliadash.reading.source import log_of
from reliadash.study.examples import or_example
from reliadash.views.fleet.assets import measures_of
from reliadash.views.fleet.groups import column_labels
from reliadash.views.fleet.screen import FLEET

with shell.screen("fleet"):
    study = state.current()
    source, view = or_example(study.source), FLEET.open_view(study)
    if log := log_of(source):
        with st.sidebar:
            if view == "assets":
                controls.view("fleet measure", measures_of(log), "Rank by", st.radio)
            elif view == "groups" and (columns := column_labels(log)):
                controls.choice("Compare by", "fleet.compared", columns, widget=st.radio if len(columns) <= 8 else None)
            elif view == "tickets":
                search = partial(state.open_view, "fleet search")
                controls.bound(
                    st.text_input,
                    "Search",
                    "fleet search",
                    study.open_view("fleet search") or "",
                    search,
                    max_chars=200,
                )
    draw(FLEET, partial(register_editor, source) if log and view in ("assets", "groups") else None)
