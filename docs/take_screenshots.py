"""Takes the manual's screenshots from the real app. Run `python -m docs.take_screenshots`."""

import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

from reliadash.locations import DATA_FOLDER
from tests.browser.driving import CHROMIUM_FLAGS, Visitor, serving

IMAGES = Path(__file__).parent / "images"


def take(user: Visitor, name: str) -> None:
    user.main.evaluate("element => element.scrollTo(0, 0)")
    user.page.mouse.move(1275, 715)
    user.settle().page.screenshot(path=IMAGES / f"{name}.png")


if __name__ == "__main__":
    with serving() as (address, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
        take(Visitor(browser, address).upload(DATA_FOLDER / "generator_fans.csv"), "fans")
        user = Visitor(browser, address).click("A solar fleet")
        take(user, "fleet")
        for screen in ("data", "fit", "availability", "decisions"):
            take(user.go(screen), screen)
        take(user.go("profit").click("Guarantee"), "profit")
        take(user.go("system").click("Plant forecast"), "system")
        user = Visitor(browser, address).upload_together([DATA_FOLDER / "synthetic_pump_orders.csv"])
        user.click("Accept these rules").click("Yes, leave them out")
        take(user.go("fit").click("Weibull table").click("Assume 3 times"), "weibull_table")
        take(Visitor(browser, address, "system").slide("Failure rate", 3), "markov")
