"""Dates that a file splits into a year, a month and a day, joined into one more column."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from reliadash.names import name_words
from reliadash.reading.parse.cells import labels
from reliadash.reading.parse.dates import DAY, month_named, parse_dates
from reliadash.reading.parse.numbers import parse_numbers
from reliadash.reading.parse.units import fold
from reliadash.reading.parse.values import is_date
from reliadash.reading.vocabulary import is_known, strength

_PARTS = ("year", "month", "day", "hour", "minute")
_SAMPLE_ROWS = 2000
Columns = dict[str, pa.StringArray]


def with_joined_dates(columns: Columns, notes: list[str]) -> Columns:
    """Columns such as Year and Month are often derived from a date beside them. Those are left alone."""
    has_dates = any(sum(map(is_date, cells[:20].to_pylist())) > len(cells[:20]) / 2 for cells in columns.values())
    joined: Columns = {}
    for names in list(_named_sets(columns)) or ([] if has_dates else list(_unnamed_sets(columns))):
        moments = _moments([columns[name][:_SAMPLE_ROWS] for name in names])
        if np.isnat(moments).mean() > 0.5 or (has_dates and _repeats_a_date(moments, columns)):
            continue
        moments = _moments([columns[name] for name in names])
        joined[" + ".join(names)] = pa.array(moments, from_pandas=True).cast(pa.string()).fill_null("")
        notes.append(f"{name_words(names)} were joined into one date.")
    return joined | columns


def _named_sets(columns: Columns) -> Iterator[list[str]]:
    """Parts whose names are alike but for the part, such as "Start year" and "Start month"."""
    sets: dict[tuple[str, ...], dict[str, str]] = {}
    for name in columns:
        words = fold(name).replace("day of month", "day").split()
        if words == ["date"] and 1 <= np.nanmax(_numbers(columns[name][:_SAMPLE_ROWS]), initial=0) <= 31:
            words = ["day"]
        for part in _PARTS if len(words) <= 4 else ():
            others = tuple(word for word in words if not strength(word, part))
            if len(others) == len(words) - 1:
                sets.setdefault(tuple(word for word in others if len(word) > 2), {}).setdefault(part, name)
    for parts in sets.values():
        count = next((at for at, part in enumerate(_PARTS) if part not in parts), len(_PARTS))
        if count > 3 and np.nanmax(_numbers(columns[parts["hour"]][:_SAMPLE_ROWS]), initial=0) > 24:
            count = 3
        if count >= 3:
            yield [parts[part] for part in _PARTS[:count]]


def _unnamed_sets(columns: Columns) -> Iterator[list[str]]:
    """Three neighbours, named in a language that is not known, whose values are always a year, a month and a day."""
    names = list(columns)
    for trio in zip(names, names[1:], names[2:], strict=False):
        if not any(map(is_known, trio)) and len(columns[trio[0]]) >= 10:
            for year, month, day in (trio, trio[::-1]):
                parts = [columns[name][:_SAMPLE_ROWS] for name in (year, month, day)]
                is_plausible = (_numbers(parts[0]) >= 1950).mean() > 0.95 and (_numbers(parts[2]) > 20).any()
                if is_plausible and np.isnat(_moments(parts)).mean() < 0.05:
                    yield [year, month, day]


def _numbers(cells: pa.StringArray) -> np.ndarray:
    return parse_numbers(cells).values


def _moments(parts: list[pa.StringArray]) -> np.ndarray:
    year, month, day, *clock = map(_numbers, parts)
    if np.isnan(month).any():
        words = labels(parts[1])
        month = np.where(np.isnan(month), np.array([*map(month_named, words.names), 0])[words.codes], month)
    year = np.where(year < 100, year + np.where(year < 69, 2000, 1900), year)
    seconds = sum((np.nan_to_num(part) * size for part, size in zip(clock, (3600, 60), strict=False)), np.zeros(1))
    valid = (year > 1900) & (year < 2200) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31) & (day % 1 == 0)
    valid &= (seconds >= 0) & (seconds <= 86_400)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(int).astype("M8[M]")
    days = months.astype("M8[D]") + np.where(valid, day - 1, 0).astype(int)
    moments = days.astype("M8[s]") + np.where(valid, seconds, 0).astype(int) if clock else days
    return np.where(valid & (days.astype("M8[M]") == months), moments, np.array("NaT", moments.dtype))


def _repeats_a_date(moments: np.ndarray, columns: Columns) -> bool:
    days = np.where(np.isnat(moments), np.nan, moments.astype("M8[D]").astype(int))
    for cells in columns.values():
        dates = parse_dates(cells[:_SAMPLE_ROWS])
        if any((dates.moments(order) // DAY == days).mean() > 0.5 for order in ("day-first", "month-first")):
            return True
    return False
