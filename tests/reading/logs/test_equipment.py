"""Which columns name the equipment. The logs are synthetic, and the right values follow from how they were made."""

from datetime import datetime, timedelta

import pytest

import reliadash as rd
from tests.reading.files import by_name, delimited, reading
from tests.reading.stops import STOPS, written

DEVICES = ["INV-01", "INV-02", "Inverter 3", "INV 04", "Met station", "Plant", "Inverter 2 String 7"]
OPENS = datetime(2023, 1, 1)


def device_log(header, devices=DEVICES):
    """At each of two sites, each device is down three times for 10 hours, and no two at once."""
    starts = (OPENS + timedelta(days=8 * n, minutes=37 * n) for n in range(1000))
    tickets = [(site, device, next(starts)) for _ in range(3) for site in ("Alder", "Birch") for device in devices]
    rows = [(site, device, start, start + timedelta(hours=10)) for site, device, start in tickets]
    return delimited([("Site", header, "Start", "End"), *rows])


@pytest.mark.parametrize("header", ["Device", "Equipment", "Component"])
def test_a_column_of_devices_gives_components_and_their_units(header):
    rates = by_name(device_log(header))
    assert {name: rate.failures for name, rate in rates.items()} == {
        "Inverter": 24,
        "Met station": 6,
        "Plant": 6,
        "String": 6,
    }
    assert (rates["Inverter"].known_units, reading(device_log(header)).doubts) == (4, ())


def test_a_site_s_availability_weighs_each_device_by_what_it_stops(tmp_path):
    (path := tmp_path / "log.csv").write_text(device_log("Device", DEVICES[:-1]))
    log = rd.read_log(path, window_start="2023-01-01", window_end="2023-12-31")
    # Four inverters lose a quarter each for 30 hours, the plant all of it for 30, and the met station nothing.
    assert log.availability().time_availability == pytest.approx(1 - 60 / 8760)


@pytest.mark.parametrize(
    ("header", "devices", "assets", "components"),
    [
        ("Device", ["INV-01", "INV-02", "INV-03", "INV-04"], 8, 1),
        ("Device", ["Pump 1", "Pump 2", "Transformer 1", "Meter 1"], 8, 1),
        ("Component", ["Inverter 1", "Inverter 2", "Grid"], 2, 3),
    ],
)
def test_other_numbered_names_stay_as_they_are(header, devices, assets, components):
    log = reading(device_log(header, devices)).content
    assert (len(log.assets), len(log.components)) == (assets, components)


def test_a_named_component_column_is_taken_as_it_is():
    assert set(by_name(device_log("Component"), roles=(("Component", "component"),))) == set(DEVICES)


def test_one_mistyped_row_does_not_make_every_asset_a_pump():
    rows = [(f"E-{n % 12}", "Pump" if n % 12 < 3 else "Fan", OPENS + timedelta(days=n)) for n in range(241)]
    rows[100] = ("E-4", "Pump", rows[100][2])
    rates = by_name(delimited([("Asset", "Asset type", "Failure date"), *rows]))
    assert (rates["Pump"].exposure, rates["Fan"].exposure) == pytest.approx((4 * 240 * 24, 9 * 240 * 24))


def test_a_rare_component_is_still_one_that_every_asset_has():
    rows = [(f"E-{n % 12}", "Fan" if n == 100 else "Pump", OPENS + timedelta(days=n)) for n in range(241)]
    assert by_name(delimited([("Asset", "Component", "Failure date"), *rows]))["Fan"].exposure == 12 * 240 * 24


def test_ids_that_each_keep_to_one_place_name_the_equipment_there():
    rows = [(f"Stop {n % 50}", f"EL{n % 150}", OPENS + timedelta(hours=7 * n)) for n in range(600)]
    read = reading(delimited([("station", "agency_id", "out_of_service"), *rows]))
    assert (len(read.content.assets), read.doubts) == (150, ())


def test_devices_within_long_texts_are_asked_about_when_their_tickets_merge():
    def rows(stop):
        return [("Alder", f"Portal > Alder > Block A > Inverter {n} > Power stage", stop.start) for n in (1, 2)]

    assert "They differ in “Path”" in reading(written("Site,Path,Start", rows, STOPS)).doubts[0]


@pytest.mark.parametrize(("header", "assets", "doubts"), [("id_bomba", 3, 0), ("id_zq", 1, 1)])
def test_a_number_under_a_name_that_begins_with_id_is_not_passed_over(header, assets, doubts):
    read = reading(written(f"{header},data_falha", lambda stop: (stop.machine[-1], stop.start)))
    assert (len(read.content.assets), len(read.doubts)) == (assets, doubts)


def test_a_name_is_preferred_to_its_database_key():
    def row(stop):
        return f"4dd58263-b5c6-4aa5-9c8a-8ed43d2487f{stop.machine[-1]}", stop.machine, stop.start

    assert set(reading(written("Asset ID,Asset,Failure date", row)).content.assets.index) == {"K-1", "K-2", "K-3"}


def test_an_id_that_only_numbers_the_rows_yields_to_the_name():
    text = written("Equipment ID,Equipment,Failure date", lambda stop: (stop.n + 1, stop.machine, stop.start))
    assert len(reading(text).content.assets) == 3
