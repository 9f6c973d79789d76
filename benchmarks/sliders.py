"""The time from one step of a slider to the redrawn charts in Chromium, beside a bare Streamlit page with a slider.

Run `python -m benchmarks.sliders [SCREEN...]`. Every step gives a new value, so no result comes from a cache. The
servers take turns, so that a busy moment slows both. Our charts are often panels of one figure, so each view is
compared with a bare page that has as many separate charts, and with one that has as many panels.
"""

import statistics
import sys

from playwright.sync_api import Page

from benchmarks.browsing import bare_server, chromium
from tests.browser.driving import Visitor, serving

STEPS, WARM_UP = 15, 2
BARE_PAGE = """
import numpy as np, plotly.graph_objects as go, streamlit as st
x, count = np.linspace(0, 10, 200), int(st.query_params["charts"])
value = st.select_slider("Value", list(range(1, 60)))
curves = [go.Scatter(x=x, y=np.sin(x * value + at)) for at in range(count)]
if "panels" in st.query_params:
    for at, curve in enumerate(curves):
        curve.update(xaxis=f"x{at + 1}", yaxis=f"y{at + 1}")
    st.plotly_chart(go.Figure(curves, {"grid": {"rows": 1, "columns": count, "pattern": "independent"}}))
else:
    for column, curve in zip(st.columns(count), curves):
        column.plotly_chart(go.Figure(curve))
"""
# From the key press until the script has ended and every chart has been drawn with other content.
STOPWATCH = """() => {
    const contents = () => [...document.querySelectorAll(".js-plotly-plot")].map(
        chart => chart._fullData && chart.querySelector(".cartesianlayer .subplot") && JSON.stringify(chart.data));
    const before = contents();
    const isRedrawn = now => now.length === before.length && now.every((each, at) => each && each !== before[at]);
    window.lap = new Promise(resolve => addEventListener("keydown", event => {
        const check = () => document.querySelector('[data-test-script-state="notRunning"]') && isRedrawn(contents())
            ? resolve(performance.now() - event.timeStamp) : requestAnimationFrame(check);
        check();
    }, { once: true, capture: true }));
}"""
# The screen, its view, the slider, and the number of charts.
CASES = (
    ("distributions", "Density, reliability and hazard", "shape β slider", 3),
    ("system", "Availability and reliability", "Failure rate", 3),
    ("system", "MTTF", "Failure rate", 2),
    ("system", "Sensitivity", "Failure rate", 2),
    ("system", "States", "Failure rate", 2),
    ("profit", "Cash flow", "Tariff", 1),
)


def lap(page: Page, label: str, key: str) -> float:
    page.locator(".js-plotly-plot .subplot").first.wait_for(state="attached")
    slider = page.get_by_role("slider", name=label).first
    slider.focus()
    page.wait_for_timeout(250)
    page.evaluate(STOPWATCH)
    slider.press(key)
    return float(page.evaluate("window.lap"))


def main(screens: list[str]) -> None:
    with chromium() as browser, bare_server(BARE_PAGE) as bare_address:
        for screen, view, label, charts in (case for case in CASES if not screens or case[0] in screens):
            with serving() as (address, _):  # a new server has nothing in its cache
                users = [Visitor(browser, address, screen).click(view)] + [
                    Visitor(browser, bare_address, f"?charts={charts}{more}", settle=False)
                    for more in ("", "&panels=1")
                ]
                turns = list(zip(users, (label, "Value", "Value"), strict=True))
                laps = [[lap(user.page, name, "ArrowRight") for user, name in turns] for _ in range(WARM_UP + STEPS)]
                for user in users:
                    user.context.close()
            ours, apart, panels = map(statistics.median, zip(*laps[WARM_UP:], strict=True))
            print(
                f"{screen}, {view}: {ours:.0f} ms; {ours / apart:.2f} x {charts} bare charts ({apart:.0f} ms); "
                f"{ours / panels:.2f} x as many bare panels ({panels:.0f} ms)",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1:])
