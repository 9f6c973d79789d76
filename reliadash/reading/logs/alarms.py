"""What a solar monitoring portal raises besides faults: lost links, curtailment, nightfall, warnings, grid outages."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from reliadash.fleet.replay.columns import class_named
from reliadash.fleet.replay.equipment import EquipmentKind, kind_of
from reliadash.formatting import counted
from reliadash.names import label_key, name_words, quoted
from reliadash.reading.choices import AlarmKind
from reliadash.reading.columns import Columns
from reliadash.reading.doubts import Answer, Doubt
from reliadash.reading.logs.alarm_signs import (
    FEWEST_ROWS,
    come_together,
    of_a_lesser_grade,
    only_brief,
    only_overnight,
    saying,
    stopped_with,
)
from reliadash.reading.logs.times import TicketTimes
from reliadash.reading.parse.cells import Labels
from reliadash.reading.roles.devices import names_solar_equipment
from reliadash.reading.roles.profiles import ColumnProfile

ALARM_NAMES: dict[AlarmKind, str] = {
    "communication": "lost communication",
    "curtailment": "curtailment",
    "night": "nightfall",
    "stow": "a tracker’s stow",
    "warning": "a warning or low output",
    "knock-on": "a stop caused upstream",
    "grid": "a grid outage",
    "brief": "a self-clearing alarm",
}
_PLAIN = ("curtailment", "night", "stow", "knock-on")  # the others may hide a failure
_LEAST_SHARE = 0.05
_MOST_MESSAGES = 500


@dataclass(frozen=True, eq=False)
class Alarms:
    """The rows of one kind, and the column that shows most of them."""

    kind: AlarmKind
    rows: np.ndarray
    column: str


def find_alarms(columns: Columns, times: TicketTimes, assets: Labels, components: Labels) -> list[Alarms]:
    """No row is of two kinds."""
    layout = columns.layout
    if not times.is_dated or not names_solar_equipment(layout.profiles, layout.roles):
        return []
    kinds = list(map(kind_of, components.names))

    def rows_of(test: Callable[[EquipmentKind], bool]) -> np.ndarray:
        return np.array([bool(each and test(each)) for each in kinds])[components.codes]

    # A logger's lost link is that logger's own failure, and low output is just how a string or a tracker fails.
    is_open = ~rows_of(lambda each: each.scope == "nothing")
    of_a_unit = rows_of(lambda each: each.scope == "unit") | (not columns.has("component", "unit"))
    possible = {"warning": ~rows_of(lambda each: each.is_only_pv and each.name != "inverter")}
    possible |= dict.fromkeys(("grid", "brief"), of_a_unit)
    texts = [column for column in layout.profiles if _says_what_happened(column, layout.roles.get(column.name))]
    has_impacts = any("impact" in each.name.lower() and each.share(class_named) > 0.5 for each in layout.profiles)
    found = []
    for kind in ALARM_NAMES:
        if kind in columns.choices.counted_alarms or (has_impacts and kind in ("communication", "warning")):
            continue
        if kind == "brief" and columns.has("cost"):  # what was paid for did not clear by itself
            continue
        among = is_open & possible.get(kind, True)
        if kind == "knock-on":
            upstream = rows_of(lambda each: each.scope == "site" or each.name == "transformer")
            rows = stopped_with(among & rows_of(lambda each: each.is_only_pv), upstream, assets, times)
            said = {columns.name("start"): rows}
        else:
            said = {column.name: _rows_of(kind, columns, column, times, among) & among for column in texts}
            said = {name: rows & ~_stated_failures(columns, name) for name, rows in said.items()}
            rows = np.logical_or.reduce([np.zeros(len(is_open), bool), *said.values()])
        if kind == "grid":
            rows &= come_together(times.start[rows])
        if kind not in _PLAIN and rows.sum() < max(FEWEST_ROWS, _LEAST_SHARE * len(rows)):
            # A few hardly move a rate, but a whole site's would count as the loss of all its output.
            rows &= rows_of(lambda each: each.scope == "site") & (times.end > times.start)
        if rows.any():
            found.append(Alarms(kind, rows, max(said, key=lambda name: said[name].sum())))
            is_open &= ~rows
    return found


def as_grid_outages(columns: Columns, alarms: Alarms, components: Labels, units: Labels) -> tuple[Labels, Labels]:
    """Every inverter reports the same outage. As the site's own tickets, they merge into one."""
    name = next((name for name in components.names if (kind := kind_of(name)) and kind.name == "grid"), "Grid")
    names = components.names if name in components.names else (*components.names, name)
    columns.notes.append(
        f"Going by {quoted(alarms.column)}, {counted(alarms.rows.sum(), 'row')} are of several units losing the grid "
        f"together. They were read as outages of {quoted(name)}, and not as failures of those units."
    )
    return (
        Labels(names, np.where(alarms.rows, names.index(name), components.codes)),
        Labels(units.names, np.where(alarms.rows, -1, units.codes)),
    )


def report_left_out(columns: Columns, left_out: list[Alarms]) -> None:
    """`left_out` has only rows that would otherwise have been failures."""
    unsure = []
    for alarms in (each for each in left_out if each.rows.any()):
        example = columns.table.columns[alarms.column][int(alarms.rows.argmax())].as_py()
        finding = f"{counted(alarms.rows.sum(), 'row')} of {ALARM_NAMES[alarms.kind]}"
        finding += f" ({name_words([example])} in {quoted(alarms.column)})" if example else ""
        if alarms.kind in _PLAIN:
            columns.notes.append(f"No equipment failed in {finding}, which were left out.")
        else:
            unsure.append((alarms, finding))
    if unsure:
        answers = tuple(
            Answer(f"Count {ALARM_NAMES[alarms.kind]}", {"counted_alarms": (alarms.kind,)}) for alarms, _ in unsure
        )
        finding = f"Left out as no failures: {'; '.join(finding for _, finding in unsure)}."
        topic = f"alarms {' '.join(alarms.kind for alarms, _ in unsure)}"
        question, column = "Did the equipment keep working?", unsure[0][0].column
        columns.doubts.append(Doubt(topic, column, finding, question, "Yes, leave them out", answers))


def _stated_failures(columns: Columns, name: str) -> np.ndarray:
    """The rows whose word in this column is one that the user has called a failure. That outranks any sign."""
    stated = {label_key(word) for word, meaning in columns.choices.work_types if meaning == "failure"}
    if not stated:
        return np.zeros(1, bool)
    words = columns.labels_in(name)
    return np.array([*(label_key(word) in stated for word in words.names), False])[words.codes]


def _says_what_happened(column: ColumnProfile, role: str | None) -> bool:
    if role not in (None, "work_type", "alarm", "state") or column.is_number or column.is_date:
        return False
    return not (column.hints("person", "remedy", "context") or "impact" in column.name.lower())


def _rows_of(
    kind: AlarmKind, columns: Columns, column: ColumnProfile, times: TicketTimes, among: np.ndarray
) -> np.ndarray:
    """Those that one column shows to be of a kind."""
    rows = np.zeros(len(among), bool)
    if kind == "curtailment" and column.hint("mode"):  # a cause can be excused in the replay, which must then see it
        return rows
    is_of_events = column.name in columns.layout.roles or column.hints(
        "message", "mode", "prose", "work_type", "status"
    )
    if kind in _PLAIN and not is_of_events:  # nobody is asked about these, and "Night" may be when the crew came
        return rows
    unless = ("equipment_down", "equipment_failed") if kind in _PLAIN else ("equipment_down",)
    if kind != "brief" and saying(kind, unless, column.sample).any():  # the sample spares a long log the search
        encoded = columns.table.columns[column.name].dictionary_encode()
        rows = saying(kind, unless, encoded.dictionary)[encoded.indices.to_numpy()]
    if kind not in ("warning", "night", "brief") or not 1 < column.distinct <= _MOST_MESSAGES:
        return rows
    words, is_message = columns.labels_in(column.name).with_blank(), column.hint("message") > 0
    if kind == "warning":
        return rows | (of_a_lesser_grade(words, is_message) & (column.hint("work_type") > 0))
    if is_message and kind == "night":
        rows |= only_overnight(words, times)
    elif is_message:
        was_down = saying("equipment_down", (), pa.array(words.names, pa.string()))[words.codes]
        rows |= only_brief(words, times, among) & ~was_down
    return rows
