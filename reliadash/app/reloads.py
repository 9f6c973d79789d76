"""Gives each tab its own study back after a reload, a long disconnection or a restart.

Each of those starts a new Streamlit session, which asks the tab who it is before it draws anything. The answer comes
from the browser's storage (reloads.js). It never comes from the address, which the whole meeting can see, nor from a
header or a network address, which all tabs or all visitors behind a proxy share.
"""

import re
import secrets
from importlib import resources
from typing import Any

import streamlit as st

from reliadash.app import state
from reliadash.study.keeping import store
from reliadash.study.keeping.autosave import Autosave
from reliadash.study.keeping.shelf import SAVE_ID

_KEY = "tab keeper"
_BROWSER_KEY = re.compile(r"[0-9a-f]{64}")
_SCRIPT = resources.files("reliadash.app").joinpath("reloads.js").read_text()
_NO_ANSWER = "Your work is not being saved automatically, because this browser did not run the script that finds it."
_WAITING_STYLE = """<style>
@keyframes reliadash-late { from, to { visibility: hidden; } }
.st-key-no_answer { animation: reliadash-late 8s; }
</style>"""


def autosave() -> Autosave | None:
    """None where there is no browser to say whose work this is."""
    keeper: Autosave | None = st.session_state.get("autosave")
    return keeper


def find_study() -> None:
    """In a new session, stops the page until the tab has answered, so that no example is shown in its study's place."""
    if "autosave" in st.session_state or st.context.url is None:
        return
    question = st.session_state.setdefault("question to tab", secrets.token_hex(8))
    answer = (st.session_state.get(_KEY) or {}).get("answer")
    # An answer to another question was meant for an earlier session, and may name an earlier study.
    if isinstance(answer, dict) and answer.get("question") == question:
        _resume(answer)
        return
    st.html(_WAITING_STYLE)
    _tell_tab({"question": question})
    with st.container(key="no_answer"):
        st.button("Go on without automatic saving", on_click=_do_without)
    st.stop()


def keep_study() -> str:
    """Saves the study if it has changed. Returns what the user must know about lost or unsaved work, if anything."""
    if (keeper := autosave()) is None:
        return _NO_ANSWER if "autosave" in st.session_state else ""
    keeper.keep(state.current(), state.workspace())
    _tell_tab({"save": keeper.save_id, "unsaved": bool(keeper.failure)})
    loss, study_then = st.session_state.get("loss", ("", None))
    if study_then is not state.current():
        loss, _ = st.session_state["loss"] = "", None
    return keeper.failure or str(loss)


def _resume(answer: dict[str, Any]) -> None:
    browser_key, save_id = str(answer.get("browser")), str(answer.get("save"))
    if not _BROWSER_KEY.fullmatch(browser_key):
        _do_without()
        return
    keeper = Autosave(store.configured(), browser_key)
    if SAVE_ID.fullmatch(save_id):
        study, workspace, loss = keeper.recover(
            save_id, as_copy=bool(answer.get("isCopy")), was_unsaved=bool(answer.get("unsaved"))
        )
        state.resume(study, workspace)
        st.session_state["loss"] = loss, study
    st.session_state["autosave"] = keeper  # last, since a click can cut this run short at any line


def _do_without() -> None:
    st.session_state["autosave"] = None


def _tell_tab(message: dict[str, Any]) -> None:
    script = st.components.v2.component("reliadash_tab", js=_SCRIPT)
    with st.container(key="tab_keeper"):
        script(key=_KEY, data=message, on_answer_change=lambda: None, on_reconnected_change=lambda: None)
