"""What one column says about which of a log's rows are failures."""

from dataclasses import dataclass

import numpy as np

from reliadash.fleet.log import Work
from reliadash.reading.parse.cells import BLANK, Labels
from reliadash.reading.suggest.vocabulary import is_word, strength
from reliadash.reading.suggest.words import gads_senses, sense_of, status_word, statuses, yes_or_no

MOST_WORDS = 20_000  # the rest of a column of free text is not looked up
_MOST_CLASSES = 15  # a longer list is one of causes
_OUTRIGHT = ("corrective", "unplanned")  # words that set failures apart as a class
_SOFT = ("upkeep", "doubtful")  # words that are no failure only among such classes
_WORK_OF: dict[str, Work] = {
    **dict.fromkeys((*_OUTRIGHT, "fault", "kind", "external", "trouble"), "failure"),
    **dict.fromkeys(("healthy", "stoppage", "inspection", "notice", "upkeep", "doubtful"), "ignored"),
    "preventive": "preventive",
    "start": "start",
    "end": "end",
}


@dataclass(frozen=True, eq=False)
class Verdict:
    """`known` has each word's work, or None where the vocabulary does not tell it.

    A column `classes` the rows if it names failures as a class, so that any other word is likely something else.
    In a column of causes it is the other way round: a word that is not known is likely one more cause.
    """

    header: str
    words: Labels
    known: tuple[Work | None, ...]
    senses: tuple[str | None, ...]
    classes: bool
    is_flag: bool

    def share(self, *works: Work | None) -> float:
        counts = self.words.counts()
        return float(sum(count for count, work in zip(counts, self.known, strict=True) if work in works) / counts.sum())

    def share_of_sense(self, *senses: str) -> float:
        return float(self.words.counts()[[sense in senses for sense in self.senses]].sum() / len(self.words.codes))

    @property
    def blank_share(self) -> float:
        return self.share_of_sense("blank")

    @property
    def other_share(self) -> float:
        """Of the rows that are known to be no failures."""
        return self.share("preventive", "ignored", "start", "end")

    @property
    def rank(self) -> float:
        """How far it is to be trusted, beside other columns."""
        is_named = strength(self.header, "work_type") == 2
        if "failure" not in self.known and not self.is_flag:
            return 2.5 if is_named and None in self.known else 0.5
        if self.is_flag:
            return 2 if strength(self.header, "plan_reference") else 5
        trust = 3 + 3 * is_named + ("corrective" in self.senses) / 2 if self.classes else 1 + is_named
        return trust + self.share(*_WORK_OF.values()) - 4 * (self.blank_share > 0.5) * self.classes

    def work(self, is_first: bool = True) -> list[Work]:
        """Each word's work. A column that is not the first to judge has no say where it knows nothing."""
        unknown: Work = "ignored" if self.classes and is_first else "failure"
        blank: Work = "failure" if self.blank_share > 0.5 else unknown
        return [
            work or (blank if sense == "blank" else unknown)
            for work, sense in zip(self.known, self.senses, strict=True)
        ]

    def failures(self, is_first: bool = True) -> np.ndarray:
        return np.array([work == "failure" for work in self.work(is_first)])[self.words.codes]


def verdict_of(header: str, words: Labels, is_dated: bool = True, is_state: bool = False) -> Verdict:
    words = words.with_blank()
    if (flags := _flag_senses(header, words.names, is_dated)) is not None:
        return Verdict(header, words, tuple(_WORK_OF.get(sense or "") for sense in flags), tuple(flags), True, True)
    named = strength(header, "work_type")
    senses = gads_senses(words.names) or [
        _sense(word, is_dated, is_state, named > 0) for word in words.names[:MOST_WORDS]
    ]
    senses += [None] * (len(words.names) - len(senses))
    is_cause = strength(header, "mode") or strength(header, "message") or strength(header, "prose")
    # "Unplanned" within a cause, as in "Unplanned outage of the grid", does not make a class of it.
    outright = [word for word, sense in zip(words.names, senses, strict=True) if sense in _OUTRIGHT]
    classes = any(len(word.split()) <= 2 or not is_cause for word in outright)
    classes &= bool(named) or len(words.names) <= _MOST_CLASSES
    is_other = [_WORK_OF.get(sense or "") not in (None, "failure") and sense not in _SOFT for sense in senses]
    has_failures = any(_WORK_OF.get(sense or "") == "failure" for sense in senses)
    has_others = has_failures and words.counts()[is_other].sum() >= 0.05 * len(words.codes)
    if classes and has_others and "stoppage" in senses:
        senses = ["stoppage" if sense == "external" else sense for sense in senses]
    if classes and "notice" in senses:  # among grades of message, a lost link is one that stops nothing
        senses = [
            "notice" if sense == "kind" and is_word(word, "link") else sense
            for word, sense in zip(words.names, senses, strict=True)
        ]
    known: list[Work | None] = []
    for sense in senses:
        is_unsure = (sense == "upkeep" and not has_others and (is_cause or not (named or classes))) or (
            sense == "doubtful" and not (has_others or (classes and named))
        )
        known.append(None if is_unsure or (sense == "end" and is_dated and is_cause) else _WORK_OF.get(sense or ""))
    return Verdict(header, words, tuple(known), tuple(senses), classes, False)


def _sense(word: str, is_dated: bool, is_state: bool, is_work_type: bool) -> str | None:
    if word == BLANK:
        return "blank"
    if (is_state or not is_dated) and is_word(word, "running") and not (not is_state and status_word(word)):
        return "healthy"
    sense = sense_of(word, is_work_type)
    if not is_dated and (status := statuses([word], "")[0]) in ("failed", "suspended") and sense in (None, "healthy"):
        return "corrective" if status == "failed" else "end"
    return sense


def _flag_senses(header: str, words: tuple[str, ...], is_dated: bool) -> list[str | None] | None:
    """For a column of yes and no whose name says of what; otherwise None. A blank is a no."""
    if strength(header, "plan_reference") and BLANK in words and len(words) > 1:
        return ["corrective" if word == BLANK else "preventive" for word in words]
    if len(words) > 6:
        return None
    if not is_dated and set(words) == {"S", "F", "E"}:  # Weibull++: each system's start, its failures and its end
        return [{"S": "start", "F": "corrective", "E": "end"}[word] for word in words]
    is_of_planning = strength(header, "yes_is_planned") or strength(header, "unplanned")
    if is_of_planning and {word.upper() for word in words} in ({"U", "P"}, {"U", "S"}):
        return ["corrective" if word.upper() == "U" else "preventive" for word in words]
    answers = [False if word == BLANK else answer for word, answer in zip(words, yes_or_no(words), strict=True)]
    if None in answers or words == (BLANK,):
        return None
    if not is_dated:
        by_status = {"failed": "corrective", "suspended": "end"}
        senses = [by_status.get(status or "") for status in statuses(words, header)]
        if any(senses):
            return senses
    is_negated = bool({"not", "non", "no"} & set(header.lower().replace("yes/no", "").replace("-", " ").split()))
    if strength(header, "unplanned") or (strength(header, "yes_is_failure") and not is_negated):
        return ["corrective" if answer else "healthy" for answer in answers]
    if strength(header, "yes_is_planned") and not is_negated:
        return ["preventive" if answer else "corrective" for answer in answers]
    if strength(header, "yes_is_running") and not is_negated:
        return ["healthy" if answer else "corrective" for answer in answers]
    return None
