"""The rules for logs, on cases worked by hand, by brute force, and on real and synthetic logs."""

import json
import runpy
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from reliadash.errors import InputError
from reliadash.fleet.history import periods, thin_stretches
from reliadash.fleet.lives import repair_durations, unit_lives
from reliadash.fleet.rates import asset_totals, component_rates
from reliadash.life import fit
from reliadash.locations import DATA_FOLDER
from reliadash.reading.choices import OpenQuestion
from tests.reading.files import by_name, delimited, excluded, reading

REFERENCE = json.loads((Path(__file__).parents[1] / "reference" / "inference.json").read_text())


def at(hour):
    return "" if hour is None else datetime(2024, 1, 1) + timedelta(hours=hour)


def log_of(*tickets):
    header = ("Site", "Commissioned", "Component", "Work type", "Start", "End", "Cost")
    return delimited(
        [header, *((site, at(born), part, work, at(a), at(b), 10) for site, born, part, work, a, b in tickets)]
    )


# The log runs from hour 0 to hour 240. A is older than that, B is commissioned at hour 48, and C has no fan ticket.
WORKED = log_of(
    ("A", -500, "Fan", "Corrective", 0, 4),
    ("A", -500, "Fan", "Corrective", 2, 6),  # overlaps
    ("A", -500, "Fan", "Corrective", 6, 10),  # touches
    ("A", -500, "Fan", "Preventive", 50, 52),
    ("A", -500, "Fan", "Corrective", 100, None),
    ("A", -500, "Fan", "Corrective", 103, 90),  # ends before it starts
    ("B", 48, "Fan", "Corrective", 78, 98),
    ("B", 48, "Fan", "Corrective", 20, 21),  # before commissioning
    ("C", -500, "Pump", "Corrective", 220, 230),
    ("C", -500, "Pump", "Inspection", 240, 290),
)


def test_the_row_account_adds_up():
    read = reading(WORKED)
    assert (read.account.rows, read.account.used, read.account.merged) == (10, 6, 2)
    assert excluded(read) == {
        9: "The ticket is from before the commissioning.",
        11: "“Work type” is “Inspection”, which is not a failure.",
    }


def test_exposure_rates_and_repair_times():
    fan, watched = by_name(WORKED)["Fan"], 240 + 192 + 240
    assert (fan.failures, fan.exposure, fan.repairs, fan.mttr) == (4, watched - 32, 2, 15)
    assert (fan.mtbf, fan.unavailability, fan.cost, fan.mean_cost) == (160, 32 / watched, 70, 15)
    assert fan.mtbf_lower <= 2 * 640 / stats.chi2.ppf(0.975, 10)
    assert fan.mtbf_upper >= 2 * 640 / stats.chi2.ppf(0.025, 8)


def test_lives_and_suspensions():
    data = unit_lives(reading(WORKED).content, 0).life_data()
    assert sorted(data.lower[data.failed]) == [3, 30, 48]
    assert sorted(data.lower[~data.failed]) == [40, 137, 142]  # C is older than the log, so its 240 hours are no life


@pytest.mark.parametrize(
    ("choices", "failures", "exposure"),
    [
        ({"merge_hours": 3}, 3, 672 - 35),
        ({"unlisted_assets": 2}, 4, 640 + 480),
        ({"units_per_asset": [("fan", 3)]}, 6, 3 * 672 - 34),
        ({"own_components": True}, 4, 400),
        ({"own_window": True}, 4, 103 + 30 + 20 - 12),
        ({"window_start": "2024-01-03", "window_end": "2024-01-04"}, 1, 3 * 48 - 2 - 18),
        ({"work_types": [("preventive", "failure")]}, 5, 640),
    ],
)
def test_the_users_choices(choices, failures, exposure):
    fan = by_name(WORKED, **choices)["Fan"]
    assert (fan.failures, fan.exposure) == (failures, exposure)


def test_a_window_beside_the_log_is_refused():
    with pytest.raises(InputError, match="runs from 2024-01-01 to 2024-01-11"):
        reading(WORKED, window_start="2025-01-01")


def test_no_end_stretches_the_window():
    text = "Start,End\n2024-01-01,2099-12-31\n2024-01-11,2024-11-12\n"
    assert by_name(text)["Whole asset"].exposure == 240


def test_unknown_work_is_never_a_failure():
    text = "Date,Work type\n2024-01-15,Q7\n2024-02-15,{}\n"
    assert excluded(reading(text.format("Corrective"))) == {2: "“Work type” is “Q7”, which is not a failure."}
    with pytest.raises(OpenQuestion, match="Q7"):
        reading(text.format("Q8"))


@pytest.mark.parametrize(("header", "repair", "end"), [("unit,km,event", "Repair", "End"), ("id,km,status", 1, 0)])
def test_repairs_by_age(header, repair, end):
    text = f"{header}\n7,100,{repair}\n7,250,{repair}\n7,400,{end}\n8,300,{end}\n"
    log = reading(text).content
    assert (log.time_unit, log.hours_per_unit, component_rates(log)[0].exposure) == ("km", None, 700)
    assert sorted(unit_lives(log, 0).life_data().upper) == [100, 150, np.inf, np.inf]


def test_commissioning_dates_are_known_by_their_values():
    rows = [(site, f"201{site}-06-15", f"2024-0{month}-2{site}") for site in (5, 7) for month in (1, 2, 3)]
    assert [*reading(delimited(rows)).recipe.roles.values()] == ["asset", "commissioned", "start"]


def test_assets_and_months():
    log = reading(WORKED).content
    totals = asset_totals(log)
    assert dict(zip(log.assets.index, totals.failures, strict=True)) == {"A": 3, "B": 1, "C": 1}
    assert totals.expected.sum() == pytest.approx(5)
    assert (periods(log).failures.tolist(), periods(log).watched.tolist()) == ([[4], [1]], [672])


def test_a_gap_in_coverage_is_found():
    days = np.arange("2023-01-01", "2024-01-01", dtype="M8[D]")
    kept = days[(days < np.datetime64("2023-04-01")) | (days >= np.datetime64("2023-07-01"))]
    assert thin_stretches(periods(reading("Date\n" + "\n".join(map(str, kept))).content)) == [(3, 5)]
    assert thin_stretches(periods(reading("Date\n" + "\n".join(map(str, days))).content)) == []


@settings(max_examples=40)
@given(st.lists(st.tuples(st.sampled_from("AB"), st.integers(0, 60), st.integers(0, 12)), min_size=1, max_size=15))
def test_merging_agrees_with_marking_every_half_hour(tickets):
    down = np.zeros((2, 150), int)
    for site, start, hours in tickets:
        down["AB".index(site), 1 + 2 * start : 2 + 2 * (start + hours)] = 1
    outages = (np.diff(down) == 1).sum()
    text = delimited(
        [("Site", "Start", "End"), *((site, at(start), at(start + hours)) for site, start, hours in tickets)]
    )
    (whole,) = by_name(text).values()
    assert (whole.failures, whole.failures * whole.mttr) == pytest.approx((outages, (down.sum() - outages) / 2))
    assert reading(text).account.merged == len(tickets) - outages


def test_the_pv_fleet(field):
    expected, read = REFERENCE["pv_fleet_tickets.csv"], reading((field / "logs" / "pv_fleet_tickets.csv").read_bytes())
    found = component_rates(read.content)
    assert (read.account.rows, read.account.excluded, len(read.content.assets)) == (
        expected["rows"],
        0,
        expected["assets"],
    )
    assert {each.name: each.failures for each in found} == expected["failures"]
    assert [each.exposure for each in found] == pytest.approx([expected["exposure_hours"]] * 6, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "roles"),
    [
        (
            "pv_tickets.csv",
            {"Date_EventStart": "start", "Date_EventEnd": "end", "Asset": "component", "randid": "asset"}
            | {"Cause": "cause", "ImpactLevel": "impact"},
        ),
        (
            "pv_work_orders.csv",
            {"randid": "asset", "Asset": "component", "date_start": "start", "date_end": "end", "WOType": "work_type"}
            | {"WONumber": "key"},
        ),
        (
            "excavators.csv",
            {
                "BscStartDate": "start",
                "Asset": "asset",
                "PMType": "work_type",
                "Cost": "cost",
                "OriginalShorttext": "detail",
            },
        ),
        ("wind_turbine_failures.csv", {"Turbine_ID": "asset", "Component": "component", "Timestamp": "start"}),
        ("machine_failures.csv", {"datetime": "start", "machineID": "asset", "failure": "component"}),
        ("grampus.csv", {"unit": "asset", "kilohours": "age", "event": "work_type"}),
        ("valve_seats.csv", {"id": "asset", "time": "age", "status": "work_type"}),
    ],
)
def test_the_columns_of_field_logs(field, name, roles):
    recipe = reading((field / "logs" / name).read_bytes()).recipe
    assert (recipe.kind, recipe.roles) == ("log", roles)


def test_the_pump_orders_are_those_that_their_script_writes(tmp_path):
    runpy.run_path(str(DATA_FOLDER / "make_synthetic_pump_orders.py"))["write"](tmp_path / "again.csv")
    assert (tmp_path / "again.csv").read_bytes() == (DATA_FOLDER / "synthetic_pump_orders.csv").read_bytes()


def test_the_synthetic_log_gives_back_the_distributions_that_made_it(tmp_path):
    script = runpy.run_path(str(DATA_FOLDER / "make_synthetic_pv_log.py"))
    script["write"](tmp_path / "again.csv")
    content = (DATA_FOLDER / "synthetic_pv_log.csv").read_bytes()
    assert (tmp_path / "again.csv").read_bytes() == content
    log = reading(content).content
    assert set(log.components) == set(script["PARTS"])
    for index, name in enumerate(log.components):
        part = script["PARTS"][name]
        truths = [
            (repair_durations(log, index), "lognormal", {"sigma": part.repair_sigma, "median": part.repair_median})
        ]
        if not part.patched and name != "Transformer":  # which has too few whole lives
            truths.append((unit_lives(log, index).life_data(), "weibull", {"shape": part.shape, "scale": part.scale}))
        for data, family, truth in truths:
            found = fit(data, family)
            errors = np.array([found.parameters[key] - truth[key] for key in found.parameters])
            assert (np.abs(errors) < 3 * np.sqrt(np.diag(found.covariance))).all(), (name, found.parameters)
