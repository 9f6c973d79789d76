"""Each row's kind of work, as the rules set it. A row that no rule matches is a failure."""

import numpy as np

from reliadash.fleet.log import Work
from reliadash.formatting import counted, exact
from reliadash.names import label_key, quoted
from reliadash.reading.apply.columns import Columns
from reliadash.reading.apply.rules import NO_RULE
from reliadash.reading.parse.cells import Labels
from reliadash.reading.recipe.rules import ticks_of

WORK_NAMES: dict[Work, str] = {
    "failure": "Failure",
    "minor": "Minor repair",
    "preventive": "Preventive work that renews",
    "ignored": "Ignored",
    "end": "End of observation",
    "excluded": "Left out altogether",
    "start": "Start of observation",
}
FAILURE, MINOR, PREVENTIVE, IGNORED, END, EXCLUDED, START = range(len(WORK_NAMES))


def read_work(columns: Columns) -> np.ndarray:
    """Places in WORK_NAMES."""
    rules, first = columns.recipe.rules, columns.first_rules("work_type")
    work = np.zeros(len(columns), np.int8)
    if first is not None:
        outcomes = [list(WORK_NAMES).index(rule.to) if rule.set == "work_type" else FAILURE for rule in rules]  # type: ignore[arg-type]
        work = np.array([*outcomes, FAILURE], np.int8)[np.where(first == NO_RULE, len(rules), first)]
    if columns.has("count"):  # a log with a row for each day or shift also has rows on which nothing failed
        is_dated = columns.has("start")
        none = (columns.numbers("count") == 0) | (columns.is_blank("count") & is_dated)
        work[none & (work <= MINOR)] = IGNORED if is_dated else END
    return work


def with_minor_repairs(columns: Columns, work: np.ndarray, components: Labels, costs: np.ndarray) -> np.ndarray:
    """A failure under its component's limit of cost is minor, unless a rule on its own number says otherwise."""
    recipe = columns.recipe
    limits = {label_key(each.name): each.minor_below for each in recipe.components if each.minor_below}
    if not limits:
        return work
    below = np.array([limits.get(label_key(name), -np.inf) for name in components.names])
    is_minor = (work == FAILURE) & (costs < below[components.codes]) & columns.kept()
    if (first := columns.first_rules("work_type")) is not None:
        is_minor &= ~np.isin(
            first, [at for at, rule in enumerate(recipe.rules) if rule.column == recipe.heading("key")]
        )
    counts = np.bincount(components.codes[is_minor], minlength=len(below))
    for at in np.flatnonzero(below > 0):
        columns.notes.append(
            f"Counted as minor repairs: {counted(counts[at], 'failure')} of {quoted(components.names[at])} that cost "
            f"under {exact(below[at])}."
        )
    return np.where(is_minor, MINOR, work).astype(work.dtype)


def require_a_failure_word(columns: Columns) -> None:
    """Where no value of a work type is known to be a failure, those that have no tick must be asked about."""
    ruled = {rule.to for rule in columns.recipe.rules if rule.set == "work_type" and not rule.is_tick}
    for name in columns.recipe.headings("work_type") if not ruled & {"failure", "minor"} else ():
        if not {"failure", "minor"} & set(ticks_of(columns.recipe.rules, name, "work_type").values()):
            columns.require_ticks(name, "work_type", WORK_NAMES, "and none is known to be a failure")  # type: ignore[arg-type]


def exclude_ignored(columns: Columns, rows: np.ndarray, is_knock_on: np.ndarray) -> None:
    columns.exclusions.exclude(rows & is_knock_on, "The unit stopped with its site or its transformer.")
    if columns.has("count"):
        is_idle = ~(columns.numbers("count") > 0)
        columns.exclusions.exclude(rows & is_idle, f"{quoted(columns.name('count'))} counts no failure.")
    columns.exclude_by_rules("work_type", rows, ", which is not a failure")
