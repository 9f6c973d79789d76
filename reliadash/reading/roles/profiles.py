"""What a column's name and a sample of its values show about it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from reliadash.reading.parse.cells import Labels, labels, shapes
from reliadash.reading.parse.dates import date_form, parse_dates, time_form
from reliadash.reading.parse.numbers import Numbers, parse_numbers
from reliadash.reading.parse.units import fold, unit_in_header
from reliadash.reading.roles.headers import strength
from reliadash.reading.table.table import Table

_SAMPLE_ROWS = 1500
_MOST = 0.6
_YEAR_1990, _YEAR_2050 = 6.3e8, 2.5e9


@dataclass(frozen=True, eq=False)
class ColumnProfile:
    name: str
    sample: pa.StringArray
    is_sampled: bool

    def hint(self, hint: str) -> int:
        return strength(self.name, hint)

    @cached_property
    def labels(self) -> Labels:
        return labels(self.sample)

    @cached_property
    def filled(self) -> int:
        return int((self.labels.codes >= 0).sum())

    @cached_property
    def numbers(self) -> Numbers:
        return parse_numbers(self.sample)

    @cached_property
    def values(self) -> np.ndarray:
        """The numbers among the cells."""
        return self.numbers.values[~np.isnan(self.numbers.values)]

    @cached_property
    def moments(self) -> np.ndarray:
        dates = parse_dates(self.sample)
        return np.fmax(dates.moments("day-first"), dates.moments("month-first"))

    @cached_property
    def is_number(self) -> bool:
        needed = self.filled / (5 if unit_in_header(self.name) else 2)
        return len(self.values) >= max(needed, 1) and not self.is_date

    @cached_property
    def is_date(self) -> bool:
        """Written dates always count. Numbers that could be dates count if the name says so."""
        if np.isfinite(self.moments).sum() < max(self.filled / 2 - self._placeholder_dates(), 1):
            return False
        if len(self.values) < self.filled / 2:
            return True
        is_dated = any(map(self.hint, ("start", "end", "commissioned", "last_seen", "bookkeeping")))
        says_date = any(word in fold(self.name) for word in ("date", "datum", "fecha", "timestamp"))
        is_recent = self.hint("commissioned") or np.nanmin(self.moments) > _YEAR_1990
        return says_date or bool(
            is_dated
            and is_recent
            and np.nanmax(self.moments) < _YEAR_2050
            and not self.is_quantity
            and not self.hint("ticket") * self.hint("identifier")
        )

    @property
    def is_quantity(self) -> bool:
        """Whether the name speaks of an amount, such as hours or cost, and so not of a moment."""
        named = self.hint("time") and not (
            self.hint("start") in (2, 3) or self.hint("end") > ("state" in fold(self.name))
        )
        return bool(unit_in_header(self.name) or named or any(map(self.hint, ("cost", "meter", "failures"))))

    @cached_property
    def is_clock(self) -> bool:
        """Whether the cells could be times of day."""
        return self._shaped(time_form) >= max(_MOST * self.filled, 1) or (
            self.is_number and bool(((self.values >= 0) & (self.values < 1)).all())
        )

    @property
    def is_flag(self) -> bool:
        return self.is_number and bool(np.isin(self.values, (0, 1)).all())

    @property
    def is_whole(self) -> bool:
        whole = (self.numbers.values == self.numbers.values.round()) | self.numbers.doubtful
        return self.is_number and whole.sum() >= _MOST * len(self.values)

    @property
    def is_row_number(self) -> bool:
        steps = np.diff(self.values)
        return self.is_number and len(steps) > 1 and self.values[0] in (0, 1) and bool((steps == 1).all())

    @property
    def repeats(self) -> bool:
        return len(self.labels.names) < self.filled

    @property
    def is_prose(self) -> bool:
        """Free text, which names neither an asset nor a component."""
        words = sum(len(name.split()) for name in self.labels.names)
        is_wordy = words > 6 * len(self.labels.names) and not any(map(self.hint, ("site", "equipment", "component")))
        return is_wordy or bool(self.hint("prose") and len(self.labels.names) > self.filled / 2)

    def share(self, test: Callable[[str], object]) -> float:
        """The share of filled cells that pass a test, judged on the most frequent."""
        counts = self.labels.counts()[:60]
        passed = sum(count for name, count in zip(self.labels.names, counts, strict=False) if test(name))
        return float(passed / max(self.filled, 1))

    def _shaped(self, form: Callable[[str], object]) -> int:
        shaped = shapes(self.sample)
        return int(shaped.per_cell([form(shape) is not None for shape in shaped.distinct]).sum())

    def _placeholder_dates(self) -> float:
        """Half the cells such as 00.00.0000, which have a date's shape and stand for a blank."""
        return (self._shaped(date_form) - np.isfinite(self.moments).sum()) / 2 if np.isfinite(self.moments).any() else 0


def profiles(table: Table) -> list[ColumnProfile]:
    """A profile of each column that has anything in it. A long table is sampled at its top and throughout."""
    rows = len(table.lines)
    spread = np.linspace(0, rows - 1, min(rows, _SAMPLE_ROWS)).astype(int)
    sample = np.union1d(spread, np.arange(min(rows, _SAMPLE_ROWS // 3)))
    found = [ColumnProfile(name, cells.take(sample), len(sample) < rows) for name, cells in table.columns.items()]
    return [profile for profile in found if profile.filled]


class Assignment:
    """Roles handed out one at a time, starting from those that the user has fixed."""

    def __init__(self, columns: list[ColumnProfile], fixed: dict[str, str]) -> None:
        self.columns = columns
        self.roles = dict(fixed)

    def holder(self, role: str) -> ColumnProfile | None:
        return next((column for column in self.columns if self.roles.get(column.name) == role), None)

    def free(self) -> list[ColumnProfile]:
        return [column for column in self.columns if column.name not in self.roles]

    def best(self, score: Callable[[ColumnProfile], float]) -> ColumnProfile | None:
        """The free column with the highest score above zero; the leftmost of equals."""
        return max((column for column in self.free() if score(column) > 0), key=score, default=None)

    def give(self, role: str, score: Callable[[ColumnProfile], float]) -> ColumnProfile | None:
        """Give a role to the best free column, unless one has it already, and return the column that has it."""
        if role not in self.roles.values() and (column := self.best(score)):
            self.roles[column.name] = role
        return self.holder(role)
