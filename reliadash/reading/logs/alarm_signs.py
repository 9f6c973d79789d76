"""The signs by which a solar portal's alarm is known for what it is: its words, its hours and its company."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reliadash.reading.logs.times import TicketTimes
from reliadash.reading.parse.cells import Labels
from reliadash.reading.vocabulary import cell_patterns

FEWEST_ROWS = 20
_LONGEST_TEXT = 90  # a longer one is an account of the work, which may mention anything
_TOGETHER_HOURS, _SITES_APART_HOURS = 0.1, 1e7
_BRIEF_HOURS, _REPAIR_HOURS, _FEWEST_REPAIRS = 2, 8, 10


def saying(pattern: str, unless: tuple[str, ...], texts: pa.StringArray) -> np.ndarray:
    """Which texts match one pattern of the vocabulary's section "alarms", and none of some others."""
    plain = pc.replace_substring_regex(pc.utf8_lower(pc.utf8_normalize(texts, "NFKD")), r"\pM", "")
    words = pc.utf8_trim(pc.replace_substring_regex(plain, r"[^\pL\pN]+", " "), " ")
    says, *denials = (
        pc.match_substring_regex(words, cell_patterns("alarms")[each].pattern).to_numpy(False)
        for each in (pattern, *unless)
    )
    return (
        says
        & ~np.logical_or.reduce([np.zeros_like(says), *denials])
        & (pc.utf8_length(words).to_numpy() <= _LONGEST_TEXT)
    )


def of_a_lesser_grade(grades: Labels, is_of_alarms: bool) -> np.ndarray:
    """The rows graded "Alarm" where others are "Fault", or "Minor" in a column such as "Alarm severity"."""
    words = [word.casefold() for word in grades.names]
    lesser = [(word == "alarm" and "fault" in words) or (word == "minor" and is_of_alarms) for word in words]
    return np.array([*lesser, False])[grades.codes]


def only_overnight(messages: Labels, times: TicketTimes) -> np.ndarray:
    """The rows of each message that is nearly always raised at dusk and cleared by morning."""
    return _nearly_always(messages, (times.start % 24 >= 16) & (times.end - times.start < 18) & (times.end % 24 < 10))


def only_brief(messages: Labels, times: TicketTimes, among: np.ndarray) -> np.ndarray:
    """The rows of each message that nearly always clears by itself, in a log whose other faults wait for a repair."""
    hours = times.end - times.start
    is_brief = _nearly_always(messages, hours <= _BRIEF_HOURS, np.isfinite(hours)) & among
    others = hours[among & ~is_brief & np.isfinite(hours)]
    return is_brief & (len(others) >= _FEWEST_REPAIRS and bool(np.median(others) >= _REPAIR_HOURS))


def _nearly_always(messages: Labels, is_so: np.ndarray, is_known: np.ndarray | None = None) -> np.ndarray:
    counts = np.bincount(messages.codes, is_known, len(messages.names))
    shares = np.bincount(messages.codes, is_so, len(counts)) / np.maximum(counts, 1)
    return ((counts >= FEWEST_ROWS) & (shares >= 0.9))[messages.codes] & is_so


def come_together(starts: np.ndarray) -> bool:
    return len(starts) > 1 and bool((np.diff(np.sort(starts)) <= _TOGETHER_HOURS).mean() >= 0.4)


def stopped_with(rows: np.ndarray, upstream: np.ndarray, assets: Labels, times: TicketTimes) -> np.ndarray:
    """Those of `rows` that start and end within minutes of an `upstream` ticket of their site, two or more."""
    is_timed, found = times.end - times.start > 3 * _TOGETHER_HOURS, np.zeros(len(rows), bool)
    below, above = np.flatnonzero(rows & is_timed), np.flatnonzero(upstream & is_timed)
    if not len(above):
        return found
    # On one line of time, with each site's tickets far from the next site's.
    keys = [assets.codes[each] * _SITES_APART_HOURS + times.start[each] for each in (below, above)]
    order = np.argsort(keys[1])
    nearest = order[np.minimum(np.searchsorted(keys[1][order], keys[0] - _TOGETHER_HOURS), len(order) - 1)]
    is_with = np.abs(keys[1][nearest] - keys[0]) <= _TOGETHER_HOURS
    below, causes = below[is_with], above[nearest[is_with]]
    is_with = np.abs(times.end[below] - times.end[causes]) <= 3 * _TOGETHER_HOURS
    found[below[is_with][pd.Series(causes[is_with]).duplicated(keep=False)]] = True
    return found
