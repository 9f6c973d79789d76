"""The visitor's study, which is the only state that outlives a redraw."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from reliadash.app import reloads, state
from reliadash.reading.source import Source
from reliadash.study import archive
from reliadash.study.document import Study
from reliadash.study.edits.files import started_from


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
    """Start a study of another file. The present one is set aside."""
    switch_to(started_from(current(), source))


def open_study(content: bytes) -> None:
    """Open a .reliadash file. A damaged one raises InputError and leaves the present study alone."""
    switch_to(archive.load(content))


def switch_to(study: Study) -> None:
    """Open another study. The present one is set aside, unless it is just as it was opened."""
    if current() != st.session_state.get("as_opened", Study()):
        st.session_state.set_aside = current()
    st.session_state.as_opened = study
    replace(study)


def take_back() -> None:
    switch_to(st.session_state.pop("set_aside"))
    del st.session_state.as_opened  # it was never saved, so it must be set aside again


def edit(change: Callable[..., Study], *arguments: Any) -> None:
    """Replace the study by `change(study, *arguments)`."""
    state.replace(change(state.current(), *arguments))


def set_aside() -> Study | None:
    """The work that the present study replaced."""
    study: Study | None = st.session_state.get("set_aside")
    return study


def open_view(row: str, view: str) -> None:
    replace(current().with_open_view(row, view))
