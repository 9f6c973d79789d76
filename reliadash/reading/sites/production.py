"""An hourly production file, as PVWatts, PVsyst, SAM and PVGIS write them."""

import re

import numpy as np
import pandas as pd

from reliadash.errors import InputError
from reliadash.names import name_words
from reliadash.plant.production import HOURS_IN_SHAPE, ProductionProfile, typical_year
from reliadash.reading.account import name_lines
from reliadash.reading.choices import Choices
from reliadash.reading.conventions import date_order
from reliadash.reading.kept import typed_column
from reliadash.reading.parse.dates import parse_dates
from reliadash.reading.parse.numbers import parse_numbers
from reliadash.reading.parse.units import fold
from reliadash.reading.roles.profiles import ColumnProfile, profiles
from reliadash.reading.table.table import Table

# Energy at the grid is preferred to that of the array.
_OUTPUTS = (
    r"e grid|ac system output|system power generated|ac (power|energy|output)|^(p|gen|p ?ac)( k?w)?$",
    r"e ?out ?inv|production|generation|energy|yield|power|output|\b[km]?wh?\b(?! m)",
)


def read_production(table: Table, choices: Choices) -> ProductionProfile:
    columns = profiles(table)
    numeric = [column.name for column in columns if column.is_number]
    name = next((name for pattern in _OUTPUTS for name in numeric if re.search(pattern, fold(name))), None)
    if name is None:
        raise InputError(f"No column holds the hourly output. The columns are {name_words(list(table.columns))}.")
    notes: list[str] = []
    output = typed_column(table, name, choices)
    month, day, hour = _calendar(table, columns, choices, notes)
    values = pd.to_numeric(output, errors="coerce").to_numpy(float)
    usable = np.isfinite(values) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31) & (hour >= 0) & (hour < 24)
    if not usable.all():
        notes.append(f"No hour or no output could be read on {name_lines(table.lines[~usable])}.")
    month, day, hour = (part[usable].astype(int) for part in (month, day, hour))
    return ProductionProfile(typical_year(month, day, hour, values[usable]), name, tuple(notes))


def _calendar(table: Table, columns: list[ColumnProfile], choices: Choices, notes: list[str]) -> list[np.ndarray]:
    """Each row's month, day and hour; NaN where it has none."""
    named = {fold(column.name): column.name for column in columns}
    if {"month", "day", "hour"} <= set(named):
        month, day, hour = (parse_numbers(table.columns[named[part]]).values for part in ("month", "day", "hour"))
        return [month, day, hour - 1 if np.nanmin(hour) == 1 and np.nanmax(hour) == 24 else hour]
    if stamped := next((column.name for column in columns if column.is_date), None):
        dates = parse_dates(table.columns[stamped])
        seconds = dates.moments(date_order(table, {stamped: dates}, choices, [])[stamped])
        stamps = pd.DatetimeIndex(seconds.astype("M8[s]"))
    elif len(table.lines) == HOURS_IN_SHAPE:
        notes.append("The 8,760 rows were taken for the hours of a year, from 1 January at 00:00.")
        stamps = pd.date_range("2001-01-01", periods=HOURS_IN_SHAPE, freq="h")
    else:
        raise InputError("A production profile needs the date and hour of each row, or exactly 8,760 rows.")
    return [np.asarray(part, float) for part in (stamps.month, stamps.day, stamps.hour)]
