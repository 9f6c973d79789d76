"""Which rows of a life table are failures. A word that is not known is asked about, and never taken for a failure."""

import re

import numpy as np

from reliadash.names import label_key, name_words, quoted
from reliadash.reading.choices import OpenQuestion, Status
from reliadash.reading.columns import Columns
from reliadash.reading.parse.cells import BLANK, Labels
from reliadash.reading.parse.dates import parse_dates
from reliadash.reading.parse.units import fold
from reliadash.reading.roles.words import has_left_service, sense_of, status_word, statuses
from reliadash.reading.vocabulary import is_word

STATUS_NAMES: dict[Status, str] = {
    "failed": "Failed",
    "suspended": "Suspended (still working)",
    "left": "Failed before this time",
    "interval": "Failed between the bounds",
    "excluded": "Leave these rows out",
}
_MOST_WORDS = 200


def read_statuses(columns: Columns) -> tuple[np.ndarray | None, dict[str, Status]]:
    """Each row's status, or None where the table has none; and the meaning given to each word."""
    if not columns.has("status", "mode"):
        return None, {}
    header = columns.name("status" if columns.has("status") else "mode")
    words = columns.labels("status" if columns.has("status") else "mode")
    if columns.has("installed") and columns.has("removed"):
        words = words.with_blank("Still running", among=_never_removed(columns, words))
    words = words.with_blank()
    guessed = (
        statuses(words.names, header) if columns.has("status") else [_of_mode(word, words) for word in words.names]
    )
    if not columns.has("status"):
        guessed = [guess or _by_failure_details(columns, words, code) for code, guess in enumerate(guessed)]
    chosen = {label_key(word): status for word, status in columns.choices.statuses}
    meanings = [chosen.get(label_key(word), guess) for word, guess in zip(words.names, guessed, strict=True)]
    if BLANK in words.names and meanings[-1] is None and not _blank_may_be_a_status(columns, words, meanings):
        meanings[-1] = "excluded"
    in_use = np.bincount(words.codes[columns.exclusions.kept], minlength=len(words.names)) > 0
    known = {word: meaning for word, meaning, used in zip(words.names, meanings, in_use, strict=True) if used}
    if unknown := tuple(word for word, meaning in known.items() if meaning is None):
        text = f"The status column {quoted(header)} holds {name_words(unknown)}, whose meaning is not known."
        raise OpenQuestion(text, "statuses", STATUS_NAMES, unknown)
    settled = {word: meaning for word, meaning in known.items() if meaning}
    if settled.get(BLANK) == "excluded" and label_key(BLANK) not in chosen:
        columns.exclude_faulty(header, words.codes == words.names.index(BLANK), f"{quoted(header)} is blank.")
    columns.exclude_words(words, [_why_excluded(header, word, settled) for word in words.names])
    if not columns.has("status") or any(
        status_word(word) != meaning for word, meaning in settled.items() if word != BLANK
    ):
        columns.notes.append(_note(header, settled))
    return np.array([meaning or "excluded" for meaning in meanings])[words.codes], settled


def left_service(columns: Columns) -> np.ndarray | None:
    """The rows whose status says that the unit is gone. Even as a suspension, it can no longer fail."""
    if not columns.has("status", "mode"):
        return None
    words = columns.labels("status" if columns.has("status") else "mode")
    is_gone = [has_left_service(word) for word in words.names[:_MOST_WORDS]]
    return np.isin(words.codes, np.flatnonzero(is_gone)) if any(is_gone) else None


def _of_mode(word: str, modes: Labels) -> Status | None:
    """With no status column, a row failed if it names a mode. Modes may be lettered, so C or S needs a second look."""
    folded, sense = fold(word), None if re.search(r"\d", word) else sense_of(word)
    if len(folded) > 2 and status_word(word) == "suspended" and not is_word(word, "side"):
        return "suspended"
    if sense in ("preventive", "end", "healthy") or is_word(word, "no_mode") or is_word(word, "withdrawn"):
        return "suspended"
    is_unexplained = folded.split()[1:2] in ([], ["for"]) and is_word(word, "taken_out")
    if is_unexplained or is_word(word, "doubtful_mode") or sense in ("inspection", "stoppage", "upkeep", "notice"):
        return None
    if len(folded) == 1 and sum(len(name) == 1 for name in modes.names) > 1:
        return None if folded in "cs" else "failed"
    return "suspended" if status_word(word) == "suspended" and not is_word(word, "side") else "failed"


def _by_failure_details(columns: Columns, modes: Labels, code: int) -> Status | None:
    """Rows with no mode are suspensions if they, and only they, have no date of failure either."""
    if modes.names[code] != BLANK and fold(modes.names[code]) != "na":
        return None
    dates = [column for column in columns.layout.profiles if column.is_date and column.hint("one_is_failed")]
    is_undated = (np.isnan(parse_dates(columns.table.columns[each.name]).moments(each.order)) for each in dates)
    return "suspended" if any((rows == (modes.codes == code)).all() for rows in is_undated) else None


def _never_removed(columns: Columns, words: Labels) -> np.ndarray:
    """The units with no date of removal, or with the day of the export if the blanks here gather on one day."""
    removed = columns.labels("removed")
    is_blank = removed.codes < 0
    days = np.bincount(removed.codes[(words.codes < 0) & (removed.codes >= 0)], minlength=1)
    if days.max() < max(0.6 * days.sum(), 2):
        return is_blank
    return is_blank | (removed.codes == days.argmax())


def _blank_may_be_a_status(columns: Columns, words: Labels, meanings: list[Status | None]) -> bool:
    """Some people mark only the failures, or only the suspensions. A stray blank is just a missing cell."""
    are_many = len(words.names) == 1 or words.counts()[-1] > max(len(words.codes) / 10, 1)
    return not {"failed", "suspended"} <= set(meanings) and (are_many or not columns.has("status"))


def _why_excluded(header: str, word: str, meanings: dict[str, Status]) -> str | None:
    if meanings.get(word) != "excluded":
        return None
    return f"{quoted(header)} is blank." if word == BLANK else f"The status {quoted(word)} is set to be left out."


def _note(header: str, meanings: dict[str, Status]) -> str:
    parts = [
        f"{name_words(words)} as {status}"
        for status in STATUS_NAMES
        if (words := [word for word, meaning in meanings.items() if meaning == status])
    ]
    return f"In {quoted(header)}, read {'; '.join(parts)}."
