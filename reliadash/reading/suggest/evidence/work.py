"""Evidence for the columns that tell which rows are failures."""

from typing import Any

import numpy as np

from reliadash.cache import remembered
from reliadash.names import name_words, quoted
from reliadash.reading.doubts import Answer
from reliadash.reading.parse.cells import BLANK
from reliadash.reading.parse.units import fold
from reliadash.reading.suggest.devices import names_solar_equipment
from reliadash.reading.suggest.evidence.life_columns import status_score
from reliadash.reading.suggest.evidence.slots import ADVISED, ASKED, NEVER, OFFERED, SURE, Limit, Sign, Slot
from reliadash.reading.suggest.profiles import ColumnProfile
from reliadash.reading.suggest.shapes.lives import closing_word
from reliadash.reading.suggest.survey import Survey, per_survey
from reliadash.reading.suggest.verdicts import Verdict, verdict_of
from reliadash.reading.suggest.vocabulary import cell_patterns, is_known, is_word
from reliadash.reading.suggest.words import yes_or_no

_FEW_VALUES = 120
_TELLING_SHARE = 0.03  # of the rows: a stray "Inspection" among the causes does not make a work type of them
_SPLITTING_SHARE = 0.1


@remembered
def _verdict(c: ColumnProfile, is_dated: bool = True) -> Verdict:
    return verdict_of(c.name, c.labels, is_dated)


@per_survey
def failure_rows(s: Survey) -> np.ndarray:
    """The sampled rows that are failures, going by the work types found so far. All of them, if none is."""
    verdicts = sorted((_verdict(each, s.is_dated) for each in s.holders("work_type")), key=lambda each: -each.rank)
    rows = np.ones(len(s.columns[0].sample), bool)
    for verdict in verdicts:
        rows = rows & verdict.failures(verdict is verdicts[0])
    return rows if rows.any() else ~rows


def _has_few_words(c: ColumnProfile, s: Survey) -> bool:
    if c.hint("plan_reference"):
        return not c.is_date
    if c.is_date or c.is_clock or {"day", "night"} <= set(map(str.casefold, c.labels.names[:5])):  # shifts
        return False
    if "impact" in c.name.lower() and not c.is_flag:  # it says what a fault stops, not whether it was one
        return False
    if c.is_number:
        is_coded = c.is_whole and (c.hint("work_type") == 2 or c.hint("severity")) and not c.hint("identifier")
        return c.is_flag or bool(is_coded and 1 < c.distinct <= 20)
    is_few = c.distinct <= _FEW_VALUES and (not c.is_prose or c.filled >= 3 * c.distinct)
    return c.hint("work_type") == 2 or (is_few and c.share_saying("progress") <= 0.3)


def _is_about_something_else(c: ColumnProfile) -> bool:
    is_finding = c.hint("yes_is_failure") and None not in yes_or_no(c.labels.names[:3])  # "Fault found"
    return c.hints("person", "remedy", "context") and not (is_finding or c.hint("plan_reference"))


def _sets_breakdowns_apart(c: ColumnProfile) -> bool:
    """Under any heading, such as "Priority" or "Source", breakdowns set against planned work tell the work."""
    verdict = _verdict(c)
    has_breakdowns = "unplanned" in verdict.senses or any(is_word(word, "breakdown") for word in verdict.words.names)
    return c.distinct <= 12 and has_breakdowns and verdict.share_of_sense("preventive", "notice") >= _SPLITTING_SHARE


def _tells_the_work(c: ColumnProfile, s: Survey) -> bool:
    verdict = _verdict(c, s.is_dated)
    if (state := s.holder("state")) and (verdict.rank <= 1 or c.follows_from(state)):
        return False  # its own words already set the running rows apart
    if _is_about_something_else(c):
        return not state and _sets_breakdowns_apart(c) and verdict.share(None) < 0.1 and not c.hint("remedy")
    if verdict.is_flag:
        return verdict.other_share > 0 and verdict.share("failure") > 0
    if c.hint("work_type") == 2:
        return True
    names_things = c.hints("equipment", "site") or c.hint("group") == 2
    if c.hint("prose") or (names_things and not c.hints("work_type", "status", "mode")):
        return verdict.classes and verdict.other_share > 0 and verdict.share(None) < 0.3 and not c.hint("prose")
    if verdict.classes:
        is_cause = c.hints("mode", "message") and not c.hint("work_type")
        return verdict.other_share > 0 or (not is_cause and (verdict.share(None) > 0 or c.hint("work_type") > 0))
    return _TELLING_SHARE <= verdict.other_share < 1 and c.distinct <= max(c.filled / 2, 6)


def _has_one_known_word(c: ColumnProfile, s: Survey) -> bool:
    verdict = _verdict(c, s.is_dated)
    is_named = c.hints("work_type", "mode", "message", "status", "yes_is_a_stop", "yes_is_planned") or verdict.is_flag
    return s.is_dated and not is_named and sum(each is not None for each in verdict.known) == 1 < c.distinct - 1


def _suspect_words(c: ColumnProfile, s: Survey) -> list[str]:
    """The words that suggest that some rows are not failures, in a column that is too unclear to apply."""
    verdict, names = _verdict(c, s.is_dated), _verdict(c, s.is_dated).words.names
    dates_failures = any(each.is_date and each.hint("yes_is_failure") for each in s.columns)
    if s.holder("state") or (
        _is_about_something_else(c)
        and not (_sets_breakdowns_apart(c) or (c.hint("person") and _is_well_known(verdict)))
    ):
        return []
    if len(names) == 1 and c.hint("work_type") and verdict.known == (None,):
        is_of_failures = any(each.hints("yes_is_failure", "mode", "message", "duration") for each in s.columns)
        return [] if is_of_failures or is_word(names[0], "component") or s.holder("component") else list(names)
    if len(names) < 2 or (c.hints("equipment", "site", "component") and not c.hints("yes_is_a_stop", "status")):
        return []
    if None not in (False if word == BLANK else answer for word, answer in zip(names, yes_or_no(names), strict=True)):
        is_about_stops = c.hints("yes_is_a_stop", "yes_is_failure", "yes_is_planned", "status", "work_type")
        is_unread = not (c.hints("beside_the_point", "cost", "count", "identifier", "other_impact") or dates_failures)
        return list(names) if is_about_stops or s.is_foreign or is_unread else []
    is_of_a_portal = names_solar_equipment(s.columns, s.roles) and not c.hint("mode")  # which has its own rules
    others = [
        word
        for word, work, sense in zip(names, verdict.known, verdict.senses, strict=True)
        if not (is_of_a_portal and cell_patterns("alarms")["curtailment"].search(fold(word)))
        if not (sense == "doubtful" and c.hint("party"))  # there, "Operator" is who pays
        if work not in (None, "failure") or sense == "doubtful" or (sense == "upkeep" and not c.hint("mode"))
    ]
    if others and verdict.other_share + verdict.share_of_sense("doubtful", "upkeep") >= _SPLITTING_SHARE:
        return others
    if c.is_number and c.hint("severity") and dates_failures:
        return []
    if c.hint("yes_is_failure") and c.hints("mode", "code") and verdict.blank_share > 0.3:
        return [BLANK]
    is_class = c.hints("work_type", "yes_is_planned", "unplanned") or (
        s.is_foreign and c.distinct <= 12 and not is_known(c.name)
    )
    unknown = [word for word, work in zip(names, verdict.known, strict=True) if work is None and word != BLANK]
    return unknown if is_class and c.distinct > 1 and verdict.share(None) - verdict.blank_share >= 0.3 else []


def _is_well_known(verdict: Verdict) -> bool:
    """Whether it sets kinds of failure, such as "Mechanical", against other known words, such as "Operational"."""
    return verdict.share_of_sense("kind", "fault") > 0.2 and sum(map(bool, verdict.senses)) >= 0.8 * len(verdict.senses)


def _with_ticks(c: ColumnProfile | None, s: Survey) -> dict[str, Any]:
    """An offered column comes with its suspect words ticked off, unless they are all that it has."""
    if c is None or _tells_the_work(c, s):
        return {}
    names, suspects = _verdict(c, s.is_dated).words.names, _suspect_words(c, s)
    ticks = ((f"{c.name}: {word}", "ignored" if word in suspects else "failure") for word in names)
    return {"work_types": tuple(ticks)} if len(suspects) < len(names) else {}


def _offers(c: ColumnProfile, s: Survey) -> list[Answer]:
    names, suspects = _verdict(c, s.is_dated).words.names, _suspect_words(c, s)
    splits = {f"Yes, without {name_words(suspects[:3])}": set(names) - set(suspects)} if suspects else {}
    if len(names) <= 3 and suspects and not set(names) - set(suspects):
        splits = {f"Only {quoted(word)} is a failure": {word} for word in names}
    return [
        Answer(
            label,
            {"work_types": tuple((f"{c.name}: {word}", "failure" if word in kept else "ignored") for word in names)},
        )
        for label, kept in splits.items()
        if kept and not _tells_the_work(c, s)
    ]


def _ruled_out(c: ColumnProfile, s: Survey) -> np.ndarray:
    """The first work type's failures that this column says are none."""
    return failure_rows(s) & ~_verdict(c).failures(is_first=False)


def _first(s: Survey) -> Verdict:
    return _verdict(s.holders("work_type")[0])


def _is_settled(c: ColumnProfile, s: Survey) -> bool:
    """Whether the first column names the failures outright. A step of an order that has its own row is never one."""
    is_task = _verdict(c).is_flag and "task" in fold(c.name)
    return (_first(s).is_flag or (_first(s).rank >= 6 and "corrective" in _first(s).senses)) and not is_task


def _share_of_senses(c: ColumnProfile, s: Survey, *senses: str) -> float:
    verdict = _verdict(c)
    return float(np.isin(np.array(verdict.senses, object), senses)[verdict.words.codes[_ruled_out(c, s)]].mean())


def _classes_otherwise(rival: ColumnProfile, held: ColumnProfile, s: Survey) -> bool:
    """Whether a flag marks many more failures, or another class of breakdowns leaves out many."""
    other, is_failure = _verdict(rival), _verdict(held).failures()
    if not s.is_dated or not is_failure.any() or held.distinct == 1:
        return False
    unclassed = (is_failure & ~other.failures() & (rival.labels.codes >= 0)).sum() / is_failure.sum()
    is_flagged = other.is_flag and (other.failures() & ~is_failure).sum() >= _SPLITTING_SHARE * is_failure.sum()
    return bool(is_flagged or ("corrective" in other.senses and _verdict(held).rank < 6 and 0.3 <= unclassed < 1))


ORDER_STATUS = Slot(
    "order_status",
    "the status of each order",
    lambda c, s: (
        c.hint("status") == 2 and not c.hint("claim") and c.distinct <= 50
    ),  # a rejected claim followed a failure
    (
        Sign(
            1, "some orders are cancelled", lambda c, s: c.share_saying("cancelled") and 3 + c.share_saying("cancelled")
        ),
        Sign(
            SURE,
            "some orders are open",
            lambda c, s: c.share_saying("open") > 0 and c.share_saying("progress") > 0.3 and not _verdict(c).classes,
        ),
    ),
)


def _closes_each_record(c: ColumnProfile, s: Survey) -> bool:
    """A column of noughts and ones, such as Minitab's Retirement."""
    age, asset = s.holder("age"), s.holder("asset")
    if not (c.is_flag and age and asset and asset.repeats):
        return False
    return closing_word(age.numbers.values, asset.labels.with_blank().codes, c.labels.codes, c.is_sampled) is not None


WORK_TYPE = Slot(
    "work_type",
    "the work type",
    lambda c, s: _has_few_words(c, s) or (not s.is_dated and (status_score(c) or _closes_each_record(c, s))),
    (
        Sign(
            1,
            "its words are kinds of work",
            lambda c, s: (
                _tells_the_work(c, s)
                * (SURE + 0.04 + _verdict(c, s.is_dated).rank / 100 - 0.04 * _is_about_something_else(c))
            ),
        ),
        Sign(
            OFFERED,
            "some of its words may not be failures",
            lambda c, s: not _tells_the_work(c, s) and bool(_suspect_words(c, s)),
        ),
        Sign(
            ADVISED - OFFERED,
            "its words are kinds of stop",
            lambda c, s: (
                not _tells_the_work(c, s)
                and _is_well_known(_verdict(c))
                and _is_about_something_else(c)
                and bool(_suspect_words(c, s))
            ),
        ),
        Sign(
            1,
            "it tells repairs from the end of a record",
            lambda c, s: not s.is_dated and status_score(c) and SURE + status_score(c),
        ),
        Sign(SURE, "it marks each asset’s last row", lambda c, s: not s.is_dated and _closes_each_record(c, s)),
        Sign(
            9,
            "its heading says so",
            lambda c, s: not (s.is_dated or c.is_number) and c.distinct < 20 and c.hint("work_type"),
        ),
        Limit(OFFERED, "only one of its words is known", _has_one_known_word),
    ),
    differs=_classes_otherwise,
    also=_with_ticks,
    offers=_offers,
)
SECOND_WORK_TYPE = Slot(
    "work_type",
    "a second work type",
    lambda c, s: s.is_dated and _has_few_words(c, s) and (_splits_further(c, s) or _is_left_to_it(c, s)),
    (
        Sign(
            1,
            "it says that many of them are not",
            lambda c, s: _splits_further(c, s) * (SURE + 0.04 + _verdict(c).rank / 100),
        ),
        Sign(
            1,
            "some of its words may not be failures",
            lambda c, s: not _splits_further(c, s) and (ADVISED if _is_well_known(_verdict(c)) else OFFERED),
        ),
        # The cause of a corrective order may well be a missed inspection, and a planned repair still mends a failure.
        Limit(
            NEVER,
            "it holds causes",
            lambda c, s: _splits_further(c, s) and _is_settled(c, s) and not _verdict(c).classes,
        ),
        Limit(
            NEVER,
            "it tells how repairs were planned",
            lambda c, s: (
                _splits_further(c, s)
                and _is_settled(c, s)
                and not _first(s).is_flag
                and _share_of_senses(c, s, "preventive") > 0.8
            ),
        ),
        Limit(
            OFFERED,
            "it contradicts a column that names the failures outright",
            lambda c, s: (
                _splits_further(c, s)
                and _is_settled(c, s)
                and (_verdict(c).rank < 3 or _verdict(c).is_flag or not _verdict(c).share_of_sense("notice", "healthy"))
            ),
        ),
        Limit(OFFERED, "only one of its words is known", _has_one_known_word),
        Limit(
            ASKED,
            "the rows that it leaves out may be failures",
            lambda c, s: not _verdict(c).classes and _share_of_senses(c, s, "preventive", "stoppage") < 1,
        ),
    ),
    adds=True,
    also=_with_ticks,
    offers=_offers,
)


def _splits_further(c: ColumnProfile, s: Survey) -> bool:
    is_telling = _first(s).failures().any() and not _is_about_something_else(c) and _tells_the_work(c, s)
    return bool(is_telling and _SPLITTING_SHARE <= _ruled_out(c, s).sum() / failure_rows(s).sum() < 1)


def _is_left_to_it(c: ColumnProfile, s: Survey) -> bool:
    """A work type that is mostly blank, or says only "Alarm", sets nothing apart."""
    first = _first(s)
    is_silent = first.blank_share > 0.5 or (
        len(first.words.names) == 1 and not is_word(first.words.names[0], "breakdown")
    )
    return is_silent and bool(_suspect_words(c, s))
