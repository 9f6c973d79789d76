"""Dates and times as exports write them. Moments are seconds since 1970, and NaN where a cell holds none."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from babel.dates import get_day_names, get_month_names

from reliadash.cache import remembered
from reliadash.reading.parse.cells import Shapes, is_filled, labels, shapes
from reliadash.reading.parse.numbers import LONGEST_VALUE, parse_numbers
from reliadash.reading.parse.units import fold
from reliadash.reading.recipe.recipe import DateOrder

DAY = 86_400.0
WORKING_DAY = 1.25 * DAY  # it may run past midnight, as timetables write it: 25:30 is 01:30 of the next
_FIRST_YEAR, _LAST_YEAR = 1901, 2199  # beyond these a date is a placeholder, such as 1900-01-01 or 9999-12-31
_MONTH_STARTS = np.arange(f"{_FIRST_YEAR}-01", f"{_LAST_YEAR + 1}-02", dtype="M8[M]").astype("M8[D]").astype(int)
_SERIAL_OF_1970 = 25_569
_LANGUAGES = ("en", "es", "pt", "fr", "de", "it", "nl")
_FILLERS = {"de", "del", "of", "at", "a", "as", "um", "le", "st", "nd", "rd", "th", "er", "o", "las", "feira"}
_ZONE_HOURS = {
    **dict.fromkeys(("z", "utc", "gmt", "wet"), 0),
    **{"bst": 1, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3, "brt": -3},
    **{"edt": -4, "est": -5, "cdt": -5, "cst": -6, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8, "aest": 10, "aedt": 11},
}
_TIME = (
    r"(?P<hour>99?)(?:[:.h](?P<minute>99)(?:[:.](?P<second>99)(?:[.,:]9+)?)?|(?= ?[ap]\.? ?m))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|uhr|h|hrs)?"
    rf" ?\(?(?P<zone>{'|'.join(_ZONE_HOURS)})? ?(?:(?P<sign>[-+])(?P<zone_hour>99?):?(?P<zone_minute>99)?)?\)?"
)
_TIME_ALONE = re.compile(_TIME)
_DATE_THEN_TIME = re.compile(rf"(?P<date>.{{6,}}?)(?:,? +|[t_:-]){_TIME}")
_YEAR_LAST = re.compile(rf"[a-z ]{{4,}}99? +(?P<time>{_TIME}) ?9999")  # as C and Java print: Mon Feb 9 00:13:28 2026
_COMPACT = re.compile(r"(9999)(99)(99)(?:[t _:]?(99)(99)(99)?z?)?")
_NOWHERE = (0, 0)
Span = tuple[int, int]


class Form(NamedTuple):
    """Where each part stands in the cells of one shape. If `loose`, the day and month may be the other way round."""

    year: Span = _NOWHERE
    month: Span = _NOWHERE
    day: Span = _NOWHERE
    hour: Span = _NOWHERE
    minute: Span = _NOWHERE
    second: Span = _NOWHERE
    zone_hour: Span = _NOWHERE
    zone_minute: Span = _NOWHERE
    named_month: int = 0
    loose: bool = False
    half: str = ""
    zone_sign: int = 0
    named_zone: float = np.nan


@dataclass(frozen=True, eq=False)
class Dates:
    """A column of dates whose order is not yet settled. `offsets` are seconds east of UTC, NaN without a zone."""

    year: np.ndarray
    month: np.ndarray
    day: np.ndarray
    seconds: np.ndarray
    offsets: np.ndarray
    loose: np.ndarray
    short_year: np.ndarray
    serials: np.ndarray | None

    def moments(self, order: DateOrder) -> np.ndarray:
        """Clock time as written, with no regard to the zone."""
        year, month, day = self.year, self.month, self.day
        if order == "month-first":
            month, day = np.where(self.loose, day, month), np.where(self.loose, month, day)
        elif order == "year-first":
            turned = self.loose & self.short_year
            year, day = np.where(turned, day, year), np.where(turned, year, day)
        if self.short_year.any():
            year = year + self.short_year * np.where(year < 69, 2000, 1900)
        index = ((year - _FIRST_YEAR) * 12 + month - 1).clip(0, len(_MONTH_STARTS) - 2)
        days = _MONTH_STARTS[index] + day - 1
        valid = (year >= _FIRST_YEAR) & (year <= _LAST_YEAR) & (month >= 1) & (month <= 12)
        valid &= (day >= 1) & (days < _MONTH_STARTS[index + 1])
        moments = np.where(valid, days * DAY + self.seconds, np.nan)
        if self.serials is not None:
            moments = np.where(valid, moments, self.serials)
        moments[moments == 0] = np.nan  # 1970-01-01 00:00 is how databases write "no date"
        return moments


def parse_dates(cells: pa.StringArray) -> Dates:
    """Written dates, and numbers that can be dates: spreadsheet serials, and Unix seconds or milliseconds."""
    shaped = shapes(cells)
    found = [date_form(shape) for shape in shaped.distinct]
    forms = [form or Form() for form in found]
    offsets = shaped.per_cell([form.named_zone * 3600 for form in forms])
    if any(form.zone_sign for form in forms):
        shift = 3600 * _part(shaped, forms, "zone_hour") + 60 * _part(shaped, forms, "zone_minute")
        offsets += shaped.per_cell([form.zone_sign for form in forms]) * shift
    has_numbers = any(re.fullmatch(r"9{5}([.,]9+)?|9{10}|9{13}", shape) for shape in shaped.distinct)
    return Dates(
        year=_part(shaped, forms, "year"),
        month=_part(shaped, forms, "month") + shaped.per_cell([form.named_month for form in forms]),
        day=_part(shaped, forms, "day") + shaped.per_cell([form.day == _NOWHERE for form in forms]),
        seconds=_seconds(shaped, forms),
        offsets=offsets,
        loose=shaped.per_cell([form.loose for form in forms]),
        short_year=shaped.per_cell([form.year[1] - form.year[0] == 2 for form in forms]),
        serials=_serial_moments(parse_numbers(cells).values) if has_numbers else None,
    )


def parse_iso(cells: pa.StringArray) -> np.ndarray | None:
    """The moments in a column that is all ISO dates with no zone, which Arrow reads much faster; otherwise None."""
    is_blank = ~is_filled(cells)
    try:
        stamps = (pc.if_else(pa.array(is_blank), None, cells) if is_blank.any() else cells).cast(pa.timestamp("s"))
    except pa.ArrowInvalid:
        return None
    moments = stamps.cast(pa.int64()).to_numpy(zero_copy_only=False).astype(float)
    moments[(moments < _MONTH_STARTS[0] * DAY) | (moments >= _MONTH_STARTS[-1] * DAY) | (moments == 0)] = np.nan
    return moments


def order_votes(dates: Dates) -> tuple[int, int]:
    """How many cells can only be day-first, and how many only month-first."""
    first, second = dates.day[dates.loose], dates.month[dates.loose]
    possible = (np.minimum(first, second) >= 1) & (np.minimum(first, second) <= 12) & (np.maximum(first, second) <= 31)
    return int((possible & (first > 12)).sum()), int((possible & (second > 12)).sum())


def dates_from_parts(parts: list[pa.StringArray]) -> np.ndarray:
    """From columns of the year, the month and the day, and perhaps the hour and the minute. NaT where invalid."""
    year, month, day, *clock = (parse_numbers(part).values for part in parts)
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


def parse_times_of_day(cells: pa.StringArray, latest: float = DAY) -> np.ndarray:
    """Seconds since midnight, from 8:30, 8:30 PM, 0830, SAP's 083000 or a spreadsheet's fraction of a day."""
    shaped = shapes(cells)
    forms = [time_form(shape) or _time_of_date(shape) for shape in shaped.distinct]
    seconds = _seconds(shaped, [form or Form() for form in forms], latest)
    is_written = shaped.per_cell([form is not None for form in forms])
    if all(form or not shape for form, shape in zip(forms, shaped.distinct, strict=True)):
        return np.where(is_written, seconds, np.nan)
    numbers = parse_numbers(cells).values
    known = numbers[~np.isnan(numbers) & ~is_written]
    if len(known) and ((known % 100 < 60) & (known == known.round()) & (known >= 0)).all() and known.max() > 100:
        per_hour = 100 if known.max() <= 2400 else 10_000  # a spreadsheet has dropped the leading zeros
        minutes = numbers % per_hour * (100 / per_hour)
        bare = np.where(
            (numbers <= 24 * per_hour) & (minutes < 60), numbers // per_hour * 3600 + minutes // 1 * 60, np.nan
        )
        bare += numbers % 100 * (per_hour > 100)
    else:
        bare = np.where((numbers >= 0) & (numbers <= 1), (numbers * DAY).round(), np.nan)
    return np.where(is_written, seconds, bare)


def _time_of_date(shape: str) -> Form | None:
    """Databases write a time of day on a day zero, such as 1899-12-30 08:30."""
    form = date_form(shape)
    return form if form and form.hour != _NOWHERE else None


def month_named(word: str) -> int:
    """From 1 to 12, or 0 if the word names no month."""
    return _calendar_words()[0].get(fold(word), 0)


def as_date(moment: float) -> date:
    return date(1970, 1, 1) + timedelta(days=moment // DAY)


def seconds_of(day: date) -> float:
    return (day - date(1970, 1, 1)).days * DAY


def _part(shaped: Shapes, forms: list[Form], name: str) -> np.ndarray:
    return shaped.integers([getattr(form, name) for form in forms])


def _seconds(shaped: Shapes, forms: list[Form], latest: float = DAY) -> np.ndarray:
    hour, minute, second = (_part(shaped, forms, name) for name in ("hour", "minute", "second"))
    if any(form.half for form in forms):
        twelve_hour = shaped.per_cell([bool(form.half) for form in forms]) & (hour <= 12)
        hour = np.where(twelve_hour, hour % 12 + shaped.per_cell([12 * (form.half == "p") for form in forms]), hour)
    seconds = 3600.0 * hour + 60 * minute + second
    seconds[(seconds > latest) | (minute > 59) | (second > 60)] = np.nan
    return seconds


def _serial_moments(values: np.ndarray) -> np.ndarray:
    moments = np.full(len(values), np.nan)
    for low, high, origin, scale in ((2e4, 7e4, _SERIAL_OF_1970, DAY), (1e9, 4e9, 0, 1), (1e12, 4e12, 0, 1e-3)):
        rows = (values >= low) & (values < high)
        moments[rows] = ((values[rows] - origin) * scale).round()
    # A serial cut to five decimals is up to half a second off, which would part tickets that touch.
    minutes = (moments / 60).round() * 60
    return minutes if not (np.abs(moments - minutes) > 5).any() else moments


@remembered
def date_form(shape: str) -> Form | None:
    """How to read the cells of one shape, or None if they are not dates."""
    if "99" not in shape or len(shape) > LONGEST_VALUE or len(shape.lower()) != len(shape):
        return None
    shape = shape.lower()
    if compact := _COMPACT.fullmatch(shape):
        year, month, day, hour, minute, second = (_span(compact, part) for part in range(1, 7))
        return Form(year, month, day, hour, minute, second)
    if timed := _YEAR_LAST.fullmatch(shape):
        start, stop = timed.span("time")
        form = _calendar_form(shape[:start] + " " * (stop - start) + shape[stop:])
        return form and _with_time(form, timed)
    timed = _DATE_THEN_TIME.fullmatch(shape)
    if timed and (form := _calendar_form(timed["date"])) and form.day != _NOWHERE:
        return _with_time(form, timed)
    return _calendar_form(shape)


@remembered
def time_form(shape: str) -> Form | None:
    if shape == "999999":
        return Form(hour=(0, 2), minute=(2, 4), second=(4, 6))
    match = _TIME_ALONE.fullmatch(shape.lower()) if not re.fullmatch(r"9\.99", shape) else None
    return _with_time(Form(), match) if match else None


def _with_time(form: Form, match: re.Match[str]) -> Form:
    return form._replace(
        hour=_span(match, "hour"),
        minute=_span(match, "minute"),
        second=_span(match, "second"),
        zone_hour=_span(match, "zone_hour"),
        zone_minute=_span(match, "zone_minute"),
        half=match["half"] or "",
        zone_sign={"+": 1, "-": -1, None: 0}[match["sign"]],
        named_zone=_ZONE_HOURS.get(match["zone"], 0 if match["sign"] else np.nan),
    )


def _span(match: re.Match[str], group: int | str) -> Span:
    return match.span(group) if match[group] else _NOWHERE


def _calendar_form(shape: str) -> Form | None:
    spans = [match.span() for match in re.finditer("9+", shape)]
    if re.fullmatch(r"'?(9999[-/.]99?[-/.]99?|9999年99?月99?日)", shape):
        return Form(year=spans[0], month=spans[1], day=spans[2])
    if shape == "9999-99":
        return Form(year=spans[0], month=spans[1])
    if not 0 < len(spans) <= 3:
        return None
    words = fold(shape.replace("9", " ")).split()
    if len(spans) < 3 and all(len(word) < 3 for word in words):  # a tag such as PV-12, with no need to load any names
        return None
    months, weekdays = _calendar_words() if words else ({}, set())
    if any(word not in months and word not in weekdays and word not in _FILLERS for word in words):
        return None
    if re.fullmatch(r"'?([^\W\d]+\.?,? )?99?([-/.]) ?99?\2 ?(99|9999)", shape):
        return Form(year=spans[2], month=spans[1], day=spans[0], loose=True)
    # The last, because the Spanish and French for Tuesday abbreviate to "mar".
    month = next((months[word] for word in reversed(words) if word in months), 0)
    lengths = [stop - start for start, stop in spans]
    if month and lengths in ([1, 2], [2, 2], [1, 4], [2, 4]):
        return Form(year=spans[1], day=spans[0], named_month=month)
    if month and lengths in ([4], [4, 1], [4, 2]):
        return Form(year=spans[0], day=spans[1] if spans[1:] else _NOWHERE, named_month=month)
    return None


@remembered
def _calendar_words() -> tuple[dict[str, int], set[str]]:
    months = {"sept": 9, "mrz": 3, "maerz": 3}
    weekdays: set[str] = set()
    for language in _LANGUAGES:
        for width in ("wide", "abbreviated"):
            for month, name in get_month_names(width, locale=language).items():
                months[fold(name)] = month
                if not fold(name).startswith("jui"):
                    months[fold(name)[:3]] = month
            weekdays.update(*(fold(name).split() for name in get_day_names(width, locale=language).values()))
    return months, weekdays
