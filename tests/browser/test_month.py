"""An asset manager's month in the browser: three raw files, one loss excused, the sum owed, and four slides."""

import io

import pytest
from playwright.sync_api import expect
from pptx import Presentation

from tests.views.shown import numbers
from tests.views.test_availability import DELIVERED, FILES, STORM, TICKETED, UNSEEN, owed


def test_from_raw_files_to_the_sum_owed(visit):
    user = visit()
    for name, content in FILES.items():
        user.go("home").upload((name, content)).page.wait_for_url("**/data")
        user.settle()
    user.go("availability").sees("2 of 2 sites missed the guarantee")

    user.main.locator(".js-plotly-plot").last.locator(".bars .point path").first.click(force=True)
    dialog = user.page.get_by_role("dialog")
    expect(dialog).to_contain_text("INV-03 at =South*: stopped, 2024-05-12 11:00 to 2024-05-25 13:00")
    user.page.keyboard.press("Escape")
    expect(dialog).to_have_count(0)

    user.settle().click("Responsibility")
    row = sorted((TICKETED, STORM, UNSEEN), reverse=True).index(STORM)
    user.type_in_cell("Storm", row, 5, has_markers=False).click("Statement").sees("Damages come to")
    assert numbers(user.answer().partition("come to")[2])[0] == pytest.approx(
        owed(TICKETED, DELIVERED[0], 0.99, 0.08) + 150, rel=0.02
    )
    assert len(Presentation(io.BytesIO(user.download("Monthly pack"))).slides) == 4
