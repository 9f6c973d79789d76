"""Taking in a file or pasted cells."""

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from reliadash.app import controls, show, state
from reliadash.errors import InputError
from reliadash.locations import DATA_FOLDER
from reliadash.study.edits.reading import checked

_TEMPLATES = {
    "Maintenance log": "template_log",
    "Life table": "template_life_table",
    "Lives as dates": "template_dated_lives",
}


def upload_box() -> bool:
    """True when a file has just been loaded. A bad one gets its message, and the previous data stays."""
    # A new key empties the uploader, which lets a corrected one of the same name be dropped in.
    key = f"upload {st.session_state.get('uploads', 0)}"
    st.file_uploader(
        "CSV, Excel or a saved study",
        key=key,
        on_change=controls.guarded(lambda: _take_file(key)),
        help="A maintenance log, a life table or a table of reliability against time, as it was exported.",
    )
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover("Paste cells"), st.form("paste", border=False):
            st.text_area("Cells copied from a spreadsheet, with their header", key="pasted", height=180, width=420)
            st.form_submit_button("Use these cells", on_click=controls.guarded(_take_pasted), type="primary")
        with st.popover("Templates"):
            for label, name in _TEMPLATES.items():
                show.download(label, (DATA_FOLDER / f"{name}.csv").read_bytes, name, "csv")
    return bool(st.session_state.pop("just loaded", False))


def _take_file(key: str) -> None:
    if (file := st.session_state[key]) is not None:
        st.session_state.uploads = st.session_state.get("uploads", 0) + 1
        _release(file.file_id)
        _load(file.name, file.getvalue())


def _release(file_id: str) -> None:
    """Streamlit would keep its own copy of every upload until the tab is closed."""
    if (run := get_script_run_ctx()) and (remove := getattr(run.uploaded_file_mgr, "remove_file", None)):
        remove(run.session_id, file_id)


def _take_pasted() -> None:
    _load("pasted cells", st.session_state.pasted.encode(errors="replace"))


def _load(name: str, content: bytes) -> None:
    if name.lower().endswith(".reliadash"):
        state.open_study(content)
    else:
        try:
            with st.spinner("Reading the file"):
                state.load_source(checked(name, content))
        except InputError as error:
            raise InputError(f"Could not load {name}. {error}") from None
    st.session_state["just loaded"] = True
