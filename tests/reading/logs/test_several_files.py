"""A log with later exports, a register and a production profile. Expected values are worked by hand."""

import numpy as np
import pandas as pd
import pytest

from reliadash.errors import InputError
from reliadash.reading.source import DataFile, Source, components, log_of, production_in, reading
from tests.fleet.logs import written


def file_of(frame, name="file.csv"):
    return DataFile(name=name, content=(frame if isinstance(frame, str) else frame.to_csv(index=False)).encode())


def source_of(frame, **files):
    return Source(**dict(file_of(frame, "first.csv")), **files)


@pytest.mark.parametrize("numbers", [("W1", "W2", "W2", "W3"), (1, 2, 1, 2)], ids=["ticket numbers", "row numbers"])
@pytest.mark.parametrize("newer_first", [False, True])
def test_a_ticket_in_two_exports_counts_once_as_the_newer_has_it(numbers, newer_first):
    rows = [
        (number, "A", *span) for number, span in zip(numbers, [(1, 5), (50, None), (50, 58), (101, 107)], strict=True)
    ]
    exports = [written("Ticket,Site,Start,End", *part) for part in (rows[:2], rows[2:])][:: -1 if newer_first else 1]
    source = source_of(exports[0], later_exports=[file_of(exports[1])])
    (rate,), account = components(source), reading(source).account
    assert (rate.failures, rate.mttr, rate.exposure) == (3, 6, 100 - 12)
    assert (account.rows, account.used, account.merged) == (4, 3, 1)


def test_a_ticket_whose_start_was_corrected_is_known_by_its_number():
    old, new = (written("Ticket,Site,Start", ("W1", "A", 1), ("W2", "A", 9), ("W3", "A", hour)) for hour in (20, 31))
    assert components(source_of(old, later_exports=[file_of(new)]))[0].failures == 3


def test_an_export_of_another_log_is_refused():
    other = file_of("Machine,Start\nM,2024-03-15\n", "other.csv")
    with pytest.raises(InputError, match="csv” has no column “Site”"):
        reading(source_of(written("Site,Start", ("A", 1)), later_exports=[other]))


TICKETS = written("Site,Component,Start", ("PV 1", "Inverter", 0), ("PV 2", "Inverter", 100), ("PV 1", "Battery", 240))
REGISTER = (
    "Region,Plant,Size (MWp),COD,No. of inverters,Batteries\nN,pv  1,2.5,2015-03-20,4,1\n"
    + "N,PV 2,1,2020-01-03,2,0\nS,PV 3,3,2015-03-20,6,2\n"
)


def test_a_register_gives_sizes_dates_counts_and_assets_with_no_ticket():
    source = source_of(TICKETS, register_file=file_of(REGISTER))
    assert log_of(source).assets["capacity_kwp"].to_dict() == {"PV 1": 2500, "PV 2": 1000, "PV 3": 3000}
    assert {rate.name: rate.exposure for rate in components(source)} == {
        "Inverter": 4 * 240 + 2 * 192 + 6 * 240,
        "Battery": 3 * 240,
    }
    assert reading(source).doubts == ()


def test_names_that_do_not_match_are_shown_from_both_sides():
    def doubts(name):
        return " ".join(reading(source_of(TICKETS, register_file=file_of(REGISTER.replace("PV 2", name)))).doubts)

    assert "not in the register: “PV 2”" in doubts("Dune")
    assert "no failure: “Dune”, “PV 3”" in doubts("Dune")
    assert "“PV 2” may be “PV-2”. In the register but not" in doubts("PV-2")


@pytest.mark.parametrize(
    ("register", "message"),
    [("Site,kWp\nX,1\n", "No asset in the register"), ("Site,kWp\nPV 1,1\npv 1,2\n", "again on line 3")],
)
def test_a_register_that_cannot_be_joined(register, message):
    with pytest.raises(InputError, match=message):
        reading(source_of(TICKETS, register_file=file_of(register)))


def test_a_profile_drops_a_leap_day_and_the_nights_use():
    hours = pd.date_range("2020-01-01", "2020-12-31 23:00", freq="h")
    frame = pd.DataFrame({"time": hours, "Energy (kWh)": np.where(hours.hour == 12, hours.month, -1)})
    shape = production_in(file_of(frame)).shape
    total = sum(month * days for month, days in enumerate([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], start=1))
    assert shape[[11, 12, 59 * 24 + 12]] == pytest.approx([0, 1 / total, 3 / total])
    with pytest.raises(InputError, match="has 48 of 8,760"):
        production_in(file_of(frame[:48]))


@pytest.mark.parametrize(
    ("name", "header_row", "column"),
    [
        ("pvwatts_8760_rackmount.csv", 17, "AC System Output (W)"),
        ("pvsyst_example_HourlyRes_2.CSV", 10, "E_Grid"),
        ("pvsyst_example_day_month_year.csv", 10, "E_Grid"),
    ],
)
def test_field_profiles_agree_with_pandas(field, name, header_row, column):
    path = field / "production" / name
    output = pd.to_numeric(pd.read_csv(path, skiprows=header_row, encoding="latin-1")[column], errors="coerce")
    output = output.dropna()[:8760].clip(lower=0)
    assert production_in(DataFile(content=path.read_bytes())).shape == pytest.approx((output / output.sum()).to_numpy())
