"""What a study's file holds. Each stage of the reading is remembered, so a file is split into cells only once."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property, partial, wraps
from typing import Concatenate, Literal, ParamSpec, TypeVar

from reliadash.errors import InputError
from reliadash.fitting import LifeData
from reliadash.fitting.trend import direction, trend_tests
from reliadash.formatting import counted
from reliadash.locations import DATA_FOLDER
from reliadash.records.components import Component, lives, repairs, summarise
from reliadash.records.history import recurrences
from reliadash.records.layout import Layout, find_layout
from reliadash.records.life_table import LifeTable
from reliadash.records.log import Log
from reliadash.records.reader import Reading, interpret
from reliadash.records.reliability_table import ReliabilityTable
from reliadash.records.table import read_table
from reliadash.study.cache import remembered
from reliadash.study.settings.source import Source

P = ParamSpec("P")
R = TypeVar("R")

_MAX_SUBSETS = 200
_TREND_CONFIDENCE = 0.95


@dataclass(frozen=True, eq=False)
class LifeSet:
    """Something in a file that can be fitted. Its data and cautions are worked out when first asked for."""

    key: str
    label: str
    kind: Literal["lives", "repairs"]
    unit: str
    make_data: Callable[[], LifeData] = field(repr=False)
    component: str | None = None
    make_cautions: Callable[[], tuple[str, ...]] = field(default=tuple, repr=False)
    find_trend: Callable[[], str | None] = field(default=lambda: None, repr=False)

    @cached_property
    def data(self) -> LifeData:
        return self.make_data()

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        return self.make_cautions()

    @cached_property
    def trend(self) -> str | None:
        """A warning, where the failures follow a trend and so are not lives of one distribution."""
        return self.find_trend()


@cache
def example_file(name: str) -> Source:
    return Source(name=name, content=(DATA_FOLDER / name).read_bytes(), is_example=True)


def example_log() -> Source:
    return example_file("synthetic_pv_log.csv")


def file_label(source: Source) -> str:
    origin = "Example, synthetic: " if source.content == example_log().content else "Example: " * source.is_example
    return origin + (source.name or "The data")


def or_example(source: Source) -> Source:
    """The source if it has a file, and otherwise the example log in the same view."""
    return source if source.content else example_log().changed("view", source.view)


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


@per_reading
def life_sets(source: Source) -> tuple[LifeSet, ...]:
    """Everything in the file that can be fitted, the likeliest to be wanted first."""
    content = reading(source).content if source.content else None
    if isinstance(content, LifeTable):
        return _sets_of_table(content, partial(table_cautions, source))
    if isinstance(content, Log):
        return tuple(found for component in components(source) for found in _sets_of_component(content, component))
    return ()


def table_cautions(source: Source) -> tuple[str, ...]:
    """What to know about the reading of a table before trusting a fit to it."""
    read = reading(source)
    if not (count := read.account.excluded):
        return read.doubts
    first = f"On line {read.account.lines[0]}: {read.account.reasons[0]}"
    return (*read.doubts, f"{counted(count, 'row')} of the file could not be used. {first}")


def _sets_of_table(table: LifeTable, cautions: Callable[[], tuple[str, ...]]) -> tuple[LifeSet, ...]:
    found = [LifeSet("all", "All rows", "lives", table.unit, table.life_data, None, cautions)]
    for role, names, title in (("mode", table.modes, "Mode"), ("group", table.groups, "Group")):
        if names and 1 < len(names.names) <= _MAX_SUBSETS:
            for code, name in enumerate(names.names):
                data = partial(table.life_data, **{role: code})
                found.append(LifeSet(f"{role}:{name}", f"{title}: {name}", "lives", table.unit, data, None, cautions))
    return tuple(found)


def _sets_of_component(log: Log, component: Component) -> list[LifeSet]:
    name, index = component.name, component.index
    own, cautions, trend = partial(_lives, log, component), partial(_pooling, component), partial(_trend, log, index)
    found = [LifeSet(f"lives:{name}", f"{name}: lives", "lives", log.unit, own, name, cautions, trend)]
    if component.mttr:
        data = partial(repairs, log, index)
        found.append(LifeSet(f"repairs:{name}", f"{name}: repair times", "repairs", log.unit, data, name))
    return found


def _lives(log: Log, component: Component) -> LifeData:
    try:
        return lives(log, component.index)
    except InputError:
        raise InputError(f"The log covers no running time of “{component.name}”, so it has no lives to fit.") from None


def _trend(log: Log, component: int) -> str | None:
    trend = direction(trend_tests(recurrences(log, component, by_age=True)), _TREND_CONFIDENCE)
    if trend not in ("worsening", "improving"):
        return None
    pace = "more" if trend == "worsening" else "less"
    return f"These failures are becoming {pace} frequent, so a life distribution will mislead: use the trend screen."


def _pooling(component: Component) -> tuple[str, ...]:
    if component.units_per_asset == 1:
        return ()
    return (
        f"The log does not say which of an asset’s {component.units_per_asset:,} units failed, so these are "
        "times between failures of any of them, not the lives of one.",
    )


def basis(source: Source) -> str:
    """What an answer rests on: the file, and what became of its rows."""
    account = reading(source).account
    fates = [f"{count:,} {fate}" for fate in ("used", "merged", "excluded") if (count := getattr(account, fate))]
    return f"{file_label(source)}, {counted(account.rows, 'row')}: {', '.join(fates)}"
