"""Which rows of a log are failures? Every column with few values is heard, and all rows count only if none objects."""

import re

import numpy as np

from reliadash.names import name_words, quoted
from reliadash.reading.doubts import Answer, Doubt, with_role
from reliadash.reading.parse.cells import BLANK, Labels
from reliadash.reading.parse.units import fold
from reliadash.reading.roles.devices import names_solar_equipment
from reliadash.reading.roles.profiles import Assignment, ColumnProfile
from reliadash.reading.roles.verdicts import Verdict, verdict_of
from reliadash.reading.roles.words import sense_of, yes_or_no
from reliadash.reading.vocabulary import cell_patterns, is_known, is_word, strength

_FEW_VALUES = 120
_TELLING_SHARE = 0.03  # of the rows: a stray "Inspection" among the causes does not make a work type of them
_SPLITTING_SHARE = 0.1


def assign_failures(roles: Assignment, is_dated: bool) -> np.ndarray:
    """Gives the role of work type, to two columns if both are needed. Returns which sampled rows are failures."""
    roles.give("order_status", _cancelled_share)
    everything = np.ones(len(roles.columns[0].sample), bool)
    state = roles.holder("state")
    if fixed := roles.holders("work_type"):
        verdicts = sorted((verdict_of(each.name, each.labels, is_dated) for each in fixed), key=lambda each: -each.rank)
        return np.logical_and.reduce([each.failures(each is verdicts[0]) for each in verdicts])
    candidates = {column.name: column for column in roles.free() if _may_judge(column)}
    verdicts = [verdict_of(name, column.labels, is_dated) for name, column in candidates.items()]
    telling = sorted((each for each in verdicts if _is_telling(each, candidates[each.header])), key=lambda v: -v.rank)
    if state:  # its own words already set the running rows apart
        telling = [each for each in telling if each.rank > 1 and not candidates[each.header].follows_from(state)]
    if not telling and not state:
        aside = _classes_under_other_names(roles, candidates, is_dated)
        telling = [each for each in aside if each.share(None) < 0.1 and not strength(each.header, "remedy")]
        verdicts += aside
        candidates |= {column.name: column for column in roles.free() if column.name in {v.header for v in aside}}
    if not telling:
        if not state:
            _doubt_every_row(roles, verdicts, candidates)
        return everything
    first, is_failure = telling[0], telling[0].failures()
    roles.roles[first.header] = "work_type"
    if not is_failure.any():
        return everything
    if first.words.names[1:] == () and len(telling) == 1:  # a column of nothing but "Alarm" has set nothing apart
        if not is_word(first.words.names[0], "breakdown"):
            _doubt_every_row(roles, [each for each in verdicts if each is not first], candidates)
        return is_failure
    for other in telling[1:]:
        rows = is_failure & ~other.failures(is_first=False)
        if _SPLITTING_SHARE <= rows.sum() / is_failure.sum() < 1 and _weigh_second(
            roles, first, other, rows, is_failure
        ):
            return is_failure & ~rows if roles.roles.get(other.header) == "work_type" else is_failure
        if other.is_flag and (flagged := other.failures() & ~is_failure).sum() >= _SPLITTING_SHARE * is_failure.sum():
            _doubt_flagged(roles, first, other, flagged)
            break
        unclassed = is_failure & ~other.failures() & (other.words.codes != _blank_code(other.words))
        if "corrective" in other.senses and first.rank < 6 and 0.3 <= unclassed.sum() / is_failure.sum() < 1:
            _doubt_unclassed(roles, first, other, unclassed, is_failure)
            break
    return is_failure


def _cancelled_share(column: ColumnProfile) -> float:
    """A warranty claim that was rejected still followed a failure."""
    is_of_a_claim = re.search(r"warrant|garant|claim|\brma\b|insur", fold(column.name))
    return (column.hint("status") == 2 and not is_of_a_claim) * _share(column, "cancelled")


def _classes_under_other_names(roles: Assignment, heard: dict[str, ColumnProfile], is_dated: bool) -> list[Verdict]:
    """A column such as "Priority" or "Source" has a say after all if it sets breakdowns against planned work."""
    few = [each for each in roles.free() if each.name not in heard and each.distinct <= 12 and not each.is_number]
    verdicts = [verdict_of(column.name, column.labels, is_dated) for column in few if not column.is_date]
    return [
        each
        for each in verdicts
        if ("unplanned" in each.senses or any(is_word(word, "breakdown") for word in each.words.names))
        and each.share_of_sense("preventive", "notice") >= _SPLITTING_SHARE
    ]


def _blank_code(words: Labels) -> int:
    return words.names.index(BLANK) if BLANK in words.names else -1


def _split_finding(first: Verdict, other: Verdict, rows: np.ndarray, is_failure: np.ndarray) -> str:
    return (
        f"{rows.sum() / is_failure.sum() * 100:.0f} % of the failures by {quoted(first.header)} are "
        f"{name_words(_words_among(other.words, rows)[:3])} in {quoted(other.header)}"
    )


def _doubt_unclassed(
    roles: Assignment, first: Verdict, other: Verdict, rows: np.ndarray, is_failure: np.ndarray
) -> None:
    """A second column has a class for breakdowns, and puts many of the first one's failures in another."""
    finding = f"{_split_finding(first, other, rows, is_failure)}, which has another word for breakdowns."
    instead = Answer("No, leave them out", {"roles": ((first.header, "unused"), (other.header, "work_type"))})
    roles.doubts.append(
        Doubt("second", other.header, finding, "Are those rows failures?", "Yes, count them", (instead,))
    )


def _doubt_flagged(roles: Assignment, first: Verdict, flag: Verdict, rows: np.ndarray) -> None:
    finding = (
        f"{quoted(flag.header)} marks rows as failures that are {name_words(_words_among(first.words, rows)[:3])} in "
        f"{quoted(first.header)}, and those were not counted."
    )
    instead = Answer("Yes, count them", {"roles": ((first.header, "unused"), (flag.header, "work_type"))})
    roles.doubts.append(Doubt("flagged", flag.header, finding, "Are they failures?", "No, leave them out", (instead,)))


def _share(column: ColumnProfile, meaning: str) -> float:
    return column.share(lambda word: is_word(word, meaning))


def _may_judge(column: ColumnProfile) -> bool:
    if column.hint("plan_reference"):
        return not column.is_date
    is_finding = column.hint("yes_is_failure") and None not in yes_or_no(column.labels.names[:3])  # "Fault found"
    if column.is_date or column.is_clock or (column.hints("person", "remedy", "context") and not is_finding):
        return False
    if {"day", "night"} <= set(map(str.casefold, column.labels.names[:5])):  # shifts, under any name
        return False
    if "impact" in column.name.lower() and not column.is_flag:  # it says what a fault stops, not whether it was one
        return False
    if column.is_number:
        is_coded = column.is_whole and (column.hint("work_type") == 2 or column.hints("severity"))
        is_coded = is_coded and not column.hint("identifier")
        return column.is_flag or (is_coded and 1 < column.distinct <= 20)
    is_few = column.distinct <= _FEW_VALUES and (not column.is_prose or column.filled >= 3 * column.distinct)
    is_progress = _share(column, "progress") > 0.3 and column.hint("work_type") < 2
    return (is_few or column.hint("work_type") == 2) and not is_progress


def _is_telling(verdict: Verdict, column: ColumnProfile) -> bool:
    """Whether a column's verdict is to be applied without asking."""
    if verdict.is_flag:
        return verdict.other_share > 0 and verdict.share("failure") > 0
    if column.hint("work_type") == 2:
        return True
    names_things = column.hints("equipment", "site") or column.hint("group") == 2
    if column.hint("prose") or (names_things and not column.hints("work_type", "status", "mode")):
        return verdict.classes and verdict.other_share > 0 and verdict.share(None) < 0.3 and not column.hint("prose")
    if verdict.classes:
        is_cause = column.hints("mode", "message") and not column.hint("work_type")
        return verdict.other_share > 0 or (not is_cause and (verdict.share(None) > 0 or column.hint("work_type") > 0))
    is_free_text = column.distinct > max(column.filled / 2, 6)
    return _TELLING_SHARE <= verdict.other_share < 1 and not is_free_text


def _weigh_second(roles: Assignment, first: Verdict, other: Verdict, rows: np.ndarray, is_failure: np.ndarray) -> bool:
    """A second column says that some of the first one's failures are none. Returns whether it was heeded or doubted."""
    is_settled = first.is_flag or (first.rank >= 6 and "corrective" in first.senses)
    if is_settled and not other.classes:  # the cause of a corrective order may well be a missed inspection
        return False
    are_planned = np.array([work == "preventive" for work in other.known])[other.words.codes[rows]].mean() > 0.8
    if is_settled and are_planned and not first.is_flag:
        return False  # a repair that was planned still mends a failure
    finding = _split_finding(first, other, rows, is_failure)
    if other.is_flag and "task" in fold(other.header):  # a step of an order that has a row of its own
        roles.roles[other.header] = "work_type"
        return True
    question = "Are those rows failures?"
    if is_settled and not (other.rank >= 3 and other.share_of_sense("notice", "healthy") > 0 and not other.is_flag):
        both = Answer("No, leave them out", {"roles": ((first.header, "work_type"), (other.header, "work_type"))})
        roles.doubts.append(Doubt("second", other.header, f"{finding}.", question, "Yes, count them", (both,)))
        return True
    roles.roles[other.header] = "work_type"
    planned = np.isin(np.array(other.senses, object), ("preventive", "stoppage"))[other.words.codes[rows]]
    if other.classes or planned.all():
        roles.notes.append(f"{finding}, and were not counted.")
    else:
        alone = with_role("Yes, count them", other.header, "unused")
        finding += ", and were not counted."
        roles.doubts.append(Doubt("second", other.header, finding, question, "No, leave them out", (alone,)))
    return True


def _words_among(words: Labels, rows: np.ndarray) -> list[str]:
    counts = np.bincount(words.codes[rows], minlength=len(words.names))
    return [words.names[code] for code in np.argsort(-counts, kind="stable") if counts[code]]


def _doubt_every_row(roles: Assignment, verdicts: list[Verdict], candidates: dict[str, ColumnProfile]) -> None:
    """No column was clear enough to apply. Ask about the one that most suggests that some rows are no failures."""
    suspects = [(words, each.header) for each in verdicts if (words := _suspect_words(each, candidates, roles))]
    texts = [column for column in roles.free() if column.is_prose or column.hints("prose", "message")]
    suspects += [(words, column.name) for column in texts if (words := _routine_texts(column))]
    if not suspects:
        roles.notes.append("No column sets other work apart, so every ticket was read as a failure.")
        return
    words, name = suspects[0]
    column = next(column for column in roles.columns if column.name == name)
    finding = f"Every row was counted as a failure, but {quoted(name)} holds {name_words(words[:4])}."
    answers: tuple[Answer, ...]
    if column.is_prose or column.distinct > _FEW_VALUES:
        answers = (with_role("No, leave out routine work", name, "work_type"),)
    else:
        names = column.labels.with_blank().names
        splits = [(f"Only {quoted(word)}", {word}) for word in names] if len(names) <= 3 else []
        splits = splits or [(f"No, leave out {name_words(words[:4])}", set(names) - set(words[:4]))]
        answers = tuple(
            Answer(
                label,
                {
                    "roles": ((name, "work_type"),),
                    "work_types": tuple((word, "failure" if word in kept else "ignored") for word in names),
                },
            )
            for label, kept in splits
            if kept
        ) or (with_role("No, let me choose", name, "work_type"),)
    roles.doubts.append(Doubt("every row", name, finding, "Is every row a failure?", "Yes, all of them", answers))


def _suspect_words(verdict: Verdict, candidates: dict[str, ColumnProfile], roles: Assignment) -> list[str]:
    column, names, is_foreign = candidates[verdict.header], verdict.words.names, roles.is_foreign
    if len(names) == 1 and column.hint("work_type") and verdict.known == (None,):
        is_of_failures = any(each.hints("yes_is_failure", "mode", "message", "duration") for each in roles.columns)
        return [] if is_of_failures or is_word(names[0], "component") or roles.holder("component") else list(names)
    if len(names) < 2 or (
        column.hints("equipment", "site", "component") and not column.hints("yes_is_a_stop", "status")
    ):
        return []
    answers = [False if word == BLANK else answer for word, answer in zip(names, yes_or_no(names), strict=True)]
    if None not in answers:
        is_about_stops = column.hints("yes_is_a_stop", "yes_is_failure", "yes_is_planned", "status", "work_type")
        is_unread = not (column.hints("beside_the_point", "cost", "count", "identifier") or _dates_failures(roles))
        return list(names) if is_about_stops or is_foreign or is_unread else []
    is_of_a_portal = names_solar_equipment(roles.columns, roles.roles) and not column.hint("mode")
    others = [
        word
        for word, work, sense in zip(names, verdict.known, verdict.senses, strict=True)
        if not (is_of_a_portal and cell_patterns("alarms")["curtailment"].search(fold(word)))  # see logs/alarms.py
        if work not in (None, "failure") or sense == "doubtful" or (sense == "upkeep" and not column.hint("mode"))
    ]
    if others and verdict.other_share + verdict.share_of_sense("doubtful", "upkeep") >= _SPLITTING_SHARE:
        return others
    if column.is_number and column.hint("severity") and _dates_failures(roles):
        return []
    if column.hint("yes_is_failure") and column.hints("mode", "code") and verdict.blank_share > 0.3:
        return [BLANK]
    is_class = column.hints("work_type", "yes_is_planned", "unplanned") or (
        is_foreign and column.distinct <= 12 and not is_known(column.name)
    )
    unknown = [word for word, work in zip(names, verdict.known, strict=True) if work is None and word != BLANK]
    return unknown if is_class and column.distinct > 1 and verdict.share(None) - verdict.blank_share >= 0.3 else []


def _dates_failures(roles: Assignment) -> bool:
    """Whether a column such as "Failure date" says that each row is one."""
    return any(column.is_date and column.hint("yes_is_failure") for column in roles.columns)


def _routine_texts(column: ColumnProfile) -> list[str]:
    """Descriptions that open with words of routine work, if they are many."""
    counts, names = column.labels.counts()[:400], column.labels.names[:400]
    openings = (" ".join(re.split(r"[\s_]+", name)[:3]) for name in names)
    is_routine = [sense_of(opening) in ("preventive", "inspection", "stoppage") for opening in openings]
    if counts[is_routine].sum() < 0.15 * counts.sum() or counts[is_routine].sum() < 3:
        return []
    return [name for name, routine in zip(names, is_routine, strict=True) if routine][:2]
