"""The time from a change of input to the redrawn chart in Chromium, beside a bare Streamlit page with one chart.

Run `python -m benchmarks.redraw`. Every value is new, so no result comes from a cache. Each figure is a median.
Streamlit's table waits 150 ms before it sends an edit, so an edit is also set beside a bare page with such a table.
"""

import statistics
from collections.abc import Callable

from playwright.sync_api import Locator, Page

from benchmarks.browsing import bare_server, chromium
from tests.browser.driving import Visitor, serving

CHANGES = 15
BARE_PAGE = """
import numpy as np, plotly.graph_objects as go, streamlit as st
x = np.linspace(0, 10, 200)
if "table" in st.query_params:
    value = st.data_editor([{"The name of the row": "a", "Value": 1.0}], row_height=30, num_rows="dynamic")[0]["Value"]
else:
    value = st.number_input("Value", value=1.0)
st.plotly_chart(go.Figure(go.Scatter(x=x, y=np.sin(x * value))))
"""
# From the Enter key until the script has ended and a chart with other content has been drawn.
STOPWATCH = """() => {
    const content = () => {
        const chart = document.querySelector(".js-plotly-plot");
        return chart?._fullData && chart.querySelector(".cartesianlayer .subplot")
            ? JSON.stringify([chart.data, chart.layout.annotations]) : null;
    };
    const before = content();
    window.lap = new Promise(resolve => addEventListener("keydown", event => {
        const ended = () => document.querySelector('[data-test-script-state="notRunning"]');
        const check = () => ended() && (content() ?? before) !== before
            ? resolve(performance.now() - event.timeStamp) : requestAnimationFrame(check);
        check();
    }, { once: true, capture: true }));
}"""


def median_lap(page: Page, open_input: Callable[[], Locator], first: float, step: float) -> float:
    laps = []
    for change in range(CHANGES + 2):
        page.locator(".js-plotly-plot .subplot").first.wait_for(state="attached")
        box = open_input()
        box.fill(f"{first + step * change:g}")
        page.evaluate(STOPWATCH)
        box.press("Enter")
        laps.append(page.evaluate("window.lap"))
        page.wait_for_timeout(300)
    return statistics.median(laps[2:])


def labelled(page: Page, label: str) -> Callable[[], Locator]:
    return lambda: page.get_by_label(label, exact=True).and_(page.locator("input")).first


def main() -> None:
    with chromium() as browser:
        with bare_server(BARE_PAGE) as address:
            user = Visitor(browser, address, settle=False)
            bare = median_lap(user.page, labelled(user.page, "Value"), 2, 0.1)
            user.page.goto(f"{address}/?table=1")
            bare_table = median_lap(user.page, lambda: user.open_cell(0, 1), 2, 0.1)
            user.context.close()
        print(f"A bare page: {bare:.0f} ms; with a table for its input: {bare_table:.0f} ms")

        def report(name: str, lap: float) -> None:
            print(f"{name}: {lap:.0f} ms, {lap / bare:.2f} x the bare page", flush=True)

        with serving() as (address, _):
            user = Visitor(browser, address, "fit")
            page = user.page
            report("Fit, confidence level", median_lap(page, labelled(page, "Confidence (%)"), 70, 1))
            user.click("Survivors not in the file")
            report("Fit, new data", median_lap(page, labelled(page, "Units on test"), 80, 1))
            user.go("system").click("Plant forecast")
            report(
                "Markov model, a rate in the table", lap := median_lap(page, lambda: user.open_cell(2, 3), 0.4, 0.05)
            )
            print(f"  which is {lap / bare_table:.2f} x the bare page with a table")


if __name__ == "__main__":
    main()
