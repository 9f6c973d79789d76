"""The visitor's study, which is the only state that outlives a redraw."""

from typing import Any

import streamlit as st

from reliadash.app import reloads
from reliadash.reading.source import Source
from reliadash.study import archive
from reliadash.study.document import Study


def current() -> Study:
    if "study" not in st.session_state:
        if (earlier := reloads.recovered()) is not None:
            replace(earlier)
        else:
            st.session_state.study = Study()
    study: Study = st.session_state.study
    return study


def replace(study: Study) -> None:
    st.session_state.study = study
    reloads.keep(study)


def change(path: str, value: Any) -> None:
    """Set the value at a dotted path, such as "plant.policy". A value that is not valid raises InputError."""
    replace(current().changed(path, value))


def load_source(source: Source) -> None:
    replace(current().with_source(source))


def open_study(content: bytes) -> None:
    """Open a .reliadash file. A damaged one raises InputError and leaves the present study alone."""
    switch_to(archive.load(content))


def switch_to(study: Study) -> None:
    """Open another study. The present one is set aside, unless it is just as it was opened."""
    if current() != st.session_state.get("as_opened", Study()):
        st.session_state.set_aside = current()
    st.session_state.as_opened = study
    replace(study)


def has_set_aside() -> bool:
    return "set_aside" in st.session_state


def take_back() -> None:
    switch_to(st.session_state.pop("set_aside"))
    del st.session_state.as_opened  # it was never saved, so it must be set aside again
