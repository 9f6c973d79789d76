"""The way in: from a file's bytes, through its table and the roles of its columns, to what it holds."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import get_args

from reliadash.errors import InputError
from reliadash.fleet.log import Log
from reliadash.reading.account import RowAccount
from reliadash.reading.checks import doubt_dropped_rows, doubt_other_sheets
from reliadash.reading.choices import Choices, Shape
from reliadash.reading.columns import Columns
from reliadash.reading.doubts import Doubt, Subject
from reliadash.reading.lives.counts import read_inspections, read_triangle
from reliadash.reading.lives.reliability_table import ReliabilityTable, read_reliability_table
from reliadash.reading.lives.table import LifeTable, read_life_table
from reliadash.reading.logs.log import read_log
from reliadash.reading.roles.layout import Layout, find_layout, merit_of
from reliadash.reading.shapes.schemas import SCHEMAS
from reliadash.reading.sites.register import RegisterReading
from reliadash.reading.table.table import read_table

Content = LifeTable | Log | ReliabilityTable
_LIFE_READERS = {"inspections": read_inspections, "warranty": read_triangle}


@dataclass(frozen=True, eq=False)
class Reading:
    """`notes` are routine. `questions` are the doubts that are not answered yet, the weightiest first."""

    layout: Layout
    content: Content
    account: RowAccount
    notes: tuple[str, ...]
    questions: tuple[Doubt, ...]

    @property
    def doubts(self) -> tuple[str, ...]:
        """The message of each open doubt, which names its column."""
        return tuple(doubt.message for doubt in self.questions)


class NoFailuresHere(InputError):
    """The table is of a known `shape` that is not analysed by itself."""

    def __init__(self, shape: Shape) -> None:
        super().__init__(SCHEMAS[shape].refusal)
        self.shape = shape


def read(content: bytes, choices: Choices | None = None) -> Reading:
    """Raises InputError, which is an OpenQuestion where a choice would let the reading go on."""
    choices = choices or Choices()
    table = read_table(content, choices.sheet, choices.encoding, choices.separator, choices.header_line, merit_of)
    return interpret(find_layout(table, choices), choices)


def interpret(
    layout: Layout, choices: Choices, read_register: Callable[[Collection[str]], RegisterReading] | None = None
) -> Reading:
    if layout.schema.kind is None:
        raise NoFailuresHere(layout.shape)
    columns = Columns(layout, choices)
    content: Content
    merged = 0
    if layout.kind == "log":
        content, merged = read_log(columns, read_register)
    elif layout.kind == "life":
        content = _LIFE_READERS.get(layout.shape, read_life_table)(columns)
    else:
        content = read_reliability_table(columns)
    doubt_dropped_rows(columns)
    doubt_other_sheets(columns)
    doubts = {doubt.key: doubt for doubt in columns.doubts}
    answered = [doubt.finding for key, doubt in doubts.items() if key in choices.confirmed]
    questions = sorted(
        (doubt for key, doubt in doubts.items() if key not in choices.confirmed),
        key=lambda doubt: get_args(Subject).index(doubt.subject),
    )
    return Reading(layout, content, columns.exclusions.account(merged), (*columns.notes, *answered), tuple(questions))
