"""Evidence for the columns of a life table, and of a table of reliability against time."""

import re

import numpy as np

from reliadash.reading.parse.units import unit_in_header, unit_named
from reliadash.reading.suggest.evidence.life_columns import (
    falls_from_one,
    is_category,
    is_code,
    names_a_life,
    outcomes_in,
    status_score,
)
from reliadash.reading.suggest.evidence.slots import (
    ASKED,
    OFFERED,
    SURE,
    Limit,
    Sign,
    Slot,
    is_date,
    is_number,
    named,
)
from reliadash.reading.suggest.profiles import ColumnProfile
from reliadash.reading.suggest.survey import Survey

_STRESS = re.compile(r"-?[\d.,]+ ?(°? ?[CF]|K|[km]?[VA]|[kMG]Pa|% ?RH)")
_DESCRIBING = ("group", "site", "equipment", "component", "identifier", "measurement", "context")
_ALONE = Survey([], "lives")


def time_score(c: ColumnProfile) -> float:
    return TIME.weigh(c, _ALONE, with_limits=False).weight


def _has_chained_intervals(s: Survey) -> bool:
    lower, upper = s.holder("lower"), s.holder("upper")
    return bool(
        lower
        and upper
        and len(upper.values) >= 3
        and not upper.repeats
        and np.isin(upper.values, lower.values).mean() >= 0.6
    )


def _could_count_units(c: ColumnProfile, s: Survey) -> bool:
    """Counts are small whole numbers beside times that are each listed once."""
    time = s.holder("time") or s.holder("lower")
    if (
        not time
        or s.holder("failures")
        or names_a_life(c)
        or c.hints("year", "month", "day", "code", "equipment", "site")
    ):
        return False
    outcomes = [each.labels.codes for role in ("time", "lower", "upper", "status", "mode") for each in s.holders(role)]
    is_listed_once = len(np.unique(np.column_stack(outcomes), axis=0)) >= 0.9 * len(c.sample)
    is_an_order = not c.repeats and np.ptp(c.values) < 1.5 * c.filled
    is_balanced = c.repeats and np.ptp(c.labels.counts()) <= 1 and c.filled >= 3 * c.distinct  # as a test's levels are
    return bool(
        is_listed_once
        and (c.values.min() <= 3 or _counts_survivors(c, s))
        and c.values.max() > 1
        and not (is_an_order or is_balanced)
    )


def _counts_survivors(c: ColumnProfile, s: Survey) -> bool:
    """Units fail one or a few at a time, and are suspended many at once."""
    upper, meanings = s.holder("upper"), outcomes_in(s)
    alive = np.isnan(upper.numbers.values) if upper and meanings is None else np.asarray(meanings == "suspended")
    if not alive.any() or alive.all():
        return False
    usual = np.nanmedian(c.numbers.values[~alive])
    return bool(
        np.nanmax(c.numbers.values[alive]) >= 5 * max(usual, 1) and np.nanmean(c.numbers.values[alive]) > 3 * usual
    )


def _precedes_the_times(c: ColumnProfile, s: Survey) -> bool:
    time = s.holder("time") or s.holder("lower")
    is_named = c.hint("beginning") or (c.hint("time") and len(c.name) <= 2)
    if not time or not is_named or c.distinct <= 3 or c.is_row_number or c.values.min() < 0:
        return False
    return not (c.numbers.values > time.numbers.values)[time.numbers.values > 0].any()


def _might_be_a_status(c: ColumnProfile, s: Survey) -> bool:
    is_described = (
        c.hints(*_DESCRIBING) or all(map(_STRESS.fullmatch, c.labels.names[:5])) or c.name in ("Level", "Sample")
    )
    is_coded = not c.is_number or (c.is_whole and np.abs(c.values).max() <= 3)
    has_no_plus = (time := s.holder("time")) and not time.numbers.of_form("at_least").any()
    return bool(
        2 <= c.distinct + (c.filled < len(c.sample)) <= 4
        and c.repeats
        and is_coded
        and has_no_plus
        and not (is_described or c.is_date)
    )


def _named_as_a_life(c: ColumnProfile, s: Survey) -> float:
    named = (c.hint("time") or 2 * c.hint("life")) + 1.5 * bool(unit_in_header(c.name) or c.numbers.usual_unit())
    return min(named, 0.5 + 0.25 * ("strength" in c.name.lower())) if c.hint("load") else named


TIME = Slot(
    "time",
    "the life of each unit",
    lambda c, s: (
        c.is_number
        and not s.holder("lower")
        and (names_a_life(c) and not names_a_life(s.holders("failures")[0]) if s.holder("failures") else True)
    ),
    (
        Sign(1, "it holds numbers", lambda c, s: 2.5 + c.distinct / c.filled / 16),
        Sign(0.75, "its heading says so", _named_as_a_life),
        Sign(0.4, "it is headed by a unit", lambda c, s: unit_named(c.name) is not None and len(c.name) > 2),
        Sign(
            -0.25,
            "its heading is of something else",
            lambda c, s: c.hints("identifier", "ticket", "equipment", "count", "cost", "group"),
        ),
        Sign(-0.25, "it holds codes", lambda c, s: c.is_row_number + is_code(c) + (c.values < 0).any() / 2),
        Sign(-1.25, "it holds calendar years", lambda c, s: c.is_whole and (np.abs(c.values - 2000) < 60).all()),
        Sign(
            -1,
            "it is a time down",
            lambda c, s: c.hints("duration", "effort") and c.hint("duration") != 1 and not c.hint("life"),
        ),
        Sign(
            -0.9,
            "it has a few levels, as a test’s stress has",
            lambda c, s: c.distinct <= min(c.filled / 4, 10) and c.filled >= 20 and not c.hint("life"),
        ),
        # A time that is known only for some units, such as the mileage of those that failed, would drop the rest.
        Sign(-1, "it is often blank", lambda c, s: (share := len(c.values) / len(c.sample)) < 0.9 and 3.2 - 3 * share),
        Limit(
            ASKED,
            "its heading does not name a life",
            lambda c, s: (
                s.shape == "lives"
                and len(s.columns) > 1 + bool(s.holder("count"))
                and not any(map(s.holder, ("status", "failures", "suspensions")))
                and (
                    (c.hint("duration") > 1 and not c.hint("life"))
                    or not (names_a_life(c) or c.name.startswith("Column "))
                )
            ),
        ),
        Sign(
            1,
            "no other column holds numbers",
            lambda c, s: s is not _ALONE and sum(each.is_number for each in s.candidates("time")) == 1,
        ),
    ),
    is_required=True,
    differs=lambda rival, held, s: True,
)
ENTRY = Slot(
    "entry",
    "the age at which each unit came under watch",
    lambda c, s: c.is_number and c.hint("entry"),
    (
        named("entry"),
        Sign(1, "it is a time", lambda c, s: names_a_life(c)),
        Limit(OFFERED, "it holds a code", lambda c, s: c.hints("code", "kind_of") and is_code(c)),
    ),
)
LATE_ENTRY = Slot("entry", ENTRY.noun, is_number, (Sign(OFFERED, "it never exceeds the life", _precedes_the_times),))
MODE = Slot(
    "mode",
    "the failure mode",
    lambda c, s: is_category(c) or (c.hint("mode") > 1 and not (c.is_number or c.is_date or c.is_prose)),
    (named("mode", per_tier=1),),
)
STATUS = Slot(
    "status",
    "the status",
    lambda c, s: not s.holder("suspensions") and status_score(c),
    (Sign(1, "its words are outcomes", lambda c, s: SURE + status_score(c)),),
    differs=lambda rival, held, s: (
        status_score(rival) >= 3 and not rival.hint("entry") and not held.follows_from(rival)
    ),
)
UNNAMED_STATUS = Slot(
    "status",
    "the status, and every row was read as a failure",
    lambda c, s: not any(map(s.holder, ("mode", "lower", "failures", "suspensions"))),
    (
        # With the role, the reader asks what 0 and 1 mean.
        Sign(SURE, "it holds noughts and ones", lambda c, s: c.is_flag and not c.hint("group") and c.repeats),
        Sign(1, "it has few values", lambda c, s: _might_be_a_status(c, s) * (OFFERED - c.share_saying("side") / 10)),
    ),
)
NAMED_COUNT = Slot(
    "count",
    "the number of units on each row",
    lambda c, s: c.is_whole and not c.is_row_number,
    (named("count", per_tier=1),),
)
COUNT = Slot(
    "count",
    NAMED_COUNT.noun,
    lambda c, s: (
        c.is_whole
        and not c.is_row_number
        and c.values.min() >= 0
        and (c.hint("failures") or not c.hints("measurement", "at_risk", "status"))
        and (c.hint("failures") or not c.hint("identifier") or _has_chained_intervals(s))
        and (not c.hint("group") or _counts_survivors(c, s))
    ),
    (
        Sign(
            ASKED, "each interval has one row", lambda c, s: _has_chained_intervals(s) * (1 + s.columns.index(c) / 1000)
        ),
        Sign(1, "it counts failures", lambda c, s: _has_chained_intervals(s) and c.hint("failures")),
        Sign(
            OFFERED,
            "it holds small whole numbers",
            lambda c, s: not _has_chained_intervals(s) and _could_count_units(c, s),
        ),
        Sign(
            ASKED - OFFERED,
            "it is small for the failures and large for the survivors",
            lambda c, s: not _has_chained_intervals(s) and _could_count_units(c, s) and _counts_survivors(c, s),
        ),
    ),
)
TIME_UNIT = Slot(
    "duration_unit",
    "the unit of each time",
    lambda c, s: s.holder("time") and not c.is_number and c.share(unit_named) == 1,
    (named("duration_unit"),),
)
GROUP = Slot(
    "group",
    "the group",
    lambda c, s: (
        is_category(c)
        and 1 < c.distinct <= c.filled / 2
        and not c.is_prose
        and (c.hints("group", "component") or not c.is_number)
    ),
    (Sign(1, "it has a few names", lambda c, s: SURE + c.hint("group") + c.hint("component") + (not c.is_number) / 2),),
)
DATES = (
    Slot(
        "installed",
        "the date of fitting",
        lambda c, s: c.is_date and (c.hint("commissioned") or sum(each.is_date for each in s.columns) > 1),
        (
            Sign(1, "it has the earliest dates", lambda c, s: 3 - np.nanmean(c.moments) / 1e10),
            Sign(9, "its heading says so", lambda c, s: c.hint("commissioned")),
        ),
    ),
    Slot("last_seen", "the date last seen", is_date, (named("last_seen"),)),
    Slot(
        "removed",
        "the date of failure",
        lambda c, s: c.is_date and s.holder("installed"),
        (Sign(1, "it holds dates", lambda c, s: 9 + c.hint("start") - 5 * c.hint("bookkeeping")),),
    ),
)
RELIABILITY = Slot(
    "reliability",
    "the reliability",
    is_number,
    (named("reliability", 4), Sign(SURE, "it falls from 1", lambda c, s: falls_from_one(c))),
)
