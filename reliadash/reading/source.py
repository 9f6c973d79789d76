"""What a study's file holds. Each stage of the reading is remembered, so a file is split into cells only once."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, Literal, ParamSpec, TypeVar

from pydantic import Field

from reliadash.cache import remembered
from reliadash.fleet.log import Log
from reliadash.fleet.rates import Component, summarise
from reliadash.reading.choices import Choices
from reliadash.reading.reader import Reading, interpret
from reliadash.reading.reliability_table import ReliabilityTable
from reliadash.reading.roles.layout import Layout, find_layout
from reliadash.reading.table.table import read_table

P = ParamSpec("P")
R = TypeVar("R")


class Source(Choices):
    """`content` is the file as uploaded; it is empty when nothing is loaded. `view` is the data screen's."""

    name: str = Field(default="", max_length=500)
    content: bytes = Field(default=b"", repr=False)
    is_example: bool = False
    view: Literal["components", "periods", "timeline", "assets"] = "components"


def per_reading(function: Callable[Concatenate[Source, P], R]) -> Callable[Concatenate[Source, P], R]:
    """`remembered`, for a function of a Source that does not depend on which view of it is on screen."""
    recall = remembered(function)

    @wraps(function)
    def without_view(source: Source, /, *args: P.args, **kwargs: P.kwargs) -> R:
        return recall(source.model_copy(update={"view": "components"}), *args, **kwargs)

    return without_view


_table = remembered(read_table)


@per_reading
def layout(source: Source) -> Layout:
    """The table and the roles of its columns, which can be shown and corrected even where the reading fails."""
    return find_layout(
        _table(source.content, source.sheet, source.encoding, source.separator, source.header_line), source
    )


@per_reading
def reading(source: Source) -> Reading:
    """Raises InputError, which is an OpenQuestion where the user must choose."""
    return interpret(layout(source), source)


def log_of(source: Source) -> Log | None:
    content = reading(source).content if source.content else None
    return content if isinstance(content, Log) else None


def reliability_table(source: Source) -> ReliabilityTable | None:
    content = reading(source).content if source.content else None
    return content if isinstance(content, ReliabilityTable) else None


@per_reading
def components(source: Source) -> tuple[Component, ...]:
    """A log's components, most failures first; none for another kind of file."""
    log = log_of(source)
    return summarise(log) if log else ()
