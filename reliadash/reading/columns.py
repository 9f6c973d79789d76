"""The values of a table's columns by role, with the file's own evidence used to settle how they are written."""

import numpy as np

from reliadash.errors import InputError
from reliadash.life.data import LONGEST, SHORTEST
from reliadash.names import quoted
from reliadash.reading.account import RowExclusions, name_lines
from reliadash.reading.choices import Choices, Role
from reliadash.reading.conventions import date_order, decimal_mark
from reliadash.reading.parse.cells import Labels, is_filled, labels
from reliadash.reading.parse.dates import parse_dates, parse_iso
from reliadash.reading.parse.numbers import Numbers, is_out_of_range, parse_numbers
from reliadash.reading.parse.units import unit_in_header
from reliadash.reading.roles.layout import Layout

_COUNTS = ("count", "inspected", "shipped", "returns")


class Columns:
    """One reading in progress. It gathers what was assumed in `notes`, and the rows set aside in `exclusions`.

    `doubts` are the assumptions that would change the answer greatly if wrong, and so are shown beside it.
    `faults` has the rows that were excluded for a cell that could not be read, by the cell's column.
    """

    def __init__(self, layout: Layout, choices: Choices) -> None:
        self.layout = layout
        self.choices = choices
        self.table = layout.table
        self.notes = [*layout.table.notes, *layout.notes]
        self.doubts = list(layout.doubts)
        self.exclusions = RowExclusions(layout.table.lines)
        self.faults: dict[str, np.ndarray] = {}
        self.is_in_utc = False
        self._parsed: dict[str, Numbers] = {}
        self._labels: dict[str, Labels] = {}
        for rows, reason in layout.table.misshapen:
            self.exclude_faulty(next(reversed(self.table.columns)), rows, reason)

    def has(self, *roles: Role) -> bool:
        """Whether a column holds any of these roles."""
        return any(role in roles for role in self.layout.roles.values())

    def name(self, role: Role) -> str:
        return self.layout.columns(role)[0]

    def is_blank(self, role: Role) -> np.ndarray:
        return ~is_filled(self.table.columns[self.name(role)])

    def labels(self, role: Role) -> Labels:
        return self.labels_in(self.name(role))

    def labels_in(self, name: str) -> Labels:
        if name not in self._labels:
            self._labels[name] = labels(self.table.columns[name])
        return self._labels[name]

    def parsed(self, role: Role) -> Numbers:
        return self._parsed_in(self.name(role))

    def _parsed_in(self, name: str) -> Numbers:
        if name not in self._parsed:
            self._parsed[name] = parse_numbers(self.table.columns[name])
        return self._parsed[name]

    def numbers(self, role: Role, unit: str | None = None) -> np.ndarray:
        """NaN where a cell is blank or unreadable. Cells that carry their own unit are brought to `unit`."""
        values = self.numbers_in(self.name(role))
        return values * self.parsed(role).factors_to(unit) if unit else values

    def numbers_in(self, name: str) -> np.ndarray:
        parsed, role = self._parsed_in(name), self.layout.roles[name]
        if not parsed.doubtful.any():
            return parsed.values
        is_count = role in _COUNTS or (role in ("failures", "suspensions") and self.has("time"))
        return parsed.with_decimal_mark(
            decimal_mark(self.table, name, parsed, self.choices, is_count, self.notes, self.doubts)
        )

    def written_unit(self, *roles: Role) -> str | None:
        """The unit that the header, or else the cells, of the first of these columns give."""
        held = [role for role in roles if self.has(role)]
        in_headers = (unit_in_header(self.name(role)) for role in held)
        in_cells = (self.parsed(role).usual_unit() for role in held)
        return next(filter(None, in_headers), None) or next(filter(None, in_cells), None)

    def dates(self, *roles: Role) -> dict[str, np.ndarray]:
        """The moments in the columns that hold these roles, in one order of day and month and in one time zone."""
        cells = {role: self.table.columns[self.name(role)] for role in roles if self.has(role)}
        if all(parse_iso(column[:100]) is not None for column in cells.values()):
            plain = {str(role): read for role, column in cells.items() if (read := parse_iso(column)) is not None}
            if len(plain) == len(cells):
                return plain
        parsed = {role: parse_dates(column) for role, column in cells.items()}
        names = {role: self.name(role) for role in parsed}
        orders = date_order(self.table, {names[role]: parsed[role] for role in parsed}, self.choices, self.doubts)
        offsets = np.concatenate([dates.offsets[~np.isnan(dates.offsets)][:10_000] for dates in parsed.values()])
        zones, counts = np.unique(offsets, return_counts=True)
        home = zones[counts.argmax()] if len(zones) else 0.0
        self.is_in_utc = len(zones) > 0 and not zones.any()
        if len(zones) > 1:
            self.notes.append(f"Times were brought to the file’s most frequent time zone, UTC{home / 3600:+g}.")
        moments: dict[str, np.ndarray] = {}
        for role, dates in parsed.items():
            moments[role] = dates.moments(orders[names[role]])
            if len(zones):
                moments[role] += np.nan_to_num(home - dates.offsets)
            if dates.serials is not None and np.isfinite(dates.serials).any():
                self.notes.append(f"The numbers in {quoted(names[role])} were read as dates (spreadsheet or Unix).")
        return moments

    def exclude_unreadable(self, role: Role, unreadable: np.ndarray, expected: str) -> None:
        if not (rows := unreadable & self.exclusions.kept).any():
            return
        name = quoted(self.name(role))
        cells = self.table.columns[self.name(role)].filter(rows).to_pylist()
        reasons = {cell: f"{name} is {_fault(cell, expected)}." for cell in {*cells}}
        self.exclude_faulty(self.name(role), rows, [reasons[cell] for cell in cells])

    def exclude_faulty(self, name: str, rows: np.ndarray, reason: str | list[str]) -> None:
        """Exclude rows for what is wrong in one column, as against rows that were left out on purpose."""
        if (fresh := rows & self.exclusions.kept).any():
            self.faults[name] = fresh | self.faults.get(name, False)
            self.exclusions.exclude(fresh, reason)

    def exclude_words(self, words: Labels, reasons: list[str | None], among: np.ndarray | bool = True) -> None:
        """Exclude the rows of every word that has a reason."""
        if not any(reasons):
            return
        rows = np.array([reason is not None for reason in reasons], bool)[words.codes] & self.exclusions.kept & among
        self.exclusions.exclude(rows, np.array(reasons, object)[words.codes[rows]].tolist())

    def refuse_negative(self, role: Role, times: np.ndarray) -> None:
        """A negative time casts doubt on the whole column, so it stops the reading."""
        if (negative := (times < 0) & self.exclusions.kept).any():
            cell = self.table.columns[self.name(role)][int(negative.argmax())].as_py()
            raise InputError(
                f"{quoted(self.name(role))} has a negative time, {quoted(cell)}, on "
                f"{name_lines(self.table.lines[negative])} of the file. Correct or remove each such row."
            )

    def kept(self) -> np.ndarray:
        """The rows not yet excluded, of which there must be one."""
        if not self.exclusions.kept.any():
            account = self.exclusions.account()
            raise InputError(f"No row can be used. On line {account.lines[0]}, for one: {account.reasons[0]}")
        return self.exclusions.kept


def _fault(cell: str, expected: str) -> str:
    if "number" in expected and is_out_of_range(cell):
        return f"{quoted(cell)}, which is outside the range that can be used, {SHORTEST:g} to {LONGEST:g}"
    return f"{quoted(cell)}, not {expected}" if cell else "blank"
