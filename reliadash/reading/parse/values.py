"""Telling a value from a word, one cell at a time, while the layout of a file is still being worked out."""

from reliadash.reading.parse.cells import shape_of
from reliadash.reading.parse.dates import date_form, time_form
from reliadash.reading.parse.numbers import LONGEST_VALUE, number_form


def is_date(text: str) -> bool:
    return len(text) <= LONGEST_VALUE and date_form(shape_of(text)) is not None


def is_value(text: str) -> bool:
    """Whether a cell is a number, a duration, a date or a time."""
    shape = shape_of(text[: LONGEST_VALUE + 1])
    return "9" in shape and any(form(shape) is not None for form in (number_form, date_form, time_form))
