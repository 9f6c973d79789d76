"""Taking in files or pasted cells."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from reliadash.app import controls, show, state
from reliadash.errors import InputError
from reliadash.locations import DATA_FOLDER
from reliadash.reading.reader import NoFailuresHere
from reliadash.reading.source import DataFile, Source
from reliadash.study.edits.uploads import with_readings, with_uploads

_TEMPLATES = {
    "Maintenance log": "template_log",
    "Life table": "template_life_table",
    "Lives as dates": "template_dated_lives",
}


def upload_box() -> bool:
    """True when every file has just been loaded. A bad one gets its message, and the previous data stays."""
    explained = (
        "A maintenance log, a life table or a table of reliability against time starts a new study. Inverter or "
        "meter data, a register or an hourly production file joins the log. Meter data also works alone."
    )
    files_box("CSV files, workbooks or a saved study", _load, explained)
    if (refused := st.session_state.pop("refused file", None)) is not None:
        controls.button("Open it anyway", partial(_load_anyway, refused), help="To say yourself what the table is.")
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover("Paste cells"), st.form("paste", border=False):
            st.text_area("Cells copied from a spreadsheet, with their header", key="pasted", height=180, width=420)
            st.form_submit_button("Use these cells", on_click=controls.guarded(_take_pasted), type="primary")
        with st.popover("Templates"):
            for label, name in _TEMPLATES.items():
                show.download(label, (DATA_FOLDER / f"{name}.csv").read_bytes, name, "csv")
    return bool(st.session_state.pop("just loaded", False))


def _release(file_id: str) -> None:
    """Streamlit would keep its own copy of every upload until the tab is closed."""
    if (run := get_script_run_ctx()) and (remove := getattr(run.uploaded_file_mgr, "remove_file", None)):
        remove(run.session_id, file_id)


def _take_pasted() -> None:
    _load([DataFile(name="pasted cells", content=st.session_state.pasted.encode(errors="replace"))])


def _load(files: Sequence[DataFile]) -> None:
    if any(file.name.lower().endswith(".reliadash") for file in files):
        if len(files) > 1:
            raise InputError("Open a saved study by itself, and then add the other files.")
        state.open_study(files[0].content)
    else:
        _load_data(files)
    st.session_state["just loaded"] = True


def _load_data(files: Sequence[DataFile]) -> None:
    earlier = [aside.source] if (aside := state.set_aside()) else []
    with st.spinner("Reading"), show.progress("Reading the meter data") as progress:
        loaded = with_uploads(state.current(), files, earlier, progress)
    (state.switch_to if loaded.is_new else state.replace)(loaded.study)
    if not loaded.refusals:
        return
    file, error = loaded.refusals[0]
    if isinstance(error, NoFailuresHere) and not loaded.is_changed:
        st.session_state["refused file"] = file
    lines = [
        f"Could not load {file.name}. {str(error).removeprefix(f'{file.name}: ')}" for file, error in loaded.refusals
    ]
    raise InputError(" ".join([*lines, *(["Everything else is loaded."] if loaded.is_changed else [])]))


def add_meter_data(files: Sequence[DataFile]) -> None:
    with show.progress("Reading the meter data") as progress:
        loaded = with_readings(state.current(), files, progress)
    (state.switch_to if loaded.is_new else state.replace)(loaded.study)


def _load_anyway(file: DataFile) -> None:
    """The data screen then lets the user say what the table is."""
    state.load_source(Source(name=file.name, content=file.content))
    st.session_state["just loaded"] = True


def file_box(label: str, take: Callable[[str, bytes], None], help: str | None = None) -> None:
    """An uploader that hands one file's name and content to `take`."""
    files_box(label, lambda files: take(files[0].name, files[0].content), help, takes_several=False)


def files_box(
    label: str, take: Callable[[list[DataFile]], None], help: str | None = None, *, takes_several: bool = True
) -> None:
    """An uploader that hands its files to `take`, and is then empty again."""
    # A new key empties the uploader, which lets a corrected file of the same name be dropped in.
    key = f"upload {label} {st.session_state.get('uploads', 0)}"
    # Streamlit keeps the callback of every earlier key, so that must not hold `take`, which may hold a whole file.
    st.session_state[f"taker {label}"] = take
    on_change = controls.guarded(partial(_hand_over, label, key))
    st.file_uploader(label, key=key, on_change=on_change, help=help, accept_multiple_files=takes_several)


def _hand_over(label: str, key: str) -> None:
    if chosen := st.session_state[key]:
        st.session_state.uploads = st.session_state.get("uploads", 0) + 1
        files = chosen if isinstance(chosen, list) else [chosen]
        for file in files:
            _release(file.file_id)
        st.session_state[f"taker {label}"]([DataFile(name=file.name[:500], content=file.getvalue()) for file in files])
