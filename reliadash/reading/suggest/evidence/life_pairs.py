"""Evidence for the columns of a life table that make sense only in pairs, such as the bounds of an interval."""

from itertools import permutations

import numpy as np

from reliadash.reading.parse.units import unit_in_header
from reliadash.reading.recipe.shapes import Role
from reliadash.reading.suggest.evidence.life_columns import is_code, names_a_life, outcomes_in
from reliadash.reading.suggest.evidence.slots import (
    SURE,
    Sign,
    Slot,
    anything,
)
from reliadash.reading.suggest.profiles import ColumnProfile
from reliadash.reading.suggest.survey import Survey


def _pairs(s: Survey) -> dict[ColumnProfile, Role]:
    """The columns that make sense only together. They are found once, before any of them has its role."""
    if "pairs" not in s.memo:
        is_open = not s.holder("time") and not s.is_fixed("lower", "upper", "failures", "suspensions", "status")
        found = (is_open and _ages_at_failure(s)) or (not s.holder("time") and _bounds(s))
        s.memo["pairs"] = found or _counts_of_outcomes(s)
    return s.memo["pairs"]  # type: ignore[no-any-return]


def _ages_at_failure(s: Survey) -> dict[ColumnProfile, Role]:
    """One column has the age of each unit that failed, and another that of the rest, or every unit's present age."""
    if any((each.is_whole and each.hint("count")) or (each.is_number and each.hint("entry")) for each in s.columns):
        return {}
    for failed, other in permutations([each for each in s.free() if len(each.values) and names_a_life(each)][:6], 2):
        has_failed, has_other = np.isfinite(failed.numbers.values), np.isfinite(other.numbers.values)
        is_named = failed.hints("one_is_failed", "life") and not other.hints("one_is_failed", "lower")
        is_alike = unit_in_header(failed.name) == unit_in_header(other.name) and not has_failed.all()
        is_paired = (has_failed | has_other).mean() > 0.95 and (other.hint("so_far") or not has_other[has_failed].any())
        if is_named and is_alike and is_paired:
            return {failed: "failures", other: "suspensions"}
    return {}


def _bounds(s: Survey) -> dict[ColumnProfile, Role]:
    """One never exceeds the other, and their headings or values show an interval."""
    numeric = [each for each in s.free() if len(each.values) and not each.is_date and not each.hint("entry")]
    meanings, is_fixed = outcomes_in(s), s.is_fixed("lower", "upper")

    def merit(pair: tuple[ColumnProfile, ColumnProfile]) -> float:
        lower, upper = pair
        low, high = lower.numbers.values, upper.numbers.values
        is_finding = lower.hint("lower") == 2 and upper.hints("one_is_failed", "inspection") and not (low > high).any()
        is_named = is_fixed or bool(lower.hint("lower") and (upper.hint("upper") or is_finding))
        if lower is upper or (not is_named and any(map(_is_no_bound, pair))):
            return 0
        if (low > high).sum() > (0.3 if is_named else 0.05) * len(low) and not is_fixed:
            return 0
        is_wide = low < high
        is_said = meanings is not None and (meanings == "interval").any() and is_wide[meanings == "interval"].all()
        # An inspection that ends one unit's interval begins another's.
        is_chained = (
            is_wide.sum() >= 3 and np.isin(high[is_wide], low).mean() > 0.6 and np.isin(low[is_wide], high).mean() > 0.4
        )
        is_open = np.isnan(high).any() and np.isfinite(low).all() and (low == high).any() and is_wide.any()
        return float((lower.hint("lower") + upper.hint("upper") + 2) * is_named + 2 * is_said + is_chained + is_open)

    pairs = [(low, high) for low in s.holders("lower") or numeric for high in s.holders("upper") or numeric[:40]]
    if not (pairs := [pair for pair in pairs if merit(pair) > 0]):
        return {}
    lower, upper = max(pairs, key=merit)
    # In (start, stop, event) rows a suspension has two different times, which bounds on a failure never give it.
    may_be_entry = (
        meanings is not None and lower.hint("lower") < 2 and not is_fixed and not {"left", "interval"} & set(meanings)
    )
    if may_be_entry and ((meanings == "suspended") & (upper.numbers.values > lower.numbers.values)).any():
        return {lower: "entry", upper: "time"}
    return {lower: "lower", upper: "upper"}


def _is_no_bound(c: ColumnProfile) -> bool:
    is_count = c.hints("count", "failures", "suspensions", "inspected", "identifier", "group", "year")
    return is_count or (c.hint("status") > 0 and is_code(c)) or c.is_flag or c.is_row_number or not c.is_number


def _counts_of_outcomes(s: Survey) -> dict[ColumnProfile, Role]:
    failures, suspensions = (
        next((each for each in s.candidates(role) if each.is_number and each.hint(role)), None)
        for role in ("failures", "suspensions")
    )
    has_count = any(each.is_whole and each.hint("count") for each in s.free())
    if failures and suspensions and not (failures.is_flag and suspensions.is_flag and has_count):
        return {failures: "failures", suspensions: "suspensions"}
    if failures:
        is_count = failures.is_whole and not failures.is_flag and not names_a_life(failures)
        return {failures: "failures"} if is_count and any(map(names_a_life, s.columns)) else {}
    for c in s.free() if len(s.columns) == 2 else ():
        is_named = c.hints("at_risk", "suspensions", "one_is_suspended") and not names_a_life(c)
        if is_named and c.is_whole and c.distinct > 2 and (np.diff(c.values) <= 0).all():
            return {c: "suspensions"}
    return {}


def _paired(role: Role) -> Slot:
    sign = Sign(SURE, "it pairs with another column", lambda c, s: _pairs(s).get(c) == role)
    return Slot(role, f"the {role}", anything, (sign,))


PAIRED = tuple(map(_paired, ("lower", "upper", "failures", "suspensions", "entry", "time")))  # type: ignore[arg-type]
