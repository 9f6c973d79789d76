"""Runs a screen in-process with Streamlit's AppTest."""

import html
import json
import re

from streamlit.testing.v1 import AppTest

from reliadash.app.shell import UNEXPECTED
from reliadash.locations import APP_FOLDER


def open_screen(name, study=None):
    app = AppTest.from_file(str(APP_FOLDER / "streamlit_app.py"), default_timeout=120)
    if study is not None:
        app.session_state["study"] = study
    if name != "home":
        app.switch_page(f"pages/{name}.py")
    return app.run()


def words(app):
    """The page's text, from its HTML, Markdown and alerts."""
    bodies = [re.sub(r"(?s)<(style|script)>.*?</\1>", "", element.proto.body) for element in app.get("html")]
    parts = [html.unescape(re.sub(r"<[^>]+>", " ", body)) for body in bodies]
    parts += [
        element.value for kind in ("markdown", "caption", "error", "warning", "info") for element in app.get(kind)
    ]
    return " ".join(" ".join(parts).split())


def assert_sound(app):
    """No traceback, no fault of our own, no NaN on the page, and no chart without data."""
    assert not app.exception
    assert UNEXPECTED not in [error.value for error in app.error]
    assert not re.search(r"\b(nan|NaN|inf|None)\b(?! of)", words(app)), words(app)
    for chart in app.get("plotly_chart"):
        figure = json.loads(chart.proto.spec)
        assert figure["data"] or figure["layout"].get("shapes")
