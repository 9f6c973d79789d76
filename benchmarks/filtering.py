"""The time from a new date in the fleet's filter to the redrawn overview, beside a bare page with as many charts.

Run `python -m benchmarks.filtering LOG`, with a large log that has tickets on every day of 2017 to 2019. Every date is
new, so no result comes from a cache. A new first day changes one of the two charts, and a new last day changes both.
"""

import statistics
import sys
from pathlib import Path

from benchmarks.browsing import bare_server, chromium
from tests.browser.driving import Visitor, serving

CHANGES, WARM_UP = 15, 2
BARE_PAGE = """
import datetime, numpy as np, plotly.graph_objects as go, streamlit as st
st.set_page_config(layout="wide")
x, day = np.linspace(0, 10, 200), st.date_input("From", datetime.date(2015, 1, 1), format="YYYY-MM-DD").day
st.button("Next")
for at, column in enumerate(st.columns(int(st.query_params["charts"]))):
    column.plotly_chart(go.Figure(go.Scatter(x=x, y=np.sin(x * day + at))))
"""
# From the key press until the script has ended, and every chart is drawn, at least one with new content.
STOPWATCH = """() => {
    const charts = () => [...document.querySelectorAll(".js-plotly-plot")]
        .filter(chart => chart._fullData && chart.querySelector(".cartesianlayer .subplot"));
    const before = charts();
    const isRedrawn = now => now.length === before.length && now.some(chart => !before.includes(chart));
    window.lap = new Promise(resolve => addEventListener("keydown", event => {
        const check = () => document.querySelector('[data-test-script-state="notRunning"]') && isRedrawn(charts())
            ? resolve(performance.now() - event.timeStamp) : requestAnimationFrame(check);
        check();
    }, { once: true, capture: true }));
}"""


def lap(user: Visitor, box: str) -> float:
    page = user.page
    page.locator(".js-plotly-plot .subplot").first.wait_for(state="attached")
    page.get_by_role("spinbutton", name=f"day, {box}").press("ArrowUp")
    page.keyboard.press("Tab")
    page.wait_for_timeout(300)
    page.evaluate(STOPWATCH)
    page.keyboard.press("Tab")  # a date is sent when its box is left
    return float(page.wait_for_function("window.lap").json_value())


def main(log: Path) -> None:
    with chromium() as browser, bare_server(BARE_PAGE) as bare_address, serving() as (address, _):
        bare = [Visitor(browser, bare_address, f"?charts={count}", settle=False) for count in (1, 2)]
        user = Visitor(browser, address).upload(log).go("fleet").click("Period: all").click("Between two dates")
        for box, date in (("From", "20170301"), ("To", "20190601")):
            user.page.get_by_role("spinbutton", name=f"year, {box}").click()
            user.page.keyboard.type(date)
            user.page.keyboard.press("Enter")
            user.settle()
            # In turns, so that other work on the machine slows all three alike.
            laps = [[lap(user, box), *(lap(each, "From") for each in bare)] for _ in range(WARM_UP + CHANGES)]
            ours, one, two = map(statistics.median, zip(*laps[WARM_UP:], strict=True))
            print(f"{box}: {ours:.0f} ms; {ours / two:.2f} x two bare charts; {ours / one:.2f} x one", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
