"""The blocks that a view is made of. All text here is plain: whoever shows it escapes it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, Literal

import pandas as pd
import plotly.graph_objects as go

from reliadash import formatting
from reliadash.study.document import Study

NoteKind = Literal["note", "caution", "hint", "assumption", "method"]


@dataclass(frozen=True)
class Headline:
    label: str
    value: str  # with its unit
    detail: str = ""  # a smaller line, such as the bounds
    help: str = ""


@dataclass(frozen=True)
class Answer:
    """One plain sentence, three or four numbers, and what limits trust in them."""

    sentence: str
    headlines: tuple[Headline, ...] = ()
    cautions: tuple[str, ...] = ()
    basis: str = ""  # what it rests on, such as "Example: generator_fans.csv, 12 failures"


@dataclass(frozen=True, eq=False)
class Table:
    """`frame` holds the numbers in full, for downloads; `formats` says how a column is shown."""

    title: str
    frame: pd.DataFrame
    formats: Mapping[str, Callable[[Any], str]] = field(default_factory=dict)
    help: Mapping[str, str] = field(default_factory=dict)
    is_row_account: bool = False
    tickets: "Callable[[int], Table] | None" = None  # those behind a row, given its position

    def format_of(self, column: str) -> Callable[[Any], str]:
        return self.formats.get(column, _cell)

    def shown(self, rows: int) -> list[list[str]]:
        """The first rows as text."""
        formats = [self.format_of(column) for column in self.frame.columns]
        return [
            [formatting.MISSING if pd.isna(value) else show(value) for show, value in zip(formats, row, strict=True)]
            for row in self.frame.head(rows).itertuples(index=False)
        ]


@dataclass(frozen=True, eq=False)
class Chart:
    title: str  # its caption in an export
    figure: go.Figure
    tickets: Callable[[int, int], Table | None] | None = None  # those behind a point, given its trace and position


@dataclass(frozen=True)
class Note:
    """A "hint" says how to use the screen, so exports leave it out. Exports gather assumptions and methods."""

    text: str
    kind: NoteKind = "note"


@dataclass(frozen=True)
class Formula:
    latex: str


@dataclass(frozen=True, eq=False)
class Offer:
    """A line with a button that changes the study. Exports leave it out."""

    text: str
    label: str
    edit: Callable[[Study], Study]
    help: str = ""
    is_primary: bool = False


@dataclass(frozen=True)
class Fold:
    """What follows is detail, which a screen puts below its editable table."""


Block = Answer | Table | Chart | Note | Formula | Offer | Fold


def notes(kind: NoteKind, *lines: str) -> list[Note]:
    return [Note(line, kind) for line in lines if line]


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return f"{value:,}"
    if isinstance(value, Real):
        return formatting.number(float(value))
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    return str(value)
