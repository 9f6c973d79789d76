"""What could make the lives of a life table wrong."""

import re

import numpy as np

from reliadash.formatting import counted
from reliadash.names import name_words, quoted
from reliadash.reading.columns import Columns
from reliadash.reading.doubts import Answer, Doubt, with_role
from reliadash.reading.parse.units import fold
from reliadash.reading.roles.lives import names_a_life, status_score, time_score
from reliadash.reading.roles.profiles import ColumnProfile
from reliadash.reading.vocabulary import is_word

_STILL_WORKING = re.compile(r"(?i)still (running|working|in service)|not? fail|suspended|run.?out|surviv")
_STRESS = re.compile(r"-?[\d.,]+ ?(° ?[CF]|K|k?V|% ?RH)")


def _is_users(columns: Columns, role: str) -> bool:
    return any(held == role for _, held in columns.choices.roles)


def _profile(columns: Columns, name: str) -> ColumnProfile | None:
    return next((column for column in columns.layout.profiles if column.name == name), None)


def doubt_rival_times(columns: Columns) -> None:
    """Where the column of times was a guess among several, or does not look like lives at all."""
    chosen = _profile(columns, columns.name("time"))
    if chosen is None or _is_users(columns, "time"):
        return
    name = quoted(chosen.name)
    if rivals := [column.name for column in columns.layout.unused if time_score(column) > time_score(chosen) - 0.5]:
        finding = f"The times were taken from {name}, and not from {name_words(rivals)}."
        answers = tuple(with_role(quoted(rival), rival, "time") for rival in rivals[:3])
        columns.doubts.append(Doubt("rival times", chosen.name, finding, "Which holds the lives?", name, answers))
    elif len(columns.layout.profiles) > 1 + columns.has("count") and not columns.has("status"):
        is_downtime = chosen.hint("duration") > 1 and not chosen.hint("life")
        if is_downtime or (not names_a_life(chosen) and columns.table.header_line):
            finding = f"{name} was read as the age of each unit at its failure."
            other = with_role("No, use another column", chosen.name, "unused")
            columns.doubts.append(Doubt("lives", chosen.name, finding, "Are these the times to fit?", "Yes", (other,)))


def doubt_all_failed(columns: Columns, times: np.ndarray) -> None:
    """With no status, every row is a failure. That is a doubt only if something suggests survivors."""
    columns.notes.append("No column was found to hold a status, so every row was read as a failure.")
    name, question = columns.name("time"), "Did every unit fail?"
    others = [column for column in columns.layout.profiles if columns.layout.roles.get(column.name, "group") == "group"]
    for column in sorted(others, key=lambda column: column.share(lambda word: is_word(word, "side"))):
        values = column.distinct + (column.filled < len(column.sample))
        is_described = column.hints("group", "site", "equipment", "component", "identifier", "measurement", "context")
        is_described = is_described or all(map(_STRESS.fullmatch, column.labels.names[:5]))
        is_coded = not column.is_number or (column.is_whole and np.abs(column.values).max() <= 3)
        if 2 <= values <= 4 and column.repeats and is_coded and not (is_described or column.is_date):
            finding = (
                f"Every row was read as a failure, but {quoted(column.name)} holds {name_words(column.labels.names)}."
            )
            other = with_role("No, that is the status", column.name, "status")
            columns.doubts.append(Doubt("all failed", column.name, finding, question, "Yes", (other,)))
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


def doubt_claims_alone(columns: Columns) -> None:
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
    time = _profile(columns, columns.name("time"))
    if time is None or not unit.hints("equipment", "identifier") or unit.hint("kind_of") or time.hint("life"):
        return False
    order = np.argsort(unit.labels.codes, kind="stable")
    steps = np.diff(time.numbers.values[order])[np.diff(unit.labels.codes[order]) == 0]
    return len(steps) >= 6 and bool((steps >= 0).all())


def doubt_late_entry(columns: Columns) -> None:
    """A spare column of earlier ages may be when each unit came under watch. Leaving that out lengthens the lives."""
    time = _profile(columns, columns.layout.column("time") or columns.layout.column("lower") or "")
    if time is None or columns.has("entry"):
        return
    for column in columns.layout.unused:
        is_named = column.hint("beginning") or (column.hint("time") and len(column.name) <= 2)
        if is_named and column.is_number and column.distinct > 3 and not column.is_row_number:
            ages, times = column.numbers.values, time.numbers.values
            if column.values.min() >= 0 and not (ages > times)[times > 0].any():
                finding = f"{quoted(column.name)} never exceeds {quoted(time.name)}, and was not used."
                question = "Is it the age at which each unit came under watch?"
                other = with_role("Yes", column.name, "entry")
                columns.doubts.append(Doubt("entry", column.name, finding, question, "No", (other,)))
                return


def doubt_rival_status(columns: Columns) -> None:
    chosen = _profile(columns, columns.name("status")) if columns.has("status") else None
    if chosen is None or _is_users(columns, "status"):
        return
    for rival in columns.layout.unused:
        if (
            status_score(rival) >= max(status_score(chosen), 3)
            and not rival.hint("entry")
            and not chosen.follows_from(rival)
        ):
            name = quoted(chosen.name)
            finding = f"The status was taken from {name}, and {quoted(rival.name)} differs from it."
            other = with_role(quoted(rival.name), rival.name, "status")
            columns.doubts.append(Doubt("rival status", chosen.name, finding, "Which holds?", name, (other,)))
            return


def doubt_lost_status(columns: Columns, status: np.ndarray | None) -> None:
    """A fit to the failures alone, or to the survivors alone, is far off."""
    if status is None or not columns.faults:
        return
    kept = columns.exclusions.kept
    for rows, noun in (
        (status == "suspended", "survivor"),
        ((status != "suspended") & (status != "excluded"), "failure"),
    ):
        lost = rows & ~kept
        if lost.sum() >= max(rows.sum() / 2, 1) and kept[~rows].mean() > 0.8 if (~rows).any() else False:
            name = max(columns.faults, key=lambda name: (columns.faults[name] & lost).sum())
            which = f"Every {noun}" if not kept[rows].any() else f"{counted(lost.sum(), noun)} of {rows.sum():,}"
            finding = f"{which} had to be left out, because {quoted(name)} gives no time for it. That biases the fit."
            spares = [column.name for column in columns.layout.unused if names_a_life(column)][:2]
            answers = tuple(with_role(f"Use {quoted(spare)}", spare, "time") for spare in spares)
            columns.doubts.append(Doubt("lost status", name, finding, "Go on without them?", "Yes", answers))
