"""The report's section on whether the equipment is getting better or worse."""

from reliadash.export.section import Section
from reliadash.reading.source import components, log_of
from reliadash.study.document import Study
from reliadash.views.trend.answer import analysis, comparison_table, curve_table, trend_answer, verdict_table
from reliadash.views.trend.charts import mean_cumulative_chart

_METHODS = (
    "Trend is tested by Laplace and MIL-HDBK-189, pooled over assets, and with ten or more failing assets also by a "
    "Laplace test whose variance comes from the spread between them. A trend is declared only if all agree.",
    "The mean cumulative function is Nelson’s, with Lawless and Nadeau’s bounds. Crow-AMSAA is fitted by maximum "
    "likelihood, and its forecast interval holds both chance and the doubt about its parameters.",
)


def sections(study: Study) -> list[Section]:
    source, settings = study.source, study.trend
    if log_of(source) is None:
        return []
    found = analysis(source, settings)
    tables = [verdict_table(found)] if found.tests else []
    if len(components(source)) > 1:
        tables.append(comparison_table(source, settings.clock, settings.confidence))
    chart = (f"{found.component}: failures per asset so far", mean_cumulative_chart(found))
    return [Section("Trend", trend_answer(source, settings), (chart,), (*tables, curve_table(found)), methods=_METHODS)]
