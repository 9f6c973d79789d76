"""From an uploaded log to an availability and a profit, without typing a number."""

import re

import pytest

from reliadash.locations import DATA_FOLDER
from reliadash.reading.source import Source
from reliadash.study.handover import logged_rates


def carry_to_the_plant(visit, path, failures):
    """The system screen's text and its availability; the profit screen is checked on the way."""
    visitor = visit("data").upload(path).sees(path.name)
    assert f"Inverter failures {failures}" in visitor.answer()
    visitor.click("Send rates to the plant").page.wait_for_url("**/system")
    text = visitor.sees(f"Rates from {path.name}").settle().main.inner_text()
    availability = float(re.search(r"(\d+\.?\d*) %", visitor.answer())[1]) / 100
    assert re.search(r"\$[\d,]+", visitor.go("profit").sees(path.name).answer())
    return text, availability


def series_availability(rates):
    """Independent components in series: the product of MTBF / (MTBF + MTTR)."""
    product = 1.0
    for mtbf, mttr in rates:
        product *= mtbf / (mtbf + mttr)
    return product


def test_the_fleet_has_no_repair_times_so_they_are_labelled_as_assumed(visit, field):
    text, availability = carry_to_the_plant(visit, field / "logs" / "pv_fleet_tickets.csv", "14,163")
    counts = (16_174, 14_163, 8_861, 2_806, 1_668, 477)  # reference/inference.json
    assert availability == pytest.approx(series_availability((31_896_707 / count, 48) for count in counts), abs=6e-4)
    assert "assumed" in text.lower()


def test_the_synthetic_log_brings_its_repair_times(visit):
    path = DATA_FOLDER / "synthetic_pv_log.csv"
    rates = logged_rates(Source(content=path.read_bytes()))
    text, availability = carry_to_the_plant(visit, path, f"{rates[0].failures:,}")
    expected = series_availability((rate.exposure_hours / rate.failures, rate.mttr_hours) for rate in rates)
    assert availability == pytest.approx(expected, abs=6e-4)  # shown to a tenth of a percent
    assert "assumed" not in text.lower()
