"""A study's files, and what they hold. Each stage of the reading is remembered, so a file is split only once."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial

from pydantic import Field

from reliadash.cache import remembered
from reliadash.errors import InputError
from reliadash.fleet.filter import Filter, described, filtered
from reliadash.fleet.log import Log
from reliadash.fleet.rates import ComponentRate, component_rates
from reliadash.plant.production import ProductionProfile
from reliadash.reading.choices import Choices, OpenQuestion
from reliadash.reading.exports import stacked
from reliadash.reading.lives.reliability_table import ReliabilityTable
from reliadash.reading.reader import Reading, interpret
from reliadash.reading.roles.layout import Layout, find_layout, merit_of
from reliadash.reading.sites.matching import roles_by_register
from reliadash.reading.sites.production import read_production
from reliadash.reading.sites.register import RegisterReading, read_register
from reliadash.reading.table.table import Table, read_table

MOST_EXPORTS = 120
_NO_FILTER = Filter()


class DataFile(Choices):
    """A file as it was uploaded, with the choices about how it is read."""

    name: str = Field(default="", max_length=500)
    content: bytes = Field(default=b"", repr=False)


class Source(DataFile):
    """The main data file, whose `content` is empty when nothing is loaded, and the files that go with a log."""

    is_example: bool = False
    answers_from: str = Field(default="", max_length=500)  # the earlier file whose answers this one began with
    # Each is split into cells by its own choices, and its columns mean what the main file's do.
    later_exports: tuple[DataFile, ...] = Field(default=(), max_length=MOST_EXPORTS - 1)
    register_file: DataFile | None = None
    production_file: DataFile | None = None
    filter: Filter = Filter()

    @property
    def files(self) -> tuple[DataFile, ...]:
        """Every file that is loaded, the main one first."""
        files = (self, *self.later_exports, self.register_file, self.production_file)
        return tuple(file for file in files if file and file.content)


_read_table = remembered(read_table)
_stacked = remembered(stacked)


def table_of(file: DataFile) -> Table:
    return _read_table(file.content, file.sheet, file.encoding, file.separator, file.header_line, merit_of)


def layout(source: Source) -> Layout:
    """The table and the roles of its columns, which can be shown and corrected even where the reading fails."""
    return _layout(_unfiltered(source))


def reading(source: Source) -> Reading:
    """The whole file, whatever the filter. Raises InputError, which is an OpenQuestion where the user must choose."""
    return _reading(_unfiltered(source))


def _unfiltered(source: Source) -> Source:
    return source.model_copy(update={"filter": _NO_FILTER})


@remembered
def _layout(source: Source) -> Layout:
    first = find_layout(table_of(source), source)
    if source.register_file and first.kind == "log" and all(role != "asset" for _, role in source.roles):
        with _naming(source.register_file):
            roles = roles_by_register(first, table_of(source.register_file))
        if roles:
            source = source.changed("roles", (*source.roles, *roles))
            first = find_layout(first.table, source)
    if not source.later_exports:
        return first
    if first.kind != "log":
        raise InputError("Only a maintenance log can have several exports. Remove the others.")
    exports = (source, *source.later_exports)
    table = _stacked(tuple(map(table_of, exports)), tuple(file.name for file in exports), tuple(first.roles))
    return find_layout(table, source.changed("table_shape", first.shape))  # a later export may show more


@remembered
def _reading(source: Source) -> Reading:
    listed = source.register_file
    if listed and not listed.decimal_mark:  # a doubt about the register's numbers is answered with the log's
        listed = listed.changed("decimal_mark", source.decimal_mark)
    return interpret(layout(source), source, partial(register_in, listed) if listed else None)


def register_in(file: DataFile, log_assets: Collection[str] = ()) -> RegisterReading:
    with _naming(file):
        return read_register(table_of(file), file, log_assets)


@remembered
def production_in(file: DataFile) -> ProductionProfile:
    with _naming(file):
        return read_production(table_of(file), file)


@contextmanager
def _naming(file: DataFile) -> Iterator[None]:
    """A question about a file beside the main one is a plain fault, since the data screen's answers are the main's."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file.name}: {error.text if isinstance(error, OpenQuestion) else error}") from None


def log_of(source: Source) -> Log | None:
    """The part of the log that the filter keeps."""
    log = whole_log_of(source)
    return filtered(log, source.filter) if log else None


def whole_log_of(source: Source) -> Log | None:
    content = reading(source).content if source.content else None
    return content if isinstance(content, Log) else None


def reliability_table(source: Source) -> ReliabilityTable | None:
    content = reading(source).content if source.content else None
    return content if isinstance(content, ReliabilityTable) else None


def components(source: Source) -> tuple[ComponentRate, ...]:
    """A log's components, most failures first; none for another kind of file."""
    log = log_of(source)
    return component_rates(log) if log else ()


def filter_in_words(source: Source) -> str:
    """With a preset period as the dates that it stands for in this log; empty where there is no filter."""
    try:
        log = whole_log_of(source) if source.filter.is_active else None
    except InputError:
        log = None
    return described(source.filter, log) if log and log.is_dated else str(source.filter)
