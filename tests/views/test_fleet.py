"""The fleet screen's headlines, each worked out by hand from the small fleet."""

import pandas as pd
import pytest

from reliadash.fleet.filter import Filter
from reliadash.views.blocks import Chart, Offer
from reliadash.views.fleet.screen import FLEET
from tests.views.shown import Shown, close_to, numbers
from tests.views.small_fleet import study_of, tickets

A_YEAR = 2 * 48 + 4 * 24
STUDY = study_of(tickets())


def test_the_last_year_beside_the_one_before():
    shown = Shown(FLEET, "overview", study_of(tickets(lambda year: 1 + (year == 2024))))
    assert shown.sentence.startswith(f"{2 * A_YEAR} failures in the 12 months to Dec 2024, 100 % more than")
    assert shown["Failures, last 12 months"] == [2 * A_YEAR, A_YEAR, 12]
    assert shown["Downtime"] == close_to(20 * A_YEAR, 10 * A_YEAR, 12)
    assert shown["Cost"] == close_to(200 * A_YEAR, 100 * A_YEAR, 12)
    assert list(shown.table("The worst five")["Failures"]) == [96, 96, 48, 48, 48]


def test_the_worst_assets_allow_for_size():
    shown = Shown(FLEET, "assets", STUDY)
    assert shown.sentence.startswith(("Assets S1 and S2 fail most often per MW-year", "Assets S2 and S1 fail"))
    rate, _, lower, upper = shown["Highest: S1"]
    # 192 failures are shrunk little, and their Poisson bounds are 14 % either way.
    assert [rate, lower, upper] == close_to(48, 48 * 0.86, 48 * 1.15, rel=0.02)
    assert shown["An average asset"] == close_to((2 * 48 + 4 * 12) / 6, rel=0.02)
    assert shown["Clearly worse"] == [2, 6, 50]
    assert list(shown.table("Every asset")["As counted"]) == close_to(48, 48, 12, 12, 12, 12)


@pytest.mark.parametrize(("measure", "each"), [("downtime", 10), ("cost", 100)])
def test_the_worst_assets_by_a_total(measure, each):
    shown = Shown(FLEET, "assets", STUDY.with_open_view("fleet measure", measure))
    totals = [*shown["Highest: S1"], *shown["The median asset"], *shown["All assets"]]
    assert totals == close_to(192 * each, 96 * each, 4 * A_YEAR * each)


def test_makers_are_compared_per_megawatt():
    ratio, _, lower, upper = Shown(FLEET, "groups", STUDY)["Maker B over Maker A"]
    assert ratio == pytest.approx(4, rel=0.02)
    assert 1 < lower < 4 < upper


def test_a_filter_narrows_the_figures_and_is_stated():
    kept = Filter(period="last calendar year").with_values("Maker", ["Maker B"])
    shown = Shown(FLEET, "tickets", STUDY.changed("source.filter", kept))
    assert numbers(shown.sentence) == [96]
    assert "only the year 2024; Maker “Maker B”" in shown.answer.basis


def test_a_bar_opens_its_own_tickets():
    chart = next(block for block in Shown(FLEET, "overview", STUDY).blocks if isinstance(block, Chart))
    behind = chart.tickets(0, 13).frame
    assert len(behind) == chart.figure.data[0].y[13] == A_YEAR / 12
    assert set(behind["Start"].dt.to_period("M")) == {pd.Period("2022-02")}


def test_a_later_export_is_counted_once_and_its_changes_are_told():
    whole = tickets()
    first, later = whole[whole.Start < "2024-10-01"].copy(), whole[whole.Start >= "2024-07-01"].copy()
    first.loc[first.index[-2:], "End"] = pd.NaT
    later.loc[later.index[:3], "Cost"] = 250
    study = study_of(first, later)
    shown = Shown(FLEET, "changes", study)
    assert [shown[label][0] for label in ("New tickets", "Closed", "Edited")] == [A_YEAR / 4, 2, 3]
    assert Shown(FLEET, "overview", study)["Cost"][:1] == close_to(100 * A_YEAR + 3 * 150)


def test_an_asset_whose_tickets_stop_is_named_and_one_click_allows_for_it():
    whole = tickets()
    study = study_of(whole[(whole.Site != "S1") | (whole.Start < "2022-01-01")])
    study = study.changed("source", study.source.updated(window_start=None, window_end=None))
    offer = next(block for block in Shown(FLEET, "assets", study).blocks if isinstance(block, Offer))
    assert "S1" in offer.text
    table = Shown(FLEET, "assets", offer.edit(study)).table("Every asset").set_index("Asset")
    assert table["As counted"]["S1"] == pytest.approx(48, rel=0.05)


def test_eleven_months_are_not_set_beside_twelve():
    shown = Shown(FLEET, "overview", STUDY.changed("source.window_start", "2023-02-01"))
    assert shown["Failures, last 12 months"] == [A_YEAR]


def test_a_components_table_has_the_units_of_its_headlines():
    shown = Shown(FLEET, "components", STUDY)
    mtbf_days = (6 * 1461 * 24 / (4 * A_YEAR) - 10) / 24
    assert [shown["MTBF per asset"][0], shown["MTTR"][0]] == close_to(mtbf_days, 10)
    assert list(shown.table("Components").loc[0, ["MTBF (days)", "MTTR (h)"]]) == close_to(mtbf_days, 10)
