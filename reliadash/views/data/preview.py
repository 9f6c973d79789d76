"""A few of a file's rows, column by column, for the user to check each role against."""

from dataclasses import dataclass

import numpy as np

from reliadash.reading.parse.cells import is_filled
from reliadash.reading.roles.layout import Layout

_ROWS = 4
_SEARCHED_ROWS = 200
_CHARACTERS = 80


@dataclass(frozen=True)
class PreviewColumn:
    name: str
    role: str  # "unused" if it has none
    cells: tuple[str, ...]


def preview_columns(layout: Layout, doubted: list[str]) -> list[PreviewColumn]:
    """The used and the `doubted` columns first, on the first rows in which most of the used ones are filled."""
    table = layout.table
    filled = sum(
        (is_filled(table.columns[name][:_SEARCHED_ROWS]) for name in layout.roles),
        np.zeros(min(len(table.lines), _SEARCHED_ROWS), int),
    )
    rows = np.sort(np.argsort(-filled, kind="stable")[:_ROWS])
    roles = [str(role) for role in layout.schema.roles]

    def place(name: str) -> int:
        return roles.index(layout.roles[name]) if name in layout.roles else len(roles) + (name not in doubted)

    return [
        PreviewColumn(
            name=name,
            role=layout.roles.get(name, "unused"),
            cells=tuple(cell[:_CHARACTERS] for cell in table.columns[name].take(rows).to_pylist()),
        )
        for name in sorted(table.columns, key=place)
    ]
