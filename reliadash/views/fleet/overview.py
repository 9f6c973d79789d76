"""What happened: the last 12 months beside the 12 before, by month, by asset and by component."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from reliadash.fleet.activity import timeline
from reliadash.fleet.filter import Filter, filtered
from reliadash.fleet.history import periods
from reliadash.fleet.log import Log
from reliadash.fleet.peers.ranking import bases_of, rank_assets
from reliadash.fleet.year_on_year import YearOnYear, year_on_year
from reliadash.formatting import counted, number, percent
from reliadash.reading.roles.words import is_catch_all
from reliadash.reading.source import Source, components
from reliadash.views.blocks import Answer, Block, Chart, Headline, Note
from reliadash.views.fleet.assets import ranking_table
from reliadash.views.fleet.charts import component_series, pareto_chart, pareto_components, period_chart
from reliadash.views.fleet.components import (
    assets_headline,
    chosen_component,
    component_table,
    log_answer,
    mtbf_headline,
    period_table,
    the_log,
)
from reliadash.views.fleet.coverage import coverage_offers, month_of, trails_off_after
from reliadash.views.fleet.tickets import tickets_of
from reliadash.views.wording import short

_LIKE_FOR_LIKE_WITHIN = 0.1  # if the change on the same assets differs by more, the sentence gives both


def overview(source: Source) -> Iterator[Block]:
    log, rates = the_log(source), components(source)
    by_period, series = periods(log), [indices for _, indices, _ in component_series(rates)]
    offers = list(coverage_offers(source))
    answer = _answer(source)
    # An offer says the same as its caution, and can be acted on.
    yield replace(
        answer, cautions=tuple(sorted(answer.cautions, key=lambda text: any(text.startswith(o.text) for o in offers)))
    )
    yield Chart(
        f"Failures per {by_period.name}",
        period_chart(log, rates, by_period),
        lambda trace, point: tickets_of(
            log, components=series[trace] if trace < len(series) else None, between=by_period.edges[point : point + 2]
        ),
    )
    yield from offers
    yield Note("Click a bar, a point or a row to see the tickets behind it.", "hint")
    if len(log.assets) > 1 and log.window.lengths.any() and log.outages.failed.any():
        is_yearly = not year_on_year(log).is_whole_log
        recent = filtered(log, Filter(period="last 12 months")) if is_yearly else log
        title = "The worst five" + (" in the last 12 months" if is_yearly else "")
        yield ranking_table(recent, rank_assets(recent, bases_of(recent)[0]), title, most=5)
    if len(rates) > 1:  # a Pareto chart of one bar says nothing
        yield Chart(
            "Failures by component",
            pareto_chart(rates),
            lambda _, bar: tickets_of(log, components=pareto_components(rates, bar)),
        )


def by_component(source: Source) -> Iterator[Block]:
    yield from (log_answer(source), component_table(source), period_table(source))


def _answer(source: Source) -> Answer:
    log, whole = the_log(source), log_answer(source)
    years = year_on_year(log)
    if years.is_whole_log or not log.outages.failed.any():
        return whole
    latest, before = years.latest, years.before

    def earlier(name: str, show: Callable[[float], str]) -> str:
        value = getattr(before, name, None)
        return "no earlier year to compare" if value is None else f"{show(value)} in the 12 months before"

    headlines = [Headline("Failures, last 12 months", f"{latest.failures:,}", earlier("failures", "{:,}".format))]
    if latest.downtime is not None:
        hours = earlier("downtime", _hours)
        headlines.append(
            Headline(
                "Downtime",
                _hours(latest.downtime),
                hours,
                "Summed over every unit that was down, where the ticket has an end.",
            )
        )
    if latest.cost is not None:
        explained = "Of failures and preventive work, in the file’s currency."
        headlines.append(Headline("Cost", number(latest.cost), earlier("cost", number), explained))
    headlines += [mtbf_headline(log, chosen_component(source, None)), assets_headline(log)]
    return replace(
        whole,
        sentence=_sentence(log, years),
        headlines=whole.headlines if trails_off_after(log) else tuple(headlines[:4]),
    )


def _sentence(log: Log, years: YearOnYear) -> str:
    latest, before = years.latest, years.before
    opening = (
        f"{counted(latest.failures, 'failure')} in the 12 months to {month_of(log.window.closes.max() - 1 / 3600)}"
    )
    last_day = trails_off_after(log)
    if last_day and before and latest.failures < before.failures / 4:
        return f"The log all but stops after {last_day:%b %Y}, so its last 12 months cannot be compared."
    if before is None or not before.failures:
        return f"{opening}{_lead(log)}."
    now, then = years.steady_failures
    change = f"{opening}, {_change(latest.failures, before.failures)} the year before"
    if then >= 10 and abs(now / then - latest.failures / before.failures) > _LIKE_FOR_LIKE_WITHIN:
        like_for_like = _change(now, then).rpartition(" ")[0]
        return f"{change}; on the {counted(years.steady_assets, 'asset')} reporting in both, {like_for_like}."
    return f"{change}{_lead(log)}."


def _lead(log: Log) -> str:
    failed = log.outages.failed & (timeline(log).times > -1)
    counts = np.bincount(log.outages.component[failed], minlength=len(log.components))
    named = [
        index
        for index in np.argsort(-counts, kind="stable")
        if counts[index] and not is_catch_all(log.components[index])
    ]
    if len(log.components) == 1 or not named:
        return ""
    return f"; {short(log.components[named[0]])} had {percent(counts[named[0]] / counts.sum())} of them"


def _change(now: int, then: int) -> str:
    if now > 3 * then:
        return f"{number(now / then, 2)} times as many as"
    share = round(100 * abs(now - then) / then)
    return f"{share} % {'more' if now > then else 'fewer'} than" if share else "about as many as"


def _hours(hours: float) -> str:
    return f"{number(hours)} h"
