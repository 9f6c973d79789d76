"""Starts the dashboard's server."""

import os
import sys
from pathlib import Path

from streamlit import net_util
from streamlit.web import cli

from reliadash.locations import APP_FOLDER
from reliadash.study.keeping import store


def choose_autosave(folder: Path | None, is_off: bool) -> None:
    """The flags outrank the environment variable, through which the app learns of them."""
    if is_off:
        os.environ[store.SETTING] = store.OFF
    elif folder is not None:
        store.Store(folder.expanduser()).check_writable()
        os.environ[store.SETTING] = str(folder.expanduser().resolve())


def serve(address: str, port: int | None, open_browser: bool) -> None:
    """The theme comes from the configuration beside the script. What must hold is a flag, which outranks any file."""
    flags = {
        "server.address": address,
        "server.headless": not open_browser,
        "server.showEmailPrompt": False,
        "browser.gatherUsageStats": False,
        "client.showErrorDetails": "none",
        "client.toolbarMode": "viewer",
    }
    if port is not None:
        flags["server.port"] = port
    if saves := store.configured():
        saves.tidy()
    # Streamlit would ask a web service for this machine's public address, to print it or to judge a page's origin.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    sys.argv = ["streamlit", "run", str(APP_FOLDER / "streamlit_app.py")]
    sys.argv += [f"--{name}={value}" for name, value in flags.items()]
    cli.main()
