"""The three tutorials, click by click from their raw files. Each quotation must be the sentence then on screen."""

import io
import math
import re

import pytest
from pptx import Presentation

from data.make_synthetic_pump_orders import PARTS, SMALL_REPAIR_HOURS, SPREAD
from reliadash.locations import APP_FOLDER, DATA_FOLDER


@pytest.fixture
def quoted(request):
    """`quoted(user)` checks the screen against the next quotation of the tutorial that the test is named for."""
    page = APP_FOLDER / "docs" / "tutorials" / f"{request.node.name.rpartition('_')[2]}.md"
    left = re.findall(r"(?m)^> (.*)$", page.read_text(encoding="utf-8"))

    def check(user):
        assert user.sentence() == left.pop(0)
        return user

    yield check
    assert not left


def test_an_asset_managers_month(visit, quoted):
    user = quoted(visit().upload_together(sorted(DATA_FOLDER.glob("synthetic_fleet_*"))))
    quoted(quoted(user.click("That is right")).click("No ticket"))
    user.click("Responsibility").type_in_cell("Grid", 2, 5, has_markers=False)
    quoted(user.type_in_cell("O&M provider", 0, 1, table=1, has_markers=False))
    quoted(user.click("Statement")).click("Contract")
    quoted(user.fill("Yield (kWh per kWp a year)", 1500).fill("Latitude (°)", 33))
    slides = Presentation(io.BytesIO(user.download("Monthly pack"))).slides
    assert len(slides) == 4
    assert " ".join(slides[3].shapes.title.text.split()) == user.sentence()


def test_a_reliability_engineers_review(visit, quoted):
    """The truth is the generator's: its Weibulls, and each part's mean downtime over its mean life."""
    user = visit().upload_together([DATA_FOLDER / "synthetic_pump_orders.csv"])
    quoted(user.click("Accept these rules").click("Yes, leave them out"))
    quoted(user.click("That is right").click("Bad actors"))
    quoted(user.go("fit").click("Weibull table"))
    table = user.main.locator(".rd-table").first.inner_text()
    for name, part in PARTS.items():
        lower, upper = re.search(rf"{name}\s.*?([\d.]+)\sto\s([\d.]+)", table).groups()
        assert float(lower) < part.shape < float(upper), name

    quoted(user.click("Assume 3 times")).click("Use in the plant").page.wait_for_url("**/system")
    one = unavailability(quoted(user.settle().click("Use typical values")))
    shares = (part.hours_down / (part.scale * math.gamma(1 + 1 / part.shape)) for part in PARTS.values())
    truth = math.exp(SPREAD**2 / 2) * (sum(shares) + len(PARTS) / SMALL_REPAIR_HOURS)
    assert one == pytest.approx(truth, rel=0.15)  # twice the standard error of about 300 downtimes
    two = unavailability(quoted(user.select("Add a parallel train", "The whole plant")))
    assert two == pytest.approx(one**2, rel=0.03)  # both are shown to two figures


def unavailability(user):
    return 1 - float(re.search(r"available ([\d.]+)", user.sentence())[1]) / 100


def test_a_study_of_a_design(visit, quoted):
    user = quoted(visit().click("Distributions"))
    quoted(user.click("Keep this curve").fill("shape β", 0.7))
    quoted(quoted(user.go("system")).slide("Failure rate", 3))
    quoted(quoted(user.open_view("MTTF")).click("Sensitivity"))
    assert "NPV $947,000 was $980,000" in quoted(user.go("profit")).answer()
