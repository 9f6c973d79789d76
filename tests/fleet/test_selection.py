"""Narrower logs, worked by hand."""

import pandas as pd
import pytest

from reliadash.errors import InputError
from reliadash.fleet.rates import component_rates
from reliadash.fleet.selection import narrowed
from tests.fleet.logs import log_from, written

MAKERS = {"A": "Sol", "B": "Sol", "C": "Luna", "D": "Luna"}
# Each site has a fan fault of 10 hours on days 0, 2, 4, 6 and 8; an inspection ends the log on day 10.
TICKETS = written(
    "Site,Component,Maker,Cause,Crew size,Work type,Start,End",
    *(
        (site, "Fan", maker, "Dust" if day < 4 else "Heat", day // 2, "Corrective", 24 * day + 20, 24 * day + 30)
        for site, maker in MAKERS.items()
        for day in range(0, 10, 2)
    ),
    ("A", "Pump", "Sol", "Heat", 1, "Corrective", 0, 2),
    ("A", "Pump", "Sol", "", 1, "Inspection", 240, 241),
)
LOG = log_from(TICKETS)


def totals(log):
    return {rate.name: (rate.failures, rate.exposure) for rate in component_rates(log)}


def test_every_column_is_kept_with_its_type():
    assert {"Maker", "Cause", "Crew size", "Work type"} < set(LOG.tickets)
    assert LOG.tickets["Crew size"].sum() == 41
    assert LOG.tickets["start"].min() == pd.Timestamp("2020-01-01")
    assert LOG.assets["Maker"].to_dict() == MAKERS
    assert "Cause" not in LOG.assets


@pytest.mark.parametrize(
    ("wanted", "expected"),
    [
        ({}, {"Fan": (20, 760), "Pump": (1, 958)}),
        ({"asset": ["b ", "C"]}, {"Fan": (10, 380), "Pump": (0, 480)}),
        ({"Site": "A", "component": "Pump"}, {"Pump": (1, 238)}),
        ({"Maker": "Luna"}, {"Fan": (10, 380), "Pump": (0, 480)}),
        ({"cause": "Dust"}, {"Fan": (8, 880), "Pump": (0, 960)}),
        ({"Crew size": [3, "4"], "Maker": "Sol"}, {"Fan": (4, 440), "Pump": (0, 480)}),
        ({"Cause": "Dust", "component": "Pump"}, {"Pump": (0, 960)}),
    ],
)
def test_a_fact_of_assets_narrows_the_exposure_and_one_of_tickets_does_not(wanted, expected):
    assert totals(narrowed(LOG, wanted)) == expected


def test_an_outage_across_the_start_of_a_period_gives_it_downtime_but_no_failure():
    before, after = narrowed(LOG, {}, end="2020-01-03"), narrowed(LOG, {}, start="2020-01-04")
    assert totals(before)["Fan"] == (8, 4 * (72 - 10 - 4))
    assert totals(after)["Fan"] == (12, 4 * (168 - 30 - 6))
    assert totals(log_from(TICKETS, window_start="2020-01-04"))["Fan"] == totals(after)["Fan"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({"asset": "Z"},), "has no “Z”"),
        (({"Colour": "red"},), "no column “Colour”"),
        (({"asset": "A", "Maker": "Luna"},), "No asset has all"),
        (({}, "2021"), "runs from 2020-01-01 to 2020-01-11"),
        (({}, "last year"), "not a date"),
        (({}, 5), "kept by date"),
    ],
)
def test_a_slip_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        narrowed(LOG, *arguments)
