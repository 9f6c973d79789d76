"""The fleet and trend screens in a window of 1280 by 720."""

import pytest
from playwright.sync_api import expect

from tests.views.small_fleet import tickets

CHARTS_SHARE = """() => [...document.querySelectorAll(".js-plotly-plot")]
    .map(chart => chart.getBoundingClientRect())
    .reduce((sum, box) => sum + box.width * Math.max(Math.min(box.bottom, innerHeight) - box.top, 0), 0)
    / (innerWidth * innerHeight)"""


@pytest.fixture
def user(visit):
    return visit().upload(("log.csv", tickets().to_csv(index=False).encode())).go("fleet")


def opened_tickets(user):
    """The heading of the dialog, which Escape then closes even from inside its grid."""
    dialog = user.page.get_by_role("dialog")
    dialog.wait_for()
    user.settle()  # until the redraw ends, the dialog may hold an earlier grid too
    expect(dialog.get_by_test_id("stDataFrame")).to_have_count(1)
    heading = dialog.locator(".rd-heading").inner_text()
    dialog.get_by_test_id("stDataFrame").click()
    user.page.keyboard.press("Escape")
    expect(dialog).to_have_count(0)
    user.settle()
    return heading


def click_at(user, element, across, down):
    box = element.bounding_box()
    user.page.mouse.move(box["x"] + across * box["width"] - 1, box["y"] + down * box["height"])
    user.page.wait_for_timeout(100)  # Plotly finds the point under the pointer every 50 ms
    user.page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])


def test_on_the_excavators_charts_fill_the_first_screen_and_one_badge_holds_the_cautions(visit, field):
    user = visit().upload(field / "logs" / "excavators.csv")
    for screen in ("trend", "fleet"):
        assert user.go(screen).page.evaluate(CHARTS_SHARE) >= 0.4, screen
        expect(user.page.get_by_test_id("stSidebar")).to_be_hidden()
        assert user.page.locator(".rd-caution").locator("visible=true").count() <= 1
    user.page.locator(".st-key-badge_caution button").first.click()
    cautions = user.page.locator(".st-key-badge_list")
    expect(cautions).to_contain_text("almost no tickets after September 2011")
    expect(cautions).not_to_contain_text("--")
    cautions.get_by_role("button", name="End it there").click()
    assert user.settle().go("trend").click("Forecast").sees("Expect about")


def test_a_bar_a_cell_and_a_row_open_their_tickets_and_a_heading_only_sorts(user):
    bars, cells = user.main.locator(".js-plotly-plot").all()
    for _ in range(2):  # the same bar again
        click_at(user, bars.locator(".subplot.xy .trace.bars").last.locator(".point path").last, 0.5, 0.5)
        assert opened_tickets(user).endswith("Dec 2024: 16 tickets")
    click_at(user, cells.locator(".nsewdrag"), 13.5 / 48, 2.5 / 6)
    assert opened_tickets(user) == "Tickets of S3 in Feb 2022: 2 tickets"

    table = user.click("Worst assets").main.locator("table").filter(has_text="Every asset")
    for first in ("S1", "S6"):
        table.locator("th").first.click()
        expect(table.locator("td").first).to_have_text(first)
    expect(user.settle().page.get_by_role("dialog")).to_have_count(0)
    table.locator("td").first.click()
    assert opened_tickets(user) == "Tickets of S6: 96 tickets"


def test_presenting_keeps_the_charts_in_the_window(user):
    for chart in user.click("Present").main.locator(".js-plotly-plot").all():
        box = chart.bounding_box()
        assert 680 < box["y"] + box["height"] <= 720


def test_enter_applies_a_typed_date(user):
    user.click("Period: all").click("Between two dates").page.get_by_role("spinbutton", name="year, From").click()
    user.page.keyboard.type("20241101")
    user.page.keyboard.press("Enter")
    user.sees("There were 32 failures")


def test_the_stop_button_is_clear_of_the_navigation(visit):
    user = visit().upload(("stop.csv", tickets()[1:].to_csv(index=False).encode()))  # whose report is in no cache
    user.page.get_by_role("link", name="Report", exact=True).click()
    # Between two screens there is a moment with no navigation, so both are looked for at once.
    top = user.page.wait_for_function(
        """() => location.pathname === "/report" && document.querySelector(".st-key-navigation")
            && document.querySelector('[data-testid="stStatusWidget"]')?.getBoundingClientRect().top"""
    )
    assert top.json_value() > 600
