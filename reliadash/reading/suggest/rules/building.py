"""Rules for a set of rows, and the proposal that offers them."""

from typing import NamedTuple

import numpy as np

from reliadash.reading.apply.columns import Columns
from reliadash.reading.doubts import Subject
from reliadash.reading.recipe.rules import Rule, RuleField, join_values, rule_on_values

_MOST_SEPARATE_RULES = 200


class Proposal(NamedTuple):
    """Rules that share a reason. `finding` describes the rows, which are left as they are unless `is_applied`."""

    rules: tuple[Rule, ...]
    finding: str
    question: str
    label: str  # of the answer that accepts them
    is_applied: bool = False
    subject: Subject = "failures"


def rules_for_rows(
    columns: Columns,
    name: str,
    rows: np.ndarray,
    field: RuleField,
    to: str,
    reason: str,
    among: np.ndarray | bool = True,
) -> tuple[Rule, ...]:
    """Rules on the values that a column has in `rows`. Other rows `among` those that matter are made exceptions."""
    if not rows.any():  # first, since naming a million different ends takes seconds
        return ()
    words = columns.labels_in(name).with_blank()
    rule = rule_on_values(name, words.among(rows), field, to, reason)
    others = np.isin(words.codes, np.unique(words.codes[rows])) & ~rows & among
    if not others.any():
        return (rule,)
    roles = ("component", "unit", "asset", "start_time", "end", "key", "start")
    for other in (heading for role in roles for heading in columns.recipe.headings(role) if heading != name):
        marks = columns.labels_in(other).with_blank()
        if not np.isin(marks.codes[rows], np.unique(marks.codes[others])).any():
            return (rule.updated(unless_column=other, unless_value=join_values(marks.among(others))),)
    codes = np.unique(words.codes[rows])
    if not 1 < len(codes) <= _MOST_SEPARATE_RULES:
        return (rule,)
    parts = (
        rules_for_rows(columns, name, rows & (words.codes == code), field, to, reason, among & ~rows) for code in codes
    )
    return tuple(each for part in parts for each in part)
