"""Is this equipment getting better or worse?"""

from collections.abc import Iterator

from reliadash.errors import MissingInput
from reliadash.progress import Progress
from reliadash.reading.source import components, log_of
from reliadash.study.document import Study
from reliadash.study.examples import or_example
from reliadash.views.blocks import Block, Chart, Note, notes
from reliadash.views.screen import Screen, View, has_file
from reliadash.views.trend.answer import analysis, comparison_table, curve_table, trend_answer, verdict_table
from reliadash.views.trend.charts import mean_cumulative_chart

_METHODS = (
    "Trend is tested by Laplace and MIL-HDBK-189, pooled over assets, and with ten or more failing assets also by a "
    "Laplace test whose variance comes from the spread between them. A trend is declared only if all agree.",
    "The mean cumulative function is Nelson’s, with Lawless and Nadeau’s bounds. Crow-AMSAA is fitted by maximum "
    "likelihood, and its forecast interval holds both chance and the doubt about its parameters.",
)


def _trend(study: Study, _: Progress | None) -> Iterator[Block]:
    source, settings = or_example(study.source), study.trend
    if log_of(source) is None:
        raise MissingInput(f"A trend needs a maintenance log, with a row for each repair. {source.name} is not one.")
    trend = analysis(source, settings)
    yield trend_answer(source, settings)
    yield Chart(f"{trend.component}: failures per asset so far", mean_cumulative_chart(trend))
    yield Note(
        "The mean cumulative function counts the failures of an average asset so far: it is straight at a steady "
        "rate, and bends upward as equipment gets worse. Crow-AMSAA is the power law that fits it best."
    )
    if trend.tests:
        yield verdict_table(trend)
    if len(components(source)) > 1:
        yield comparison_table(source, settings.clock, settings.confidence)
    yield curve_table(trend)
    yield from notes("method", *_METHODS)


TREND = Screen("trend", lambda study: {"trend": View("Trend", _trend, "Trend", has_file)}, "Trend")
