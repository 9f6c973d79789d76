"""The report's account of the data file."""

from dataclasses import replace

from reliadash.export.section import Section
from reliadash.reading.life_sets import life_sets
from reliadash.reading.life_table import LifeTable
from reliadash.reading.reliability_table import ReliabilityTable
from reliadash.reading.source import components, reading
from reliadash.study.document import Study
from reliadash.views.data.log import asset_table, component_table, log_periods, period_table
from reliadash.views.data.log_charts import pareto_chart, period_chart, timeline_chart, worst_assets_chart
from reliadash.views.data.summary import account_table, assumptions, excluded_table, source_answer, subset_table
from reliadash.views.data.table_charts import lives_chart, reliability_chart

_LOG_METHODS = (
    "Tickets for one component of one asset that overlap or touch are one outage, which is a failure if any is.",
    "Exposure is the time watched less downtime, and includes assets with no ticket for the component. MTBF is "
    "exposure over failures, with chi-square bounds. MTTR is the mean length of the failures with a usable end.",
    "A life runs from the end of one outage to the next failure. Preventive work and the end of the watch give "
    "suspensions, and so does an asset’s first interval unless it starts at commissioning.",
)


def sections(study: Study) -> list[Section]:
    source = study.source
    if not source.content:
        return []
    read = reading(source)
    content = read.content
    account = (account_table(source), *([excluded_table(source)] if read.account.excluded else []))
    section = Section("The data", source_answer(source), assumptions=assumptions(source), account=account)
    if isinstance(content, ReliabilityTable):
        return [replace(section, charts=(("Reliability as tabulated", reliability_chart(content)),))]
    if isinstance(content, LifeTable):
        chart = ("Units by the time of failure or suspension", lives_chart(life_sets(source)[0].data, content.unit))
        return [replace(section, charts=(chart,), tables=tuple(filter(None, [subset_table(source)])))]
    found, periods, assets = components(source), log_periods(source), asset_table(source)
    pareto = [("Failures by component", pareto_chart(found))] if len(found) > 1 else []
    charts = (
        (f"Failures per {periods.name}", period_chart(content, found, periods)),
        ("Failures of the worst assets over time", timeline_chart(content, found, assets.frame)),
        ("The worst assets", worst_assets_chart(content, assets.frame)),
    )
    tables = (component_table(source), assets, period_table(source))
    return [replace(section, charts=(*pareto, *charts), tables=tables, methods=_LOG_METHODS)]
