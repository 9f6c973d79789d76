"""The time from a changed tick to the redrawn counts, on a synthetic log of 50,000 rows, beside a bare page.

Run `python -m benchmarks.ticks`. Every set of ticks is new, so no reading comes from a cache. Each figure is a median.
"""

import statistics

import numpy as np
import pandas as pd
from playwright.sync_api import Page

from benchmarks.browsing import bare_server, chromium
from benchmarks.redraw import BARE_PAGE, labelled, median_lap
from tests.browser.driving import Visitor, serving

ROWS, CODES = 50_000, [f"Code {letter}" for letter in "ABCDEFGHIJK"]
# From the click until the script has ended and the sentence at the top has changed.
STOPWATCH = """() => {
    const sentence = () => document.querySelector(".rd-answer")?.innerText;
    const before = sentence();
    window.lap = new Promise(resolve => addEventListener("pointerup", event => {
        const ended = () => document.querySelector('[data-test-script-state="notRunning"]');
        const check = () => ended() && (sentence() ?? before) !== before
            ? resolve(performance.now() - event.timeStamp) : requestAnimationFrame(check);
        check();
    }, { once: true, capture: true }));
}"""


def synthetic_log() -> bytes:
    rng = np.random.default_rng(1)
    start = pd.Timestamp("2018-01-01") + pd.to_timedelta(rng.integers(5 * 365 * 1440, size=ROWS), "min")
    log = {
        "Site": np.char.add("PV-", rng.integers(500, size=ROWS).astype(str)),
        "Component": rng.choice(["Inverter", "Tracker", "Combiner", "Transformer"], ROWS),
        "Work type": rng.choice(["Corrective", *CODES], ROWS),
        "Start": start,
        "End": start + pd.to_timedelta((60 * rng.lognormal(2.5, 1, ROWS)).round(), "min"),
        "Cost": rng.lognormal(6, 1, ROWS).round(2),
    }
    return pd.DataFrame(log).to_csv(index=False).encode()


def median_tick(page: Page) -> float:
    laps = []
    for code in CODES:
        box = page.get_by_test_id("stCheckbox").filter(has_text=code).locator("label")
        box.scroll_into_view_if_needed()
        page.evaluate(STOPWATCH)
        box.click(position={"x": 8, "y": 10})
        laps.append(page.evaluate("window.lap"))
        page.wait_for_timeout(300)
    return statistics.median(laps[2:])


def main() -> None:
    with chromium() as browser:
        with bare_server(BARE_PAGE) as address:
            user = Visitor(browser, address, settle=False)
            bare = median_lap(user.page, labelled(user.page, "Value"), 2, 0.1)
            user.context.close()
        with serving() as (address, _):
            user = Visitor(browser, address).upload(("log.csv", synthetic_log())).sees("tick the failures")
            lap = median_tick(user.page)
    print(f"A changed tick: {lap:.0f} ms, {lap / bare:.1f} x the bare page's {bare:.0f} ms")


if __name__ == "__main__":
    main()
