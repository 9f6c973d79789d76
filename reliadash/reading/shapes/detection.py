"""The shape of a table, decided from its structure before any role is handed out for good."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from reliadash.reading.choices import Choices, Shape
from reliadash.reading.roles.equipment import assign_equipment
from reliadash.reading.roles.lives import assign_fittings, assign_lives, assign_reliability
from reliadash.reading.roles.logs import assign_ages
from reliadash.reading.roles.profiles import Assignment, ColumnProfile, profiles
from reliadash.reading.roles.times import assign_times
from reliadash.reading.shapes import events, lives, measurements
from reliadash.reading.shapes.schemas import SCHEMAS
from reliadash.reading.table.table import Table

Match = tuple[Shape, dict[str, str]]


def find_shape(table: Table, columns: list[ColumnProfile], fixed: dict[str, str], choices: Choices) -> Match:
    """The shape, and the roles of the columns whose structure showed it."""
    allowed = _allowed_shapes(fixed, choices)
    survey = _Survey(table, columns, fixed, choices, allowed)
    for shape, seeds in survey.matches():
        if shape in allowed:
            return shape, seeds
    usual: list[Shape] = ["tickets", "fittings", "lives"] if survey.is_dated else ["lives", "ages"]
    return next((shape for shape in usual if shape in allowed), allowed[0]), {}


def _allowed_shapes(fixed: dict[str, str], choices: Choices) -> list[Shape]:
    """Those of the kind that the user asked for, and that have a place for the roles that the user gave."""
    if choices.table_shape:
        return [choices.table_shape]
    held = set(fixed.values()) - {"unused"}
    of_kind = [shape for shape, schema in SCHEMAS.items() if schema.kind and choices.kind in (None, schema.kind)]
    allowed = [shape for shape in of_kind if held <= set(SCHEMAS[shape].roles)] or of_kind
    is_insistent = (choices.kind and held) or held & {"status", "work_type", "state"}
    return allowed + [shape for shape, schema in SCHEMAS.items() if not schema.kind and not is_insistent]


class _Survey:
    """Trial assignments of roles, each made only if some shape's test needs it."""

    def __init__(
        self, table: Table, columns: list[ColumnProfile], fixed: dict[str, str], choices: Choices, allowed: list[Shape]
    ) -> None:
        self.table, self.fixed, self.choices, self.allowed = table, fixed, choices, allowed
        self.columns = [column for column in columns if fixed.get(column.name) != "unused"] or columns
        self.is_dated = "start" in fixed.values() or any(column.is_date for column in self.columns)

    def matches(self) -> Iterator[Match]:
        """The shapes that the table fits, the most particular first."""
        if not self.columns:
            return
        if triangle := lives.find_triangle(self.columns, list(self.table.columns), self.is_stated("warranty")):
            yield "warranty", triangle
        if lives.is_reliability_table(self.trial("reliability", assign_reliability)):
            yield "reliability", {}
        if measurements.is_site_register(self.columns):
            yield "sites", {}
        if measurements.is_production(self.columns, len(self.table.lines), self.timeline if self.is_dated else None):
            yield "production", {}
        yield from self._dated_matches() if self.is_dated else self._undated_matches()

    def _dated_matches(self) -> Iterator[Match]:
        if "lives" in self.allowed and lives.gives_lives(self.trial("lives", assign_lives), self.tickets):
            yield from self._undated_matches()
        if "fittings" in self.allowed and lives.is_register_of_fittings(
            self.trial("fittings", assign_fittings), self.tickets
        ):
            yield "fittings", {}
        if timeline := self.timeline:
            if alarms := events.find_alarms(timeline, self.is_stated("alarms")):
                yield "alarms", alarms
            if states := events.find_states(timeline, self.is_stated("states")):
                yield "states", states
            if measurements.is_logged(self.columns, timeline) or measurements.is_degradation(
                timeline.first_look.columns
            ):
                yield "readings", {}

    def _undated_matches(self) -> Iterator[Match]:
        if inspections := lives.find_inspections(self.columns, self.is_stated("inspections")):
            yield "inspections", inspections
        life = self.trial("lives", assign_lives)
        if not life.holder("lower"):
            if not self.is_dated and lives.has_repairs_by_age(self.trial("ages", assign_ages)):
                yield "ages", {}
            if measurements.is_degradation(self.sequence):
                yield "readings", {}
        yield "lives", {}

    def is_stated(self, shape: Shape) -> bool:
        return [each for each in self.allowed if SCHEMAS[each].kind] == [shape]

    def trial(
        self, shape: Shape, assign: Callable[[Assignment], None], columns: list[ColumnProfile] | None = None
    ) -> Assignment:
        fixed: dict[str, str] = {
            name: role for name, role in self.fixed.items() if role in (*SCHEMAS[shape].roles, "unused")
        }
        roles = Assignment(columns or self.columns, fixed, self.choices)
        assign(roles)
        return roles

    @cached_property
    def tickets(self) -> Assignment:
        return self.trial("tickets", _first_look)

    @cached_property
    def sequence(self) -> list[ColumnProfile]:
        """Consecutive rows, where the sample skips some."""
        if not self.columns[0].is_sampled:
            return self.columns
        columns = profiles(self.table, self.columns[0].order, in_sequence=True)
        return [column for column in columns if self.fixed.get(column.name) != "unused"] or self.columns

    @cached_property
    def timeline(self) -> events.Timeline | None:
        """None where the rows have ends or lengths of their own, and so are tickets."""
        has_lengths = any(map(self.tickets.holder, ("end", "end_time", "duration"))) or any(
            column.is_date and column.hint("end") for column in self.tickets.free()
        )
        if (has_lengths and "tickets" in self.allowed) or not self.tickets.holder("start"):
            return None
        return events.Timeline(self.trial("tickets", _first_look, self.sequence))


def _first_look(roles: Assignment) -> None:
    assign_equipment(roles)
    assign_times(roles, np.ones(len(roles.columns[0].sample), bool))
    roles.give("work_type", lambda column: column.hint("work_type") == 2 and not column.is_number)
