"""The printed report, the downloads, and a paper's figure, in the real browser."""

import io

from pptx import Presentation

from reliadash.export.document import html_bytes
from reliadash.locations import DATA_FOLDER
from reliadash.study.examples import LEAD
from reliadash.views.report import report_of

LETTER_TEXT_HEIGHT = (11 * 25.4 - 2 * 14) * 96 / 25.4  # in pixels; A4 is taller


def test_the_summary_prints_on_one_page(browser):
    page = browser.new_context(java_script_enabled=False).new_page()
    page.emulate_media(media="print")
    page.set_content(html_bytes(report_of(LEAD.study())).decode(), timeout=120_000)
    assert page.locator(".summary .line").count() >= 6
    assert page.locator(".summary").bounding_box()["height"] < LETTER_TEXT_HEIGHT
    page.context.close()


def test_two_figures_of_a_paper_open_and_the_users_study_comes_back_for_its_slides(visit):
    user = visit().upload(DATA_FOLDER / "generator_fans.csv")
    own = user.go("fit").sentence()
    user.go("validation").click("PV system paper").click("Figure 3, Table 2:").sees("0.0706")
    assert user.page.url.endswith("/system")
    user.fill("Time span", 50).click("All its figures").sees("Figure 5, Table 4").click("Figure 5, Table 4:")
    user.sees("79.528").click("Back to my study").sees("Printed values checked")
    deck = Presentation(io.BytesIO(user.go("report").download("Slides (PowerPoint)")))
    assert own in [" ".join(slide.shapes.title.text.split()) for slide in deck.slides]
