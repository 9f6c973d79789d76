"""What could make the lives of a life table wrong."""

import re

import numpy as np

from reliadash.formatting import counted
from reliadash.names import quoted
from reliadash.reading.apply.columns import Columns
from reliadash.reading.apply.lives.table import LifeTable
from reliadash.reading.doubts import Answer, Doubt, with_role
from reliadash.reading.parse.units import fold
from reliadash.reading.suggest.evidence.growth import could_be_growth_test, is_growth_test, speaks_of_a_test
from reliadash.reading.suggest.evidence.life_columns import names_a_life
from reliadash.reading.suggest.profiles import ColumnProfile, profile_of, profiles
from reliadash.reading.suggest.shapes.layouts import names_a_level
from reliadash.reading.suggest.survey import Survey

_STILL_WORKING = re.compile(r"(?i)still (running|working|in service)|not? fail|suspended|run.?out|surviv")


def check_lives(columns: Columns, lives: LifeTable) -> None:
    if columns.recipe.shape == "lives" and np.isfinite(lives.upper).all():
        _doubt_dates(columns)
    if columns.has("failures", "suspensions") or columns.recipe.shape not in ("lives", "fittings"):
        return
    _doubt_lost_status(columns)
    if np.isfinite(lives.upper).all():
        _doubt_claims_alone(columns)
        if columns.has("time") and not columns.has("status", "mode"):
            _doubt_all_failed(columns, lives.upper)


def _doubt_dates(columns: Columns) -> None:
    """Dated failures of machines that recur are a log too, which knows the time that passed without a failure."""
    others = [each for each in profiles(columns.table) if columns.roles.get(each.name, "group") == "group"]
    dated = next((each for each in others if each.is_date and not each.hint("commissioned")), None)
    asset = next((each for each in others if each.hint("equipment") and each.filled > 2 * each.distinct), None)
    if dated and asset and columns.has("time"):
        finding = (
            f"{quoted(columns.name('time'))} was read as lives, though each row has a date in {quoted(dated.name)} "
            f"and the names in {quoted(asset.name)} recur."
        )
        other = Answer("A maintenance log", {"table_shape": "tickets"})
        columns.doubts.append(Doubt("dated", dated.name, finding, "What is this table?", "Lives", (other,)))


def doubt_growth(columns: Columns) -> None:
    """A rising column is one system's cumulative times, or lives that were sorted."""
    name, question = columns.recipe.heading("time", "upper"), "What are they?"
    if columns.recipe.shape not in ("lives", "growth") or not name or len(columns.table.columns) > 6:
        return
    if columns.has("lower"):
        starts, ends = columns.numbers_in(columns.name("lower")), columns.numbers_in(name)
        if not (np.isfinite(ends).all() and np.array_equal(starts[1:], ends[:-1])):  # a test's intervals join up
            return
    one_system, lives = "One system’s cumulative times", "Separate lives"
    survey = Survey(profiles(columns.table), columns.recipe.shape, roles={**columns.roles, name: "time"})
    finding = f"The times in {quoted(name)} rise from row to row."
    if columns.recipe.shape == "lives" and could_be_growth_test(survey):
        other = Answer(one_system, {"table_shape": "growth"})
        columns.doubts.append(Doubt("growth", name, finding, question, lives, (other,)))
    elif is_growth_test(survey) and not speaks_of_a_test(survey):
        other = Answer(lives, {"table_shape": "lives"})
        columns.doubts.append(Doubt("growth", name, finding, question, one_system, (other,)))


def doubt_samples(columns: Columns) -> None:
    """Columns side by side that name no stress could as well be several readings of each unit."""
    name = next(reversed(columns.table.columns))
    if columns.table.layout == "columns" and not any(
        names_a_level(f"{name} {each}") for each in columns.labels_in(name).names
    ):
        finding = f"The columns were read as samples of separate lives, which differ in {quoted(name)}."
        other = Answer("No, each row is one unit", {"layout": "rows"})
        columns.doubts.append(Doubt("samples", name, finding, "Is that right?", "Yes", (other,)))


def _doubt_all_failed(columns: Columns, times: np.ndarray) -> None:
    """With no status, every row is a failure. That is a doubt only if something suggests survivors."""
    columns.notes.append("No column holds a status, so every row was read as a failure.")
    name, question = columns.name("time"), "Did every unit fail?"
    others = [column for column in profiles(columns.table) if columns.roles.get(column.name, "group") == "group"]
    if any(doubt.topic == "offer status" for doubt in columns.doubts):
        return
    if noted := next((column for column in others if column.share(_STILL_WORKING.search) >= 0.1), None):
        finding = f"Every row was read as a failure, but {quoted(noted.name)} speaks of units that had not failed."
        columns.doubts.append(
            Doubt("all failed", noted.name, f"{finding} They need a column of status.", question, "Yes")
        )
        return
    if partial := next((column for column in others if _is_a_time_of_some(column)), None):
        finding = f"Every row was read as a failure, but only some have a time in {quoted(partial.name)}."
        roles = ((name, "lower"), (partial.name, "upper"))
        answers = () if partial.is_date else (Answer("No, only those failed, between the two times", {"roles": roles}),)
        columns.doubts.append(Doubt("all failed", partial.name, finding, question, "Yes", answers))
        return
    known = times[np.isfinite(times)]
    measured = [each for each in others if each.is_number and not each.is_whole and each.distinct > 0.6 * len(known)]
    if measured and len(np.unique(known)) <= len(known) / 3:
        finding = f"{quoted(name)} has few values while {quoted(measured[0].name)} scatters, as in a degradation test."
        other = Answer("No, they are readings", {"table_shape": "readings"})
        columns.doubts.append(Doubt("readings", name, finding, "Did each unit fail at that time?", "Yes", (other,)))
        return
    _, ties = np.unique(known, return_counts=True)
    if len(ties) > 3 and ties[-1] >= max(0.15 * len(known), 3, 2 * ties[:-1].max()):
        finding = f"{ties[-1]:,} rows of {quoted(name)} have its greatest time, {known.max():g}, as survivors would."
        other = Answer("No, those were still working", {"last_is_suspended": True})
        columns.doubts.append(Doubt("all failed", name, finding, question, "Yes", (other,)))
    elif recurring := next((column for column in others if _recurs_with_age(column, columns)), None):
        finding = f"Each name in {quoted(recurring.name)} has several rows, with rising times in {quoted(name)}."
        other = Answer("Repairs of one unit, by its age", {"table_shape": "ages"})
        columns.doubts.append(Doubt("recurs", recurring.name, finding, "What are they?", "Separate lives", (other,)))


def _doubt_claims_alone(columns: Columns) -> None:
    """A list of warranty claims has only the units that failed, and early."""
    if name := next((name for name in columns.table.columns if re.search(r"\b(claims?|rma)\b", fold(name))), None):
        finding = (
            f"Going by {quoted(name)}, these are only the units that came back. Without those still in service, the "
            "lives come out far too short."
        )
        columns.doubts.append(Doubt("claims", name, finding, "Did every unit that was sold fail?", "Yes"))


def _is_a_time_of_some(column: ColumnProfile) -> bool:
    times = column.moments if column.is_date else column.numbers.values
    is_time = (column.is_date and column.hints("one_is_failed", "end")) or names_a_life(column)
    return bool(is_time and np.isnan(times).mean() > 0.1)


def _recurs_with_age(unit: ColumnProfile, columns: Columns) -> bool:
    time = profile_of(columns.table, columns.name("time"))
    if not unit.hints("equipment", "identifier") or unit.hint("kind_of") or time.hint("life"):
        return False
    order = np.argsort(unit.labels.codes, kind="stable")
    steps = np.diff(time.numbers.values[order])[np.diff(unit.labels.codes[order]) == 0]
    return len(steps) >= 6 and bool((steps >= 0).all())


def _doubt_lost_status(columns: Columns) -> None:
    """A fit to the failures alone, or to the survivors alone, is far off."""
    if not columns.has("status", "mode") or not columns.faults:
        return
    kept, status = columns.exclusions.kept, columns.ruled("status")
    for rows, noun in (
        (status.rows_of("suspended", "retired"), "survivor"),
        (status.rows_of("failed", "left", "interval"), "failure"),
    ):
        lost = rows & ~kept
        if lost.sum() >= max(rows.sum() / 2, 1) and kept[~rows].mean() > 0.8 if (~rows).any() else False:
            name = max(columns.faults, key=lambda name: (columns.faults[name] & lost).sum())
            which = f"Every {noun}" if not kept[rows].any() else f"{counted(lost.sum(), noun)} of {rows.sum():,}"
            finding = f"{which} had to be left out, because {quoted(name)} gives no time for it. That biases the fit."
            spares = [
                each.name for each in profiles(columns.table) if each.name not in columns.roles and names_a_life(each)
            ][:2]
            answers = tuple(with_role(f"Use {quoted(spare)}", spare, "time") for spare in spares)
            columns.doubts.append(Doubt("lost status", name, finding, "Go on without them?", "Yes", answers))
