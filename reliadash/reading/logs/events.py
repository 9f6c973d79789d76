"""The ends of the rows of a state log or an alarm log, which other rows give."""

import numpy as np

from reliadash.reading.columns import Columns
from reliadash.reading.shapes.events import in_time_order, joint_codes
from reliadash.reading.vocabulary import is_word


def state_ends(columns: Columns, start: np.ndarray, places: np.ndarray) -> np.ndarray:
    """A state lasts until its asset's next row, or that asset's next later one. The last has no end."""
    columns.notes.append("This is a state log: each row is a change of state, and lasts until the asset’s next row.")
    order = in_time_order(places, start)
    order = order[np.isfinite(start[order])]
    is_new = np.append(True, (np.diff(places[order]) != 0) | (np.diff(start[order]) != 0))
    return _first_later(order, is_new[: len(order)], start, places)


def alarm_ends(columns: Columns, start: np.ndarray, places: np.ndarray) -> np.ndarray:
    """An alarm lasts until the next row that clears it."""
    columns.notes.append(
        "This is an alarm log: each alarm lasts from the row that raises it to the next that clears it."
    )
    alarms = joint_codes([places, *(columns.labels_in(name).codes for name in columns.layout.columns("alarm"))])
    words = columns.labels("state")
    clears = np.array([*(is_word(word, "cleared") for word in words.names), False])[words.codes]
    order = in_time_order(alarms, start)
    order = order[np.isfinite(start[order])]
    return _first_later(order, clears[order], start, alarms)


def _first_later(order: np.ndarray, can_end: np.ndarray, start: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """For each row, the start of the first row after it in `order` that can end it and has its key."""
    enders = np.flatnonzero(can_end)
    following = np.searchsorted(enders, np.arange(len(order)), "right")
    rows = order[following < len(enders)]
    later = order[enders[following[following < len(enders)]]]
    ends = np.full(len(start), np.nan)
    ends[rows] = np.where(keys[later] == keys[rows], start[later], np.nan)
    return ends
