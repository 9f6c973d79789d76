"""Starts the dashboard's server."""

import sys

from streamlit import net_util
from streamlit.web import cli

from reliadash.locations import APP_FOLDER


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
    # Streamlit would ask a web service for this machine's public address, to print it or to judge a page's origin.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    sys.argv = ["streamlit", "run", str(APP_FOLDER / "streamlit_app.py")]
    sys.argv += [f"--{name}={value}" for name, value in flags.items()]
    cli.main()
