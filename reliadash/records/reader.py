"""The way in: from a file's bytes, through its table and the roles of its columns, to what it holds."""

from dataclasses import dataclass

from reliadash.records.account import Account
from reliadash.records.choices import Choices
from reliadash.records.columns import Columns
from reliadash.records.layout import Layout, find_layout
from reliadash.records.life_table import LifeTable, read_life_table
from reliadash.records.log import Log, read_log
from reliadash.records.reliability_table import ReliabilityTable, read_reliability_table
from reliadash.records.table import read_table

Content = LifeTable | Log | ReliabilityTable


@dataclass(frozen=True, eq=False)
class Reading:
    """`notes` says all that was assumed; `doubts` are those of them that most need a second look."""

    layout: Layout
    content: Content
    account: Account
    notes: tuple[str, ...]
    doubts: tuple[str, ...]


def read(content: bytes, choices: Choices | None = None) -> Reading:
    """Raises InputError, which is an OpenQuestion where a choice would let the reading go on."""
    choices = choices or Choices()
    table = read_table(content, choices.sheet, choices.encoding, choices.separator, choices.header_line)
    return interpret(find_layout(table, choices), choices)


def interpret(layout: Layout, choices: Choices) -> Reading:
    columns = Columns(layout, choices)
    content: Content
    if layout.kind == "log":
        content = read_log(columns)
    elif layout.kind == "life":
        content = read_life_table(columns)
    else:
        content = read_reliability_table(columns)
    account = columns.sieve.account(content.merged if isinstance(content, Log) else 0)
    return Reading(layout, content, account, (*columns.notes, *columns.doubts), tuple(columns.doubts))
