"""The way in: from a file's bytes, through its table and the roles of its columns, to what it holds."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from reliadash.fleet.log import Log
from reliadash.fleet.register import Register
from reliadash.reading.account import RowAccount
from reliadash.reading.choices import Choices
from reliadash.reading.columns import Columns
from reliadash.reading.life_table import LifeTable, read_life_table
from reliadash.reading.log import read_log
from reliadash.reading.reliability_table import ReliabilityTable, read_reliability_table
from reliadash.reading.roles.layout import Layout, find_layout
from reliadash.reading.table.table import read_table

Content = LifeTable | Log | ReliabilityTable


@dataclass(frozen=True, eq=False)
class Reading:
    """`notes` says all that was assumed; `doubts` are those of them that most need a second look."""

    layout: Layout
    content: Content
    merged = 0
    account: RowAccount
    notes: tuple[str, ...]
    doubts: tuple[str, ...]


def read(content: bytes, choices: Choices | None = None) -> Reading:
    """Raises InputError, which is an OpenQuestion where a choice would let the reading go on."""
    choices = choices or Choices()
    table = read_table(content, choices.sheet, choices.encoding, choices.separator, choices.header_line)
    return interpret(find_layout(table, choices), choices)


def interpret(
    layout: Layout, choices: Choices, read_register: Callable[[Collection[str]], Register] | None = None
) -> Reading:
    columns = Columns(layout, choices)
    content: Content
    merged = 0
    if layout.kind == "log":
        content, merged = read_log(columns, read_register)
    elif layout.kind == "life":
        content = read_life_table(columns)
    else:
        content = read_reliability_table(columns)
    account = columns.exclusions.account(merged)
    return Reading(layout, content, account, (*columns.notes, *columns.doubts), tuple(columns.doubts))
