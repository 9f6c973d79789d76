"""Each row's kind of work, from the one or two columns that were found to tell it."""

from dataclasses import dataclass, replace

import numpy as np

from reliadash.fleet.log import Work
from reliadash.formatting import counted
from reliadash.names import label_key, name_words, quoted
from reliadash.reading.choices import OpenQuestion
from reliadash.reading.columns import Columns
from reliadash.reading.doubts import Answer, Doubt
from reliadash.reading.logs.alarms import ALARM_NAMES, Alarms, report_left_out
from reliadash.reading.logs.times import TicketTimes
from reliadash.reading.parse.cells import BLANK, Labels
from reliadash.reading.roles.verdicts import MOST_WORDS, Verdict, verdict_of
from reliadash.reading.shapes.lives import closing_word
from reliadash.reading.vocabulary import is_word, strength

WORK_NAMES: dict[Work, str] = {
    "failure": "Failure",
    "preventive": "Preventive work that renews",
    "ignored": "Ignored",
    "end": "End of observation",
}
WORK_CODES = {work: code for code, work in enumerate(WORK_NAMES)}
_LEFT_OVER = 0.12
_NOTICEABLE = 0.03  # of the failures: fewer rows of unknown work are only noted


@dataclass(frozen=True, eq=False)
class RowWork:
    """`codes` are values of WORK_CODES. `ignored` pairs a column's words with the reason for each that is left out.

    `meanings` has the first column's words, and a second column's as "Column: word".
    """

    codes: np.ndarray
    meanings: dict[str, Work]
    ignored: list[tuple[Labels, list[str | None]]]


def read_work(
    columns: Columns, times: TicketTimes, places: np.ndarray, spans: np.ndarray | None, alarms: list[Alarms]
) -> RowWork:
    """`spans` are how long each row of a state log lasted."""
    verdicts = [
        verdict_of(name, columns.labels_in(name), times.is_dated) for name in columns.layout.columns("work_type")
    ]
    verdicts = [each if times.is_dated else _with_closing_word(each, times, places) for each in verdicts]
    if columns.has("state"):
        verdicts.append(_state_verdict(columns, spans))
    # Whether an alarm is raised says nothing of what it is about.
    verdicts.sort(
        key=lambda verdict: (not any(verdict.senses) and spans is None and columns.has("state"), -verdict.rank)
    )
    work = RowWork(np.zeros(len(places), np.int8), {}, [])
    is_alarm = np.logical_or.reduce([np.zeros(len(places), bool), *(each.rows for each in alarms)])
    for verdict in verdicts:
        is_first = verdict is verdicts[0]
        prefix = "" if is_first else f"{verdict.header}: "
        counts = np.bincount(verdict.words.codes[~is_alarm], minlength=len(verdict.words.names))  # alarms are apart
        meanings = _settled(columns, verdict, is_first, prefix, counts)
        codes = np.array([WORK_CODES[meaning] for meaning in meanings], np.int8)[verdict.words.codes]
        np.maximum(work.codes, codes, out=work.codes)  # a row is a failure only if no column says otherwise
        pairs = list(zip(verdict.words.names, meanings, strict=True))
        shown = zip(verdict.words.names[:MOST_WORDS], _as_shown(meanings, counts), strict=False)
        work.meanings.update({prefix + word: meaning for word, meaning in shown})
        work.ignored.append((verdict.words, [_why(columns, verdict, *pair) for pair in pairs]))
    if not verdicts and columns.has("component"):  # a visit such as "PPM" is listed in place of what failed
        names = columns.labels("component")
        is_visit = np.array([*(is_word(name, "visit") for name in names.names), False])[names.codes]
        work = _ignoring(work, is_visit, f"{quoted(columns.name('component'))} names a planned visit.", "ignored")
    alarms = [replace(each, rows=each.rows & (work.codes == WORK_CODES["failure"])) for each in alarms]
    report_left_out(columns, alarms)
    for each in alarms:
        reason = f"Going by {quoted(each.column)}, this is {ALARM_NAMES[each.kind]}, and no failure."
        work = _ignoring(work, each.rows, reason, "ignored")
    return _without_idle_rows(columns, work, times, verdicts)


def _as_shown(meanings: list[Work], counts: np.ndarray) -> list[Work]:
    """A word whose rows are all set aside as a portal's alarms is in effect ignored."""
    return [meaning if count else "ignored" for meaning, count in zip(meanings, counts, strict=True)]


def _why(columns: Columns, verdict: Verdict, word: str, meaning: Work) -> str | None:
    if meaning != "ignored":
        return None
    if columns.layout.roles[verdict.header] == "state":
        return f"{quoted(word)} is no failure, and at most ends one."
    if strength(verdict.header, "work_type") and not verdict.is_flag:
        return f"The work type {quoted(word)} is ignored."
    return f"{quoted(verdict.header)} is {quoted(word)}, which is no failure."


def _with_closing_word(verdict: Verdict, times: TicketTimes, places: np.ndarray) -> Verdict:
    """Among repairs by age, the word on each asset's last row ends its record, and the others are repairs."""
    known = list(verdict.known)
    closer = closing_word(times.start, places, verdict.words.codes)
    if closer is not None and known[closer] != "failure" and "end" not in known:
        known[closer] = "end"
    if "end" in known and "failure" not in known:
        known = [work or "failure" for work in known]
    return replace(verdict, known=tuple(known))


def _state_verdict(columns: Columns, spans: np.ndarray | None) -> Verdict:
    name, words = columns.name("state"), columns.labels("state").with_blank()
    if spans is None:
        known: tuple[Work, ...] = tuple("failure" if is_word(word, "raised") else "ignored" for word in words.names)
        return Verdict(name, words, known, (None,) * len(known), classes=False, is_flag=False)
    verdict = verdict_of(name, words, is_state=True)
    if "healthy" in verdict.senses:
        return verdict
    # With no word for running, it is the state in which the most time is spent.
    running = int(np.bincount(words.codes, np.nan_to_num(spans), len(words.names)).argmax())
    word, chosen = words.names[running], {label_key(word) for word, _ in columns.choices.work_types}
    if verdict.known[running] is None and label_key(word) not in chosen:
        others = tuple(
            Answer(f"No, {quoted(other)} is", {"work_types": ((word, "failure"), (other, "ignored"))})
            for other in [other for other in words.names if other != word][:2]
        )
        finding = f"In {quoted(name)}, {quoted(word)} lasts longest and was read as running, and the rest as failures."
        columns.doubts.append(Doubt("running", name, finding, "Is that the state of running?", "Yes", others))
    guessed = [work or "failure" for work in verdict.known]
    guessed[running] = "ignored"
    return replace(verdict, known=tuple(guessed))


def _settled(columns: Columns, verdict: Verdict, is_first: bool, prefix: str, counts: np.ndarray) -> list[Work]:
    """Each word's meaning: the user's, or the vocabulary's, or else a guess that is put to the user."""
    header, words = verdict.header, verdict.words.names
    chosen = {label_key(word): work for word, work in columns.choices.work_types}
    stated = [chosen.get(label_key(prefix + word)) if chosen else None for word in words]
    meanings = [own or guess for own, guess in zip(stated, verdict.work(is_first), strict=True)]
    unknown = [at for at, known in enumerate(verdict.known) if known is None and stated[at] is None]
    named = [words[at] for at in unknown if words[at] != BLANK]
    is_of_orders = strength(header, "work_type") == 2 or not (verdict.other_share or strength(header, "prose"))
    if is_first and named and is_of_orders and "failure" not in (*stated, *verdict.known) and not columns.has("state"):
        text = f"The work types in {quoted(header)} include {name_words(named)}, and none is known to be a failure."
        raise OpenQuestion(text, "work_types", WORK_NAMES, tuple(words[at] for at in unknown[:100]))
    if is_first and set(meanings) == {"ignored"} and not any(stated):
        text = f"Going by {quoted(header)}, which holds {name_words(words)}, no row is a failure."
        raise OpenQuestion(text, "work_types", WORK_NAMES, words[:100])
    if is_first and "failure" in stated and "failure" not in verdict.known:  # the user has named the failures
        for at in unknown:
            meanings[at] = "ignored"
    parts = [
        f"{name_words(alike)} as {WORK_NAMES[work].lower()}"
        for work in WORK_NAMES
        if (
            alike := [word for word, meaning in zip(words, _as_shown(meanings, counts), strict=True) if meaning == work]
        )
    ]
    columns.notes.append(f"In {quoted(header)}, read {'; '.join(parts)}.")
    failures = counts[[meaning == "failure" for meaning in meanings]].sum()
    has_causes_only = (
        not verdict.other_share and not verdict.share_of_sense("doubtful", "upkeep") and not verdict.classes
    )
    is_of_faults = strength(header, "mode") and strength(header, "yes_is_failure") and not verdict.classes
    has_causes_only |= bool(is_of_faults and verdict.other_share < _LEFT_OVER)
    for guess in ("ignored", "failure") if is_first and not has_causes_only else ():
        guessed = [at for at in unknown if meanings[at] == guess and counts[at]]
        are_leftovers = all(is_word(words[at], "catch_all") for at in guessed[:5])  # of which nobody knows more
        are_leftovers &= guess == "ignored" or verdict.other_share < 0.5  # or else most of them are likely no failures
        if counts[guessed].sum() > (_LEFT_OVER if are_leftovers else _NOTICEABLE) * failures:
            _doubt_words(columns, header, [words[at] for at in guessed], int(counts[guessed].sum()), guess)
    return meanings


def _doubt_words(columns: Columns, header: str, words: list[str], rows: int, guess: str) -> None:
    is_counted = guess == "failure"
    finding = (
        f"In {quoted(header)}, the meaning of {name_words(words)} is not known, and {counted(rows, 'such row')} "
        f"{'was' if rows == 1 else 'were'} {'counted as failures' if is_counted else 'left out'}."
    )
    labels: dict[Work, str] = {"failure": "Yes, count them", "ignored": "No, leave them out"}
    other: Work = "ignored" if is_counted else "failure"
    answer = Answer(labels[other], {"work_types": tuple((word, other) for word in words[:1000])})
    as_read = labels["failure" if is_counted else "ignored"]
    # A later export may bring other words, which must be asked about afresh.
    topic = f"work {' '.join(sorted(words[:20]))}"
    columns.doubts.append(Doubt(topic, header, finding, "Are they failures?", as_read, (answer,)))


def _without_idle_rows(columns: Columns, work: RowWork, times: TicketTimes, verdicts: list[Verdict]) -> RowWork:
    """A log with a row for each day or shift also has rows on which nothing failed."""
    if columns.has("count"):
        none = (columns.numbers("count") == 0) | (columns.is_blank("count") & times.is_dated)
        reason = f"{quoted(columns.name('count'))} counts no failure."
        return _ignoring(work, none & (work.codes == 0), reason, "ignored" if times.is_dated else "end")
    choice = columns.choices.zero_downtime
    if not columns.has("duration") or choice == "failure":
        return work
    is_failure, name = work.codes == WORK_CODES["failure"], columns.name("duration")
    idle = is_failure & (columns.numbers("duration") == 0) & ~(times.end > times.start)
    is_named_failure = any(verdict.classes for verdict in verdicts)
    is_named_failure |= any(meaning == "failure" for _, meaning in columns.choices.work_types)
    if choice is None and (is_named_failure or idle.sum() < max(0.1 * is_failure.sum(), 2) or idle.all()):
        return work
    if choice is None:
        finding = f"{quoted(name)} is zero on {counted(idle.sum(), 'row')}, which were left out."
        other = Answer("Yes, count them", {"zero_downtime": "failure"})
        doubt = Doubt("zero", name, finding, "Are they failures too?", "No, nothing stopped", (other,))
        if idle.sum() < 0.3 * is_failure.sum() or not strength(name, "downtime"):
            columns.doubts.append(doubt)
        else:
            columns.notes.append(finding)
    return _ignoring(work, idle, f"{quoted(name)} is zero, so nothing stopped.", "ignored")


def _ignoring(work: RowWork, rows: np.ndarray, reason: str, meaning: Work) -> RowWork:
    work.codes[rows] = WORK_CODES[meaning]
    if meaning == "ignored":
        work.ignored.append((Labels(("", reason), rows.astype(np.int8)), [None, reason]))
    return work
