"""The checks that any table gets once it is read. Those of logs and of life tables are beside their readers."""

import numpy as np

from reliadash.formatting import counted
from reliadash.names import name_words, quoted
from reliadash.reading.account import name_lines
from reliadash.reading.columns import Columns
from reliadash.reading.doubts import Answer, Doubt, with_role
from reliadash.reading.table.table import LIKE_SHEETS

_MANY = 0.1


def doubt_dropped_rows(columns: Columns) -> None:
    """Rows that could not be read are listed in any case. It is a doubt when they are many."""
    if not columns.faults or any(doubt.topic == "lost status" for doubt in columns.doubts):
        return
    name = max(columns.faults, key=lambda name: columns.faults[name].sum())
    rows, dropped = columns.faults[name], sum(int(rows.sum()) for rows in columns.faults.values())
    share = dropped / (dropped + columns.exclusions.kept.sum())
    if share < _MANY or dropped < 2:
        return
    lines = columns.table.lines[rows]
    finding = (
        f"{counted(dropped, 'row')} ({share * 100:.0f} %) could not be used, most of them because of {quoted(name)}. "
        f"On {name_lines(lines[:1])}: {columns.exclusions.reason(int(np.argmax(rows)))}"
    )
    others = (with_role("No, use another column", name, "unused"),) if name in columns.layout.roles else ()
    columns.doubts.append(Doubt("dropped", name, finding, "Go on without them?", "Yes", others))


def doubt_other_sheets(columns: Columns) -> None:
    table = columns.table
    if table.like_sheets and table.sheet and columns.choices.sheet is None:
        name = next(iter(columns.layout.roles))
        finding = (
            f"Only the sheet {quoted(table.sheet)} was read, but {quoted(name)} and its other columns are also in "
            f"{name_words(table.like_sheets[:3])}."
        )
        together = Answer("Yes, read them together", {"sheet": LIKE_SHEETS})
        columns.doubts.append(Doubt("sheets", name, finding, "Are they more of the same data?", "No", (together,)))
    if table.longer_sheet and table.sheet:
        name, (sheet, rows) = next(iter(columns.layout.roles)), table.longer_sheet
        finding = (
            f"{quoted(name)} was read from {counted(len(table.lines), 'row')} of {quoted(table.sheet)}, but the sheet "
            f"{quoted(sheet)} has {rows:,} rows that could be read too."
        )
        other = Answer(quoted(sheet), {"sheet": sheet})
        columns.doubts.append(Doubt("longer sheet", name, finding, "Which is wanted?", quoted(table.sheet), (other,)))
