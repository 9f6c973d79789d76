"""What a column's name and a sample of its values show about it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from reliadash.cache import remembered
from reliadash.reading.parse.cells import Labels, count_filled, labels, shapes
from reliadash.reading.parse.dates import DAY, WORKING_DAY, date_form, order_votes, parse_dates, parse_times_of_day
from reliadash.reading.parse.numbers import Numbers, parse_numbers
from reliadash.reading.parse.units import fold, unit_in_header
from reliadash.reading.recipe.recipe import DateOrder
from reliadash.reading.suggest.devices import Device, pv_devices
from reliadash.reading.suggest.vocabulary import is_word, strength
from reliadash.reading.suggest.words import status_word
from reliadash.reading.table.table import Table

ORDERS: tuple[DateOrder, DateOrder] = ("day-first", "month-first")
_SAMPLE_ROWS = 1500
_SEQUENCE_ROWS = 4000
_MOST = 0.6
_UUID = re.compile(r"(?i)\{?[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}\}?")
_YEAR_1990, _YEAR_2050 = 6.3e8, 2.5e9


@dataclass(frozen=True, eq=False)
class ColumnProfile:
    """`order` is that of day and month in the table, for a column whose own dates do not show it."""

    name: str
    sample: pa.StringArray
    is_sampled: bool
    order: DateOrder = "day-first"

    def hint(self, hint: str) -> int:
        return strength(self.name, hint)

    def hints(self, *hints: str) -> bool:
        return any(map(self.hint, hints))

    @cached_property
    def labels(self) -> Labels:
        return labels(self.sample)

    @cached_property
    def filled(self) -> int:
        return count_filled(self.sample)

    @cached_property
    def numbers(self) -> Numbers:
        return parse_numbers(self.sample)

    @cached_property
    def as_counts(self) -> np.ndarray:
        """Each cell's number if the column counts things, so that 1,200 and 1.200 are both over a thousand."""
        return self.numbers.with_decimal_mark("")

    @cached_property
    def values(self) -> np.ndarray:
        """The numbers among the cells."""
        return self.numbers.values[~np.isnan(self.numbers.values)]

    @cached_property
    def moments(self) -> np.ndarray:
        """Seconds since 1970, NaN where a cell holds no date."""
        dates = parse_dates(self.sample)
        day_first, month_first = order_votes(dates)
        order = self.order if day_first == month_first else ORDERS[month_first > day_first]
        moments = dates.moments(order)
        return np.where(np.isnan(moments), dates.moments(ORDERS[order == ORDERS[0]]), moments)

    @cached_property
    def has_times(self) -> bool:
        """Whether its dates have times of day."""
        return bool((np.nan_to_num(self.moments) % DAY).any())

    @cached_property
    def is_number(self) -> bool:
        needed = self.filled / (5 if unit_in_header(self.name) else 2)
        return len(self.values) >= max(needed, 1) and not self.is_date

    @cached_property
    def is_date(self) -> bool:
        """Written dates always count. Numbers that could be dates count if the name says so."""
        dates = np.isfinite(self.moments).sum()
        if not dates or dates < self.filled / 2 - self._placeholder_dates():
            return False
        if len(self.values) < self.filled / 2:
            return True
        if any(word in fold(self.name) for word in ("date", "datum", "fecha", "timestamp")):
            return True
        is_dated = self.hints("start", "end", "stop", "commissioned", "last_seen", "bookkeeping")
        is_recent = self.hint("commissioned") or np.nanmin(self.moments) > _YEAR_1990
        is_unix_time = fold(self.name) in ("time", "ts", "t") and self.values.min() > _YEAR_1990
        is_quantity = (
            self.is_quantity
            or self.hint("identifier")
            or (self.hint("duration") and not self.is_one_end and dates < self.filled)
        )
        return bool(
            is_recent and np.nanmax(self.moments) < _YEAR_2050 and (is_unix_time or (is_dated and not is_quantity))
        )

    @property
    def is_one_end(self) -> bool:
        """Whether the name speaks of the start or the end of something."""
        return self.hints("beginning", "end")

    @property
    def is_quantity(self) -> bool:
        """Whether the name speaks of an amount, such as hours or cost, and so not of a moment."""
        is_moment = self.hint("beginning") or self.hint("start") in (2, 3) or self.hints("end", "stop")
        named = self.hint("time") and (not is_moment or "state" in fold(self.name))
        return bool(unit_in_header(self.name) or named or self.hints("cost", "meter", "failures"))

    @cached_property
    def times_of_day(self) -> np.ndarray:
        return parse_times_of_day(self.sample, WORKING_DAY)

    @cached_property
    def is_clock(self) -> bool:
        """Whether the cells could be times of day."""
        is_bare = self.is_number and self.numbers.usual_unit() is None
        if self.is_date or (is_bare and (self.is_flag or not self.hints("clock", "start", "end", "stop"))):
            return False
        return bool(np.isfinite(self.times_of_day).sum() >= max(_MOST * self.filled, 1))

    @cached_property
    def is_name(self) -> bool:
        """Whether the cells could name something: they are short words or whole numbers."""
        return not (self.is_date or self.is_prose or (self.is_number and not self.is_whole))

    @property
    def distinct(self) -> int:
        return len(self.labels.names)

    def follows_from(self, other: "ColumnProfile") -> bool:
        """Whether each value of the other column goes with one value here, nearly always."""
        both = (self.labels.codes >= 0) & (other.labels.codes >= 0)
        pairs = np.unique(other.labels.codes[both] * (self.distinct + 1) + self.labels.codes[both])
        return bool(both.any()) and len(pairs) <= 1.05 * len(np.unique(other.labels.codes[both]))

    @property
    def is_flag(self) -> bool:
        return self.is_number and bool(np.isin(self.values, (0, 1)).all())

    @property
    def is_whole(self) -> bool:
        whole = (self.numbers.values == self.numbers.values.round()) | self.numbers.doubtful
        return self.is_number and whole.sum() >= _MOST * len(self.values)

    @cached_property
    def devices(self) -> list[Device]:
        """Its most frequent values as a solar plant's devices; none if they are something else."""
        return [] if self.is_number or self.is_date else pv_devices(self.labels)

    @cached_property
    def is_numbered(self) -> bool:
        """Whether nearly every value has a digit, as tags and order numbers do."""
        return self.share(lambda word: any(map(str.isdigit, word))) > 0.8

    @property
    def is_database_key(self) -> bool:
        return self.share(_UUID.fullmatch) > 0.9

    @property
    def is_row_number(self) -> bool:
        steps = np.diff(self.values)
        return self.is_number and len(steps) > 1 and self.values[0] in (0, 1) and bool((steps == 1).all())

    @property
    def repeats(self) -> bool:
        return len(self.labels.names) < self.filled

    @cached_property
    def is_prose(self) -> bool:
        """Free text, which names neither an asset nor a component."""
        words = sum(len(name.split()) for name in self.labels.names)
        is_wordy = words > 6 * len(self.labels.names) and not self.hints("site", "equipment", "component")
        return is_wordy or bool(self.hint("prose") and len(self.labels.names) > self.filled / 2)

    def share(self, test: Callable[[str], object]) -> float:
        """The share of filled cells that pass a test, judged on the most frequent."""
        counts = self.labels.counts()[:60]
        passed = sum(count for name, count in zip(self.labels.names, counts, strict=False) if test(name))
        return float(passed / max(self.filled if self.distinct <= len(counts) else counts.sum(), 1))

    def share_saying(self, meaning: str) -> float:
        return self.share(lambda word: is_word(word, meaning))

    def _shaped(self, form: Callable[[str], object]) -> int:
        shaped = shapes(self.sample)
        return int(shaped.per_cell([form(shape) is not None for shape in shaped.distinct]).sum())

    def _placeholder_dates(self) -> float:
        """Half the cells that stand for no date yet: 00.00.0000, which has a date's shape, or "Running"."""
        running = self.share(lambda word: status_word(word) == "suspended") * self.filled
        return (self._shaped(date_form) - np.isfinite(self.moments).sum() + running) / 2


@remembered
def profiles(table: Table, *, in_sequence: bool = False) -> list[ColumnProfile]:
    """A profile of each column that has anything in it.

    A long table is sampled at its top and throughout, or only at its top if the rows are wanted `in_sequence`.
    """
    rows = len(table.lines)
    spread = np.linspace(0, rows - 1, min(rows, _SAMPLE_ROWS)).astype(int)
    sample = np.arange(min(rows, _SEQUENCE_ROWS)) if in_sequence else np.union1d(spread, np.arange(min(rows, 500)))
    samples = {name: cells.take(sample) for name, cells in table.columns.items()}
    order = _likely_order(samples.values())
    columns = [ColumnProfile(name, cells, len(sample) < rows, order) for name, cells in samples.items()]
    return [column for column in columns if column.filled and (column.filled > 20 or column.distinct)]


def _likely_order(samples: Iterable[pa.StringArray]) -> DateOrder:
    """Good enough for weighing columns. The reading itself settles the order with all the rows, or asks."""
    dated = [dates for cells in samples if (dates := parse_dates(cells)).loose.any()]
    day_first, month_first = np.sum([order_votes(dates) for dates in dated] or [(0, 0)], axis=0)
    if day_first == month_first and len(dated) > 1:  # the wrong order turns days between two columns into months
        gaps = [np.nansum(np.abs(dated[1].moments(order) - dated[0].moments(order))) for order in ORDERS]
        return ORDERS[int(np.argmin(gaps))]
    return ORDERS[bool(month_first > day_first)]


def profile_of(table: Table, name: str) -> ColumnProfile:
    found = next((column for column in profiles(table) if column.name == name), None)
    return found or ColumnProfile(name, table.columns[name][:_SAMPLE_ROWS], len(table.lines) > _SAMPLE_ROWS)
