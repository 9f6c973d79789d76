"""Which columns of a log hold its costs, and the number of failures on a row."""

import re

import numpy as np

from reliadash.names import name_words, quoted
from reliadash.reading.doubts import Doubt, with_role
from reliadash.reading.parse.numbers import CURRENCY
from reliadash.reading.parse.units import fold, unit_in_header
from reliadash.reading.roles.profiles import Assignment, ColumnProfile
from reliadash.units import HOURS_IN

_PLAIN, _LOOSE = 2, 1  # tiers of the hint "cost"


def assign_cost(roles: Assignment) -> None:
    """The total where there is one, and otherwise the parts that make it up, such as labour and materials."""
    if roles.is_fixed("cost"):
        return
    costs = [column for column in roles.free() if _cost_score(column, roles) > 0]
    mixed = next(
        (each for each in roles.free() if each.hint("currency") and each.distinct > 1 and not each.is_number), None
    )
    if costs and mixed:
        finding = f"{quoted(mixed.name)} holds {name_words(mixed.labels.names)}, so the costs were not added up."
        other = with_role(f"No, {quoted(costs[0].name)} is in one currency", costs[0].name, "cost")
        roles.doubts.append(Doubt("currencies", mixed.name, finding, "Go on without costs?", "Yes", (other,), "costs"))
        return
    actual = [column for column in costs if not _is_planned(column)]
    parts = [column for column in actual if column.hint("cost_part")]
    if parts:  # beside "Parts cost", "Crane cost" is one more part
        parts = [
            each for each in actual if each in parts or (each.hint("cost") == _PLAIN and not each.hint("whole_cost"))
        ]
    # Of three parts, one may by chance be the sum of the other two.
    totals = [column for column in actual if column not in parts or len(parts) > 3]
    total = next((column for column in totals if _is_sum(column, parts) or _is_sum(column, actual)), None)
    whole = [column for column in actual if column not in parts and column.hint("cost") > _LOOSE]
    if total is None and not whole and len(parts) > 1:
        roles.roles |= dict.fromkeys((column.name for column in parts), "cost")
        roles.notes.append(f"The cost is the sum of {name_words([column.name for column in parts])}.")
    elif cost := total or max(whole or costs, key=lambda column: _cost_score(column, roles), default=None):
        roles.roles[cost.name] = "cost"
        if _is_planned(cost):
            finding = f"The costs were taken from {quoted(cost.name)}, which may be a plan and not what was spent."
            other = with_role("No, leave costs out", cost.name, "unused")
            roles.doubts.append(Doubt("planned cost", cost.name, finding, "Use it?", "Yes", (other,), "costs"))


def currency_of(column: ColumnProfile) -> str | None:
    """That which a column of costs names, in its heading or its cells."""
    mark = re.search(rf"(?<![A-Za-z]){CURRENCY}(?![A-Za-z])", " ".join((column.name, *column.labels.names[:1])))
    return mark[0] if mark else None


def _is_planned(column: ColumnProfile) -> bool:
    return column.hint("bookkeeping") > 0 and "invoice" not in column.name.lower()


def _is_money_by_its_form(column: ColumnProfile, roles: Assignment) -> bool:
    """A bare "Parts" or "Total" is money if it has a currency, and so is a total of parts and labour."""
    is_total = fold(column.name) == "total"
    if not column.is_number or not (is_total or column.hint("cost_part")):
        return False
    parts = [each for each in roles.free() if each.is_number and each.hint("cost_part") and not each.hint("time")]
    return bool(currency_of(column)) or (is_total and _is_sum(column, parts))


def _cost_score(column: ColumnProfile, roles: Assignment) -> float:
    named = column.hint("cost") or _PLAIN * _is_money_by_its_form(column, roles)
    if not named or not column.is_number or column.hint("not_a_cost") or not column.values.any():
        return 0
    if named == _LOOSE and column.filled > 5:
        # A price or a tariff is the same on all of an asset's tickets, or is a few cents. A cost is neither.
        asset = roles.holder("asset")
        is_fixed = column.distinct == 1 or (asset and asset.filled > 2 * asset.distinct and column.follows_from(asset))
        if is_fixed or np.abs(column.values).max() < 2:
            return 0
    return (named + column.hint("actual") / 2 + (column.values != 0).sum() / len(column.sample) / 2) / (
        1 + 3 * _is_planned(column)
    )


def _is_sum(column: ColumnProfile, parts: list[ColumnProfile]) -> bool:
    addends = [np.nan_to_num(part.numbers.values) for part in parts if part is not column]
    return len(addends) > 1 and np.isclose(column.numbers.values, sum(addends), rtol=0.01).mean() > 0.9


def assign_count(roles: Assignment) -> None:
    """In a dated log, a bare "Quantity" is as often of spare parts, so only a count that says of what is taken."""

    def is_count(column: ColumnProfile) -> bool:
        if not column.is_whole or column.is_row_number or (column.values < 0).any() or column.values.max() < 2:
            return False
        return bool(column.hint("tally") or (roles.holder("age") and column.hint("count")))

    count = roles.give("count", is_count)
    if count is None or count.name in roles.fixed or roles.holder("age"):
        return
    asset = roles.holder("asset")
    if asset and _never_falls(count, asset):  # a running total
        del roles.roles[count.name]
    elif (count.values == 0).any() or any(map(_is_operating_time, roles.free())):  # a row for each period
        roles.notes.append(f"Each row was counted as the number of failures in {quoted(count.name)}.")
    else:
        del roles.roles[count.name]
        finding = f"Each row was counted as one failure, whatever {quoted(count.name)} says."
        question = "Is it the number of failures that the row stands for?"
        other = with_role("Yes, count them all", count.name, "count")
        roles.doubts.append(Doubt("tally", count.name, finding, question, "No, a row is one failure", (other,)))


def _is_operating_time(column: ColumnProfile) -> bool:
    return column.is_number and column.hint("operating_time") > 0 and unit_in_header(column.name) in HOURS_IN


def _never_falls(count: ColumnProfile, asset: ColumnProfile) -> bool:
    order = np.argsort(asset.labels.codes, kind="stable")
    steps = np.diff(count.numbers.values[order])[np.diff(asset.labels.codes[order]) == 0]
    return len(steps) > 5 and not (steps < 0).any()
