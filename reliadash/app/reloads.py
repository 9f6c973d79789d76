"""Keeps a visitor's study on the server, so that reloading the tab finds it again.

The key is a random token in a cookie, never in the address, which the whole meeting can see. Each tab has its own
token and writes it to the cookie as it unloads, so two tabs of one browser each get their own work back.
"""

import secrets
import threading

import streamlit as st
from cachetools import TTLCache

from reliadash.study.document import Study

_COOKIE = "reliadash_tab"
_KEPT_BYTES, _BYTES_PER_STUDY, _KEPT_SECONDS = 1_000_000_000, 4_000_000, 24 * 3600
_SCRIPT = """<script>
window.reliadashMarkTab = () => {{
  document.cookie = "{cookie}={token}; path=/; SameSite=Strict" + (location.protocol === "https:" ? "; Secure" : "");
}};
window.reliadashMarkTab();
window.onpagehide = window.onfocus = window.reliadashMarkTab;
</script>"""

_studies: TTLCache[str, Study] = TTLCache(
    _KEPT_BYTES,
    _KEPT_SECONDS,
    getsizeof=lambda study: _BYTES_PER_STUDY + sum(len(file.content) for file in study.source.files),
)
_lock = threading.Lock()


def recovered() -> Study | None:
    """The study of the tab that this one replaces."""
    with _lock:
        return _studies.get(str(st.context.cookies.get(_COOKIE)))


def keep(study: Study) -> None:
    with _lock:
        _studies[_token()] = study


def mark_tab() -> None:
    st.html(_SCRIPT.format(cookie=_COOKIE, token=_token()), unsafe_allow_javascript=True)


def _token() -> str:
    if "tab_token" not in st.session_state:
        st.session_state.tab_token = secrets.token_urlsafe(32)
    return str(st.session_state.tab_token)
