"""What is in my file, and how was it read?"""

from collections.abc import Callable, Iterator

from reliadash.progress import Progress
from reliadash.reading.life_sets import life_sets
from reliadash.reading.life_table import LifeTable
from reliadash.reading.reliability_table import ReliabilityTable
from reliadash.reading.source import Source, components, log_of, reading
from reliadash.study.document import Study
from reliadash.study.examples import or_example
from reliadash.views.blocks import Block, Chart, Fold, notes
from reliadash.views.data.log import asset_table, component_table, log_periods, period_table, the_log
from reliadash.views.data.log_charts import pareto_chart, period_chart, timeline_chart, worst_assets_chart
from reliadash.views.data.summary import account_table, assumptions, excluded_table, source_answer, subset_table
from reliadash.views.data.table_charts import lives_chart, reliability_chart
from reliadash.views.screen import Screen, View, has_file

_LOG_METHODS = (
    "Tickets are one outage only if they are the same unit’s. One unit’s merge if they overlap or touch, and those "
    "of several unnamed units only if they start together.",
    "Exposure is the time watched less downtime, and includes assets with no ticket for the component. MTBF is "
    "exposure over failures, with chi-square bounds. MTTR is the mean length of the failures with a usable end.",
    "A life runs from the end of one unit’s outage to its next failure. Preventive work and the end of the watch "
    "give suspensions. A first interval counts only if it starts at commissioning.",
)


def _opening(source: Source) -> Iterator[Block]:
    yield source_answer(source)
    yield from notes("assumption", *assumptions(source))


def _row_account(source: Source) -> Iterator[Block]:
    yield Fold()
    yield account_table(source)
    if reading(source).account.excluded:
        yield excluded_table(source)


def _table(study: Study, _: Progress | None) -> Iterator[Block]:
    source = study.source
    yield from _opening(source)
    content = reading(source).content
    if isinstance(content, ReliabilityTable):
        yield Chart("Reliability as tabulated", reliability_chart(content))
    elif isinstance(content, LifeTable):
        figure = lives_chart(life_sets(source)[0].data, content.unit)
        yield Chart("Units by the time of failure or suspension", figure)
    if subsets := subset_table(source):
        yield subsets
    yield from _row_account(source)


def _log_view(label: str, body: Callable[[Source], Iterator[Block]]) -> View:
    def blocks(study: Study, _: Progress | None) -> Iterator[Block]:
        source = or_example(study.source)
        yield from _opening(source)
        yield from body(source)
        yield from notes("method", *_LOG_METHODS)
        yield from _row_account(source)

    return View(label, blocks, "The data", has_file)


def _components(source: Source) -> Iterator[Block]:
    yield Chart("Failures by component", pareto_chart(components(source)))
    yield component_table(source)


def _periods(source: Source) -> Iterator[Block]:
    periods = log_periods(source)
    yield Chart(f"Failures per {periods.name}", period_chart(the_log(source), components(source), periods))
    if len(components(source)) == 1:
        yield component_table(source)
    yield period_table(source)


def _timeline(source: Source) -> Iterator[Block]:
    figure = timeline_chart(the_log(source), components(source), asset_table(source).frame)
    yield Chart("Failures of the worst assets over time", figure)
    yield asset_table(source)


def _assets(source: Source) -> Iterator[Block]:
    yield Chart("The worst assets", worst_assets_chart(the_log(source), asset_table(source).frame))
    yield asset_table(source)


def _views(study: Study) -> dict[str, View]:
    source = or_example(study.source)
    log = log_of(source)
    if log is None:
        return {"table": View("The table", _table, "The data")}
    # A Pareto chart of one bar says nothing.
    views = {"components": _log_view("Components", _components)} if len(log.components) > 1 else {}
    return views | {
        "periods": _log_view("By month" if log.is_dated else "By age", _periods),
        "timeline": _log_view("Timeline", _timeline),
        "assets": _log_view("Worst assets", _assets),
    }


DATA = Screen("data", _views, "The data")
