"""Single cells. Each expected value is what the text plainly says."""

from datetime import UTC, datetime

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliadash.reading.parse.cells import labels
from reliadash.reading.parse.dates import parse_dates, parse_times_of_day
from reliadash.reading.parse.numbers import parse_numbers
from reliadash.reading.parse.units import unit_in_header

NUMBERS = {
    "12": 12, "+12.5": 12.5, "12,5": 12.5, ".5": 0.5, "12.": 12, "1.5E+03": 1500, "1,5e3": 1500, "0,125": 0.125,
    "1,234.5": 1234.5, "1.234,5": 1234.5, "1\u00a0234,5": 1234.5, "1\u202f234": 1234, "1'234.5": 1234.5,
    "1,234,567": 1234567, "1.234.567": 1234567, "12,34,567": 1234567, "1234,567": 1234.567, "$1,200.00": 1200,
    "1.200,00 €": 1200, "R$ 15,50": 15.5, "USD 40": 40, "(12.50)": -12.5, "12.50-": -12.5, "-$3": -3, "−4": -4,
    "\uff14\uff15\uff10": 450, "450 h": 450, "450 hrs.": 450, "3 weeks": 3, "1:30": 1.5, "125:15:00": 125.25,
    "1h30": 1.5, "2d 4h": 52, "1 h 30 min": 1.5, "1 days 02:00:00": 26, "PT1H30M": 1.5, "-1:30": -1.5,
}  # fmt: skip
NOT_NUMBERS = [
    "",
    "n/a",
    "NaN",
    "inf",
    "1e999",
    "#DIV/0!",
    "about 12",
    "12A",
    "1,2,3",
    "1.2.3",
    "1,23.4",
    "10-12",
    "(5",
]
DATES = [
    "2024-03-15 14:30", "2024-03-15T14:30:00", "2024-03-15T14:30:00.000Z", "2024/3/15 14:30", "15/03/2024 14:30",
    "15.03.2024 14:30 Uhr", "15-03-24 14:30", "15/3/2024, 2:30 PM", "15/03/2024 2:30 p. m.", "15/03/2024 14h30",
    "15 Mar 2024 14:30", "March 15th, 2024 2:30pm", "Fri, 15 Mar 2024 14:30:00 GMT", "15-MAR-24 02.30.00 PM",
    "15 de marzo de 2024 14:30", "15 de março de 2024 14:30", "vendredi 15 mars 2024 à 14:30", "15. März 2024 14:30",
    "15MAR2024:14:30:00", "2024-03-15-14.30.00.000000", "20240315143000", "45366.6041666667", "45366,60417",
    "1710513000", "1710513000000",
]  # fmt: skip


def moments(*cells, order="day-first"):
    return parse_dates(pa.array(cells, pa.string())).moments(order)


def test_numbers_in_every_usual_spelling():
    assert dict(zip(NUMBERS, parse_numbers(pa.array(list(NUMBERS))).values, strict=True)) == NUMBERS


def test_what_is_not_a_number_is_not_read_as_one():
    assert np.isnan(parse_numbers(pa.array(NOT_NUMBERS)).values).all()


@pytest.mark.parametrize("text", DATES)
def test_dates_in_every_usual_spelling(text):
    assert moments(text)[0] == datetime(2024, 3, 15, 14, 30, tzinfo=UTC).timestamp()


def test_impossible_and_placeholder_dates_are_not_read():
    cells = ["2023-02-29", "31/04/2024", "2024-13-01", "2024-03-15 25:00", "00.00.0000", "9999-12-31", "1900-01-01", ""]
    assert np.isnan(moments(*cells, "1970-01-01 00:00:00", "soon")).all()


@given(st.lists(st.datetimes(datetime(1971, 1, 1), datetime(2068, 1, 1)), min_size=1, max_size=8), st.data())
def test_dates_written_by_strftime_come_back(stamps, data):
    forms = ["%Y-%m-%d %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%m/%d/%y %H:%M:%S", "%d %B %Y %H:%M:%S"]
    cells = [stamp.strftime(data.draw(st.sampled_from(forms))) for stamp in stamps]
    expected = [stamp.replace(microsecond=0, tzinfo=UTC).timestamp() for stamp in stamps]
    assert moments(*cells, order="month-first").tolist() == expected


def test_zone_offsets():
    cells = ["2024-03-15T14:30+02:00", "2024-03-15 14:30:00 -0330", "2024-03-15 14:30 CEST", "2024-03-15 14:30 UTC+1"]
    assert parse_dates(pa.array(cells)).offsets.tolist() == [7200, -12600, 7200, 3600]


def test_times_of_day():
    cells = ["08:30", "8:30:00 PM", "12:00 AM", "083000", "24:00:00", "0.75"]
    assert (parse_times_of_day(pa.array(cells)) / 3600).tolist() == [8.5, 20.5, 0, 8.5, 24, 18]


def test_spellings_of_one_name_are_one_label():
    found = labels(pa.array(["INVERTER", "Inverter", "inverter.", "Inverter", "Re\u0301seau", "Réseau", "n/a", ""]))
    assert (found.names, found.codes.tolist()) == (("Inverter", "Réseau"), [0, 0, 0, 0, 1, 1, -1, -1])


def test_units_in_headers():
    units = {"TTF (h)": "hours", "Días": "days", "Dauer [min]": "minutes", "Min temperature": None, "TimeToFail": None}
    units |= {"Thousands of miles": "kilomiles", "Betriebsstunden": "hours", "stress_gpa": "GPa"}
    assert {header: unit_in_header(header) for header in units} == units
