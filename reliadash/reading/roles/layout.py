"""The shape of a table, and the role of each of its columns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reliadash.errors import InputError
from reliadash.names import label_key, name_words, quoted
from reliadash.reading.choices import Choices, Kind, Role, Shape
from reliadash.reading.doubts import SHARED_ROLES, Doubt
from reliadash.reading.roles.lives import assign_fittings, assign_group, assign_lives, assign_reliability
from reliadash.reading.roles.logs import assign_ages, assign_events, assign_tickets
from reliadash.reading.roles.profiles import Assignment, ColumnProfile, profiles
from reliadash.reading.shapes.detection import find_shape
from reliadash.reading.shapes.schemas import SCHEMAS, TableSchema
from reliadash.reading.table.table import Table
from reliadash.reading.vocabulary import strength

KIND_NAMES: dict[Kind, str] = {"life": "Life table", "log": "Maintenance log", "reliability": "Reliability table"}
ROLE_NAMES: dict[Kind, dict[Role, str]] = {
    kind: {
        role: name
        for schema in reversed(SCHEMAS.values())
        if schema.kind == kind
        for role, name in schema.roles.items()
    }
    for kind in KIND_NAMES
}
_ASSIGN: dict[Shape, Callable[[Assignment], None]] = {
    "tickets": assign_tickets,
    "states": assign_events,
    "alarms": assign_events,
    "ages": assign_ages,
    "lives": assign_lives,
    "inspections": assign_group,
    "fittings": assign_fittings,
    "warranty": assign_group,
    "reliability": assign_reliability,
}


@dataclass(frozen=True, eq=False)
class Layout:
    """`roles` has the columns that are used, in the order of the file. A few roles may be held by several.

    `profiles` are of a sample of the rows, and `notes` and `doubts` are from the choice of the roles.
    """

    table: Table
    shape: Shape
    roles: dict[str, str]
    profiles: tuple[ColumnProfile, ...] = ()
    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()

    @property
    def schema(self) -> TableSchema:
        return SCHEMAS[self.shape]

    @property
    def kind(self) -> Kind:
        return self.schema.kind or "log"

    @property
    def unused(self) -> list[ColumnProfile]:
        return [column for column in self.profiles if column.name not in self.roles]

    def columns(self, role: str) -> list[str]:
        return [name for name, held in self.roles.items() if held == role]

    def column(self, role: str) -> str | None:
        return next(iter(self.columns(role)), None)


def find_layout(table: Table, choices: Choices) -> Layout:
    columns = profiles(table, choices.date_order)
    fixed: dict[str, str] = {_column_named(table, name): role for name, role in choices.roles}
    for column in columns:
        if fixed.get(column.name) == "start" and column.is_number and np.isnan(column.moments).mean() > 0.5:
            fixed[column.name] = "age"
    shape, seeds = find_shape(table, columns, fixed, choices)
    fixed = {name: role for name, role in fixed.items() if role in (*SCHEMAS[shape].roles, "unused")}
    guess = Assignment(columns, fixed, choices)
    taken = set(fixed.values()) - set(SHARED_ROLES)
    guess.roles |= {name: role for name, role in seeds.items() if name not in fixed and role not in taken}
    if columns and shape in _ASSIGN:
        _ASSIGN[shape](guess)
    roles = guess.roles
    if shape == "lives" and not {"status", "mode", "lower", "failures"} & set(roles.values()):
        # A status column that is all but blank has no profile. It must be asked about, not passed over.
        blank = set(table.columns) - {column.name for column in columns} - set(roles)
        roles |= dict.fromkeys(sorted(name for name in blank if strength(name, "status"))[:1], "status")
    used = {name: roles[name] for name in table.columns if roles.get(name, "unused") != "unused"}
    return Layout(table, shape, used, tuple(columns), tuple(guess.notes), tuple(guess.doubts))


def merit_of(table: Table) -> float:
    """How much like reliability data a workbook's sheet is: by what its columns could be used for, then by its size."""
    layout = find_layout(table, Choices())
    held = set(layout.roles.values())
    if not layout.schema.kind or layout.schema.missing(held):
        return -1.0
    is_named = any(
        column.hints("time", "lower") or column.is_quantity for column in layout.profiles if column.name in layout.roles
    )
    is_particular = layout.shape not in ("tickets", "lives", "fittings") or (layout.shape == "lives" and is_named)
    telling = held & {"end", "end_time", "duration", "status", "state", "failures", "removed", "upper"}
    return len(held) + len(telling) + 2 * is_particular + float(np.log10(len(table.lines)))


def _column_named(table: Table, wanted: str) -> str:
    for name in (wanted, *(name for name in table.columns if label_key(name) == label_key(wanted))):
        if name in table.columns:
            return name
    raise InputError(f"There is no column {quoted(wanted)}. The columns are {name_words(list(table.columns))}.")
