"""What one column of a life table looks like: a life, a status, a code or a category."""

import numpy as np

from reliadash.reading.parse.units import unit_in_header
from reliadash.reading.suggest.profiles import ColumnProfile
from reliadash.reading.suggest.survey import Survey
from reliadash.reading.suggest.vocabulary import is_word
from reliadash.reading.suggest.words import has_left_service, status_word, statuses

_MAX_STATUS_WORDS = 12
_MAX_GROUPS = 50


def names_a_life(c: ColumnProfile) -> bool:
    return c.is_number and bool(c.hint("time") or unit_in_header(c.name))


def falls_from_one(c: ColumnProfile) -> bool:
    values = c.values
    return len(values) > 2 and bool((np.diff(values) <= 0).all() and 0 <= values[-1] < values[1] < 1 >= values[0])


def status_score(c: ColumnProfile) -> float:
    """0, or from 1 for a bare heading to 4 for a plain heading over known words."""
    is_few = c.distinct <= _MAX_STATUS_WORDS
    is_plainly_status = c.hint("status") == 2 and not (c.is_quantity or c.hint("prose"))
    if c.is_date or (c.is_number and not is_code(c) and not (is_plainly_status and is_few)):
        return 0
    known = c.share(status_word)
    known += c.share(lambda word: has_left_service(word) and not status_word(word)) * (known > 0)
    if c.share_saying("side") == 1 and not c.hint("one_is_suspended"):
        return 0.9 * c.hints("status")  # left and right censoring, only if no other column tells the outcome
    if is_plainly_status or (c.hint("status") and is_few and not c.is_prose):
        return c.hint("status") + 2 * known
    if not c.share(lambda word: status_word(word) and not is_word(word, "side")):
        return 0
    # One letter proves little: groups are called A, B and C as well.
    is_spelled = c.share(lambda word: len(word) > 1 and status_word(word)) and is_category(c)
    return 2 * known if known >= 0.8 or (is_spelled and c.hint("group") < 2 and not c.hint("identifier")) else 0


def is_code(c: ColumnProfile) -> bool:
    return c.is_whole and bool(np.mean(np.abs(c.values) <= 3) > 0.8)


def is_category(c: ColumnProfile) -> bool:
    return c.distinct <= _MAX_GROUPS and not c.is_date and (c.is_whole or not c.is_number)


def row_statuses(c: ColumnProfile) -> np.ndarray:
    """What each row's word means as a status, or None."""
    return np.array([*statuses(c.labels.names, c.name), None])[c.labels.codes]


def outcomes_in(s: Survey) -> np.ndarray | None:
    """Each row's status, from the column that has that role or is likeliest to get it."""
    status = s.holder("status") or max(filter(status_score, s.free()), key=status_score, default=None)
    return row_statuses(status) if status else None
