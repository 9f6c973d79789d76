"""What the browser benchmarks share: Chromium, and a bare Streamlit page to compare with."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from tests.browser.driving import CHROMIUM_FLAGS, serving


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)


@contextmanager
def bare_server(script: str) -> Iterator[str]:
    """Gives its address. It has the same settings as ours, so that only the page differs."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "bare.py").write_text(script)
        shutil.copytree(Path(__file__).parents[1] / ".streamlit", Path(folder) / ".streamlit")
        flags = ["--server.port={port}", "--server.headless=true"]
        with serving([sys.executable, "-m", "streamlit", "run", "bare.py", *flags], cwd=folder) as (address, _):
            yield address
