"""The replay against tests/reference/replay, and against a count hour by hour written here."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import reliadash as rd
from reliadash.cli import main
from reliadash.fleet.replay.equipment import is_catch_all, kind_of
from reliadash.plant.clear_sky import clear_sky_shape
from tests.fleet.logs import written

REFERENCE = Path(__file__).parents[1] / "reference" / "replay"
EXPECTED = json.loads((REFERENCE / "expected.json").read_text())
YEAR = {"window_start": "2023-01-01", "window_end": "2023-12-31"}
FLAT = pd.DataFrame({"Energy": [1.5] * 8760, "Irradiance": 7})


def test_the_command_gives_the_reference(field, capsys):
    files = [REFERENCE / "tickets.csv", "--register", REFERENCE / "sites.csv"]
    files += ["--profile", field / "production" / "pvwatts_8760_rackmount.csv"]
    flags = "--yield 1500 --impact Tracker=0.15 --excuse Grid --window-start 2023-01-01 --window-end 2023-12-31 --json"
    assert main(["availability", *map(str, files), *flags.split()]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["data"]["doubts"] == []
    assets = {asset["name"]: asset for asset in printed["assets"]}
    for name, expected in EXPECTED.items():
        assert {key: assets[name][key] for key in expected} == pytest.approx(expected, rel=1e-10)


def test_a_clear_sky_gives_the_references_time_and_nearly_its_energy():
    log = rd.read_log(REFERENCE / "tickets.csv", REFERENCE / "sites.csv", **YEAR)
    measured, expected = log.availability(specific_yield=1500, latitude=40, mount="fixed"), pd.DataFrame(EXPECTED).T
    assert measured.assets["time_availability"].to_dict() == pytest.approx(expected["time_availability"].to_dict())
    assert measured.lost_kwh == pytest.approx(expected["lost_kwh"].sum(), rel=0.05)
    for table in (measured.components, measured.causes, measured.months, measured.costliest_tickets(1000)):
        assert table["lost_kwh"].sum() == pytest.approx(measured.lost_kwh)


def test_the_clear_sky_follows_the_sun():
    north, south, tracking = (
        clear_sky_shape(*place).shares.reshape(365, 24) for place in ((50, "fixed"), (-50, "fixed"), (50, "tracking"))
    )
    assert north[:, [0, 1, 22, 23]].sum() == 0 and north.sum(axis=0).argmax() in (11, 12)
    assert north[172].sum() > 2 * north[355].sum() and south[355].sum() > 2 * south[172].sum()
    assert tracking[:, 7].sum() > 1.3 * north[:, 7].sum()


@pytest.mark.parametrize("seed", range(3))
def test_overlapping_tickets_with_their_own_kilowatts_match_a_count_by_the_hour(seed):
    rng, count = np.random.default_rng(seed), 120
    tickets = pd.DataFrame(
        {
            "Site": rng.choice(["A", "B"], count),
            "Component": rng.choice(["Inverter", "Tracker"], count),
            "Unit": rng.choice(["U1", "U2", "U3"], count),
            "Start": rng.permutation(1100)[:count] - 100,
            "kW lost": np.where(rng.random(count) < 0.5, rng.integers(0, 700, count), np.nan),
            "Cause": rng.choice(["Grid", "Wear"], count),
        }
    )
    tickets["End"] = tickets["Start"] + rng.integers(1, 150, count)
    tickets["Share"] = (tickets["kW lost"] / 1000).fillna(
        tickets["Component"].map({"Inverter": 1 / 3, "Tracker": 0.05})
    )

    def output(rows):
        down = np.zeros((2, 3, 744))
        for row in rows.itertuples():
            unit = down[int(row.Component == "Tracker"), int(row.Unit[1]) - 1, max(row.Start, 0) : max(row.End, 0)]
            np.maximum(unit, row.Share, out=unit)
        return (1 - np.minimum(down.sum(axis=1), 1)).prod(axis=0).mean()

    columns = ["Site", "Component", "Unit", "Start", "End", "kW lost", "Cause"]
    sites = pd.DataFrame({"Site": ["A", "B"], "kWp": 1000, "Inverters": 3, "Trackers": 3})
    frame = written(",".join(columns), *tickets[columns].to_numpy())
    assets = (
        rd.read_log(frame, sites, window_start="2020-01-01", window_end="2020-01-31")
        .availability(FLAT, excuse="Grid")
        .assets
    )
    for site, rows in tickets.groupby("Site"):
        expected = [output(rows), output(rows), output(rows) / output(rows[rows["Cause"] == "Grid"])]
        assert assets.loc[site].iloc[:3].tolist() == pytest.approx(expected, rel=1e-9)


def hours_lost(*rows, header="Site,Component,Start,End", choices=None, **options):
    log = rd.read_log(written(header, *rows), window_end="2020-12-31", **(choices or {}))
    return log.availability(FLAT, **options).assets["lost_hours"].sum()


def test_unknown_equipment_never_stops_the_site():
    rows = [("A", "Gizmo", 1, 101), ("A", "Site", 200, 210), ("A", "Met station", 300, 900)]
    assert hours_lost(*rows) == pytest.approx(10)
    assert hours_lost(*rows, impact={"gizmo": 0.5}) == pytest.approx(60)


def test_a_units_number_shows_how_many_there_are():
    rows = [
        ("A", "Inverter", "INV-02", 1, 81),
        ("A", "Inverter", "INV-08", 100, 180),
        ("A", "Inverter", "INV-02", 200, 280),
    ]
    assert hours_lost(*rows, header="Site,Component,Unit,Start,End") == pytest.approx(30)


def test_a_class_of_impact_overrides_and_a_partial_site_fault_is_left_out():
    classes = ["Production Outage", "Communications", "Underperformance", None, "No production"]
    rows = [("A", "Facility", level, 100 * at + 1, 100 * at + 11) for at, level in enumerate(classes)]
    assert hours_lost(*rows, header="Site,Component,Impact,Start,End") == pytest.approx(20)


@pytest.mark.parametrize(("rule", "hours"), [("nothing", 30), ("median", 45), ("open", 30 + 784)])
def test_a_ticket_with_no_end(rule, hours):
    assert hours_lost(
        ("A", "Site", 1, 11), ("A", "Site", 100, 120), ("A", "Site", 8000, None), no_end=rule
    ) == pytest.approx(hours)


def test_a_leap_year_produces_one_years_energy_and_a_log_by_day_loses_no_night():
    frame = pd.DataFrame({"Site": "A", "Component": "Site", "Date": ["2020-02-29"] * 2, "Downtime (hours)": [2, 4]})
    log = rd.read_log(frame, window_start="2020-01-01", window_end="2020-12-31")
    site = log.availability(specific_yield=1000, capacity=366, latitude=0).assets.iloc[0]
    assert (site["expected_kwh"], site["lost_hours"]) == pytest.approx((366_000, 6))
    assert site["lost_kwh"] == pytest.approx(250, rel=0.05)  # on the equator one day is much like another


def test_equipment_is_known_by_its_name():
    names = {"String inverter": "inverter", "Inverter comms": "monitoring or site upkeep", "Combiners": "combiner"}
    names |= {"Wechselrichter": "inverter", "MV Transformer": "transformer", "Site": "site", "Utility": "grid"}
    assert {name: kind_of(name).name for name in names} == names
    assert not any(map(kind_of, ("Other", "Pad", "Site office", "Control panel", "Off-grid battery")))
    assert all(map(is_catch_all, ("Other", "Misc.", "Not stated", "31 other components"))) and not is_catch_all("Motor")


def test_the_real_tickets_lie_in_the_fields_range(field):
    measured = rd.read_log(field / "logs" / "pv_tickets.csv").availability()
    assert 0.98 < measured.energy_availability < 1
    assert measured.components.index[0] == "Inverter" and measured.components.loc["Met station", "share_of_loss"] == 0


def test_a_components_only_ticket_counts_though_it_began_before_the_window():
    rows = [("A", "Transformer", -100, 50), ("A", "Site", 200, 210)]
    choices = {"window_start": "2020-01-01", "units_per_asset": {"Transformer": 2}}
    assert hours_lost(*rows, choices=choices) == pytest.approx(35)


def test_what_cannot_be_used_is_a_doubt():
    tickets = written("Site,Component,Start,End,kW lost", ("A", "Site", 1, 9, 50), ("A", "Site", 99, 100, 70))
    doubts = " ".join(rd.read_log(tickets).availability(FLAT, impact={"Traker": 0.1}, excuse="Grid").doubts)
    assert all(name in doubts for name in ("“kW lost” is not used", "“Traker” is not used", "excused cause “Grid”"))
