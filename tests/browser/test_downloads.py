"""A download holds what is on screen, even straight after typing."""

from reliadash.study import archive


def test_what_is_typed_without_enter_is_downloaded(visit):
    user = visit("report")
    user.page.get_by_label("Title", exact=True).fill("Typed just now")
    assert b"Typed just now" in user.download("Report (HTML)")
    user.go("distributions").go("fit").page.get_by_label("Confidence (%)", exact=True).first.fill("80")
    assert archive.load(user.download("Save study")).fit.model.confidence == 0.8


def test_a_button_shows_that_its_workbook_is_being_made(visit):
    user = visit("report")
    button = user.page.get_by_role("button", name="All tables (Excel)").first
    button.evaluate(
        """button => new MutationObserver(() => {
            window.wasBusy ||= button.disabled && button.querySelector('[data-testid="stSpinnerIcon"]') !== null;
        }).observe(button, { attributes: true, childList: true, subtree: true })"""
    )
    assert user.download("All tables (Excel)").startswith(b"PK")
    assert user.page.evaluate("window.wasBusy")
