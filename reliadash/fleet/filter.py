"""The filter that a study keeps, and that every screen and export of its log follows."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated, Literal, Self

import pandas as pd
from pydantic import Field

from reliadash.cache import remembered
from reliadash.errors import InputError
from reliadash.fleet.log import ASSET_COLUMNS, KNOWN_FROM, Log
from reliadash.fleet.outages import TICKET_NUMBER
from reliadash.fleet.selection import Moment, narrowed, value_key
from reliadash.fleet.times import as_times
from reliadash.names import name_words
from reliadash.schema import Schema
from reliadash.units import HOURS_PER_YEAR

Period = Literal["all", "last 12 months", "last calendar year", "last 3 years", "custom"]
Text = Annotated[str, Field(max_length=1000)]
BLANK_VALUE = "(blank)"
MOST_VALUES = 5000


class Filter(Schema):
    """A preset period is counted back from the log's end, so it moves on with each newer export."""

    period: Period = "all"
    start: date | None = None  # these two are for "custom"
    end: date | None = None
    values: tuple[tuple[Text, tuple[Text, ...]], ...] = Field(default=(), max_length=20)  # a column, and those kept

    @property
    def is_active(self) -> bool:
        return bool(self.values) or (self.period != "all" and (self.period != "custom" or any((self.start, self.end))))

    def with_values(self, column: str, kept: Sequence[str]) -> Self:
        """No values is no filter on that column."""
        values = dict(self.values) | {column: tuple(kept)}
        return self.changed("values", tuple((name, each) for name, each in values.items() if each))

    def __str__(self) -> str:
        days = " ".join(f"{word} {day}" for word, day in (("from", self.start), ("to", self.end)) if day)
        period = {"all": "", "custom": days}.get(self.period, f"the {self.period}")
        columns = (f"{name} {name_words([value or BLANK_VALUE for value in kept])}" for name, kept in self.values)
        return "; ".join(filter(None, (period, *columns)))


@remembered
def filtered(log: Log, kept: Filter) -> Log:
    if not kept.is_active:
        return log
    try:
        return narrowed(log, dict(kept.values), *(period_of(log, kept) if log.is_dated else ()))
    except InputError as error:
        raise InputError(f"The filter leaves nothing to show. {error}") from None


def period_of(log: Log, kept: Filter) -> tuple[Moment | None, Moment | None]:
    last = pd.Timestamp(as_times(log.window.closes.max(keepdims=True), is_dated=True)[0])
    if kept.period == "last calendar year":
        # A log that runs into the last days of December holds that year.
        year = str((last + pd.Timedelta(days=7)).year - 1)
        return year, year
    if kept.period in ("last 12 months", "last 3 years"):
        return last - pd.Timedelta(hours=HOURS_PER_YEAR * (1 if kept.period == "last 12 months" else 3)), None
    return (kept.start, kept.end) if kept.period == "custom" else (None, None)


def described(kept: Filter, log: Log) -> str:
    """A preset period is counted back from the log's end, which a reader who has only the report does not know."""
    if kept.period in ("all", "custom"):
        return str(kept)
    last = pd.Timestamp(as_times(log.window.closes.max(keepdims=True), is_dated=True)[0]) - pd.Timedelta(seconds=1)
    period = f"the {kept.period.removeprefix('last ')} to {last:%Y-%m-%d}"
    if kept.period == "last calendar year":
        period = f"the year {period_of(log, kept)[0]}"
    return "; ".join(filter(None, (period, str(kept.changed("period", "all")))))


def of_component(log: Log, name: str) -> Log:
    return log if log.components == (name,) else filtered(log, Filter(values=(("component", (name,)),)))


@remembered
def filter_columns(log: Log) -> list[str]:
    """The columns, besides the asset and the component, whose values can be picked from a list."""
    hidden = ("asset", "component", "start", "end", "work", "cost", "line", KNOWN_FROM, TICKET_NUMBER, *ASSET_COLUMNS)
    names = [name for name in dict.fromkeys([*log.assets.columns, *log.tickets.columns]) if name not in hidden]
    columns = (log.assets[name] if name in log.assets else log.tickets[name] for name in names)
    return [str(column.name) for column in columns if 2 <= column.nunique(dropna=False) <= MOST_VALUES]


@remembered
def filter_values(log: Log, column: str) -> list[str]:
    """A column's values as text, with "" for a blank; none if the log has no such column now."""
    if column in ("asset", "component"):
        return sorted(log.assets.index) if column == "asset" else list(log.components)
    if column not in log.assets and column not in log.tickets:
        return []
    distinct = (log.assets if column in log.assets else log.tickets)[column].drop_duplicates().sort_values()
    texts = (value if isinstance(value, str) and len(value) <= 1000 else value_key(value)[:1000] for value in distinct)
    return list({value_key(text): text for text in texts}.values())
