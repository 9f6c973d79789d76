"""What a screen and the report both say. All text here is plain: whoever shows it escapes it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

import pandas as pd

from reliadash import formatting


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

    def shown(self, rows: int) -> list[list[str]]:
        """The first rows as text."""
        formats = [self.formats.get(column, _cell) for column in self.frame.columns]
        return [
            [formatting.MISSING if pd.isna(value) else show(value) for show, value in zip(formats, row, strict=True)]
            for row in self.frame.head(rows).itertuples(index=False)
        ]


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return f"{value:,}"
    if isinstance(value, Real):
        size = float(value)
        return formatting.number(size, 4 if not 1e4 <= abs(size) < 1e12 else math.floor(math.log10(abs(size))) + 1)
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    return str(value)
