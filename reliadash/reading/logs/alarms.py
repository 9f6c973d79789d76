"""What a solar monitoring portal raises besides faults: lost links, curtailment, nightfall, warnings, grid outages."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reliadash.fleet.replay.columns import class_named
from reliadash.fleet.replay.equipment import kind_of
from reliadash.formatting import counted
from reliadash.names import name_words, quoted
from reliadash.reading.choices import AlarmKind
from reliadash.reading.columns import Columns
from reliadash.reading.doubts import Answer, Doubt
from reliadash.reading.logs.times import TicketTimes
from reliadash.reading.parse.cells import Labels
from reliadash.reading.roles.devices import names_solar_equipment
from reliadash.reading.roles.profiles import ColumnProfile
from reliadash.reading.vocabulary import cell_patterns

ALARM_NAMES: dict[AlarmKind, str] = {
    "communication": "lost communication",
    "curtailment": "curtailment",
    "night": "nightfall",
    "warning": "a warning or low output",
    "grid": "a grid outage",
}
_PLAIN = ("curtailment", "night")  # the others may hide a failure
_FEWEST_ROWS, _LEAST_SHARE = 20, 0.05
_LONGEST_TEXT = 90  # a longer one is an account of the work, which may mention anything
_MOST_MESSAGES = 500
_BURST_HOURS = 0.1


@dataclass(frozen=True, eq=False)
class Alarms:
    """The rows of one kind, and the column that shows most of them."""

    kind: AlarmKind
    rows: np.ndarray
    column: str


def find_alarms(columns: Columns, times: TicketTimes, components: Labels) -> list[Alarms]:
    """A logger's lost link is that logger's own failure, so the tickets of monitoring equipment are none of these."""
    layout = columns.layout
    if not times.is_dated or not names_solar_equipment(layout.profiles, layout.roles):
        return []
    equipment = list(map(kind_of, components.names))
    scopes = [each and each.scope for each in equipment]
    # Low output is just how a string or a tracker fails.
    is_of_the_array = np.array([bool(each and each.is_only_pv and each.name != "inverter") for each in equipment])
    is_open = np.array([scope != "nothing" for scope in scopes])[components.codes]
    is_of_a_unit = np.array([scope == "unit" or not columns.has("component", "unit") for scope in scopes])
    is_of_the_site = np.array([scope == "site" for scope in scopes])
    texts = [column for column in layout.profiles if _says_what_happened(column, layout.roles.get(column.name))]
    has_impacts = any("impact" in each.name.lower() and each.share(class_named) > 0.5 for each in layout.profiles)
    found = []
    for kind in ALARM_NAMES:
        if kind in columns.choices.counted_alarms or (has_impacts and kind in ("communication", "warning")):
            continue
        # Curtailment that is a ticket's cause can be excused in the replay, which must therefore see it.
        heard = [column for column in texts if not (kind == "curtailment" and column.hint("mode"))]
        said = {column.name: _rows_of(kind, columns, column, times) & is_open for column in heard}
        rows = np.logical_or.reduce([np.zeros(len(is_open), bool), *said.values()])
        if kind == "warning":
            rows &= ~is_of_the_array[components.codes]
        if kind == "grid":
            rows &= is_of_a_unit[components.codes]
            rows &= _come_together(times.start[rows])
        if kind not in _PLAIN and rows.sum() < max(_FEWEST_ROWS, _LEAST_SHARE * len(rows)):
            # A few hardly move a rate, but one silent site would count as weeks of lost output.
            rows &= is_of_the_site[components.codes] & (times.end > times.start) & (kind == "communication")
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


def _says_what_happened(column: ColumnProfile, role: str | None) -> bool:
    if role not in (None, "work_type", "alarm", "state") or column.is_number or column.is_date:
        return False
    return not (column.hints("person", "remedy", "context") or "impact" in column.name.lower())


def _rows_of(kind: AlarmKind, columns: Columns, column: ColumnProfile, times: TicketTimes) -> np.ndarray:
    cells = columns.table.columns[column.name]
    rows = np.zeros(len(cells), bool)
    if _saying(kind, column.sample).any():  # the sample spares a long log the search
        encoded = cells.dictionary_encode()
        rows = _saying(kind, encoded.dictionary)[encoded.indices.to_numpy()]
    if kind == "warning" and column.hint("message") and column.hint("work_type"):  # such as "Alarm severity"
        rows |= pc.equal(pc.utf8_lower(cells), "minor").to_numpy(False)
    if kind == "night" and column.hint("message") and 1 < column.distinct <= _MOST_MESSAGES:
        rows |= _only_overnight(columns.labels_in(column.name).with_blank(), times)
    return rows


def _saying(kind: AlarmKind, texts: pa.StringArray) -> np.ndarray:
    plain = pc.replace_substring_regex(pc.utf8_lower(pc.utf8_normalize(texts, "NFKD")), r"\pM", "")
    words = pc.utf8_trim(pc.replace_substring_regex(plain, r"[^\pL\pN]+", " "), " ")
    says, denies = (
        pc.match_substring_regex(words, cell_patterns("alarms")[each].pattern).to_numpy(False)
        for each in (kind, "equipment_down")
    )
    return says & ~denies & (pc.utf8_length(words).to_numpy() <= _LONGEST_TEXT)


def _only_overnight(messages: Labels, times: TicketTimes) -> np.ndarray:
    """The rows of each message that is nearly always raised at dusk and cleared by morning."""
    is_overnight = (times.start % 24 >= 16) & (times.end - times.start < 18) & (times.end % 24 < 10)
    counts = messages.counts()
    shares = np.bincount(messages.codes, is_overnight, len(counts)) / np.maximum(counts, 1)
    return ((counts >= _FEWEST_ROWS) & (shares >= 0.9))[messages.codes] & is_overnight


def _come_together(starts: np.ndarray) -> bool:
    return len(starts) > 1 and bool((np.diff(np.sort(starts)) <= _BURST_HOURS).mean() >= 0.4)
