"""The visitor's study, which is the only state that outlives a redraw."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from reliadash.reading.source import Source
from reliadash.study import archive
from reliadash.study.document import Study
from reliadash.study.edits.files import started_from
from reliadash.study.keeping.workspace import Slot, Workspace


def current() -> Study:
    if "study" not in st.session_state:
        st.session_state.study = Study()
    study: Study = st.session_state.study
    return study


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state.workspace = Workspace()
    kept: Workspace = st.session_state.workspace
    return kept


def resume(study: Study, earlier: Workspace) -> None:
    """Carry on from where this tab was before it was reloaded."""
    st.session_state.study, st.session_state.workspace = study, earlier


def replace(study: Study) -> None:
    workspace().note_change(current(), study)
    st.session_state.study = study


def change(path: str, value: Any) -> None:
    """Set the value at a dotted path, such as "plant.policy". A value that is not valid raises InputError."""
    replace(current().changed(path, value))


def edit(change: Callable[..., Study], *arguments: Any) -> None:
    """Replace the study by `change(study, *arguments)`."""
    replace(change(current(), *arguments))


def open_view(row: str, view: str) -> None:
    replace(current().with_open_view(row, view))


def undo() -> None:
    st.session_state.study = workspace().undo(current())


def redo() -> None:
    st.session_state.study = workspace().redo(current())


def load_source(source: Source) -> None:
    """Start a study of another file. The present one is set aside."""
    switch_to(started_from(current(), source))


def open_study(content: bytes) -> None:
    """Open a .reliadash file. A damaged one raises InputError and leaves the present study alone."""
    switch_to(archive.load(content))


def switch_to(study: Study, continues: str = "") -> None:
    """Open another study. The present one is set aside, unless it is just as it was opened."""
    workspace().note_switch(current(), study, Slot(continues=continues))
    st.session_state.study = study


def set_aside() -> Study | None:
    """The work that the present study replaced."""
    return aside.study if (aside := workspace().aside) else None


def take_back() -> None:
    st.session_state.study = workspace().take_back(current())


def forget(save_ids: list[str]) -> None:
    st.session_state.study = workspace().forget(save_ids, current())
