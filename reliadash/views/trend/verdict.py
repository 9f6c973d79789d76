"""Whether it is getting better or worse, and whether there is a season."""

import calendar
import itertools
import math
from collections.abc import Iterator
from datetime import timedelta

import numpy as np
import pandas as pd

from reliadash.fleet.activity import year_of
from reliadash.fleet.filter import of_component
from reliadash.fleet.log import Log
from reliadash.fleet.outlook.trend import MIN_FAILURES, FleetTrend, Verdict, by_calendar_month, season_of, trend_of
from reliadash.fleet.rates import component_rates
from reliadash.formatting import counted, number, percent
from reliadash.reading.parse.dates import as_date
from reliadash.units import HOURS_PER_YEAR
from reliadash.views.blocks import Answer, Block, Chart, Headline, Note, Table
from reliadash.views.fleet.tickets import tickets_of
from reliadash.views.trend.charts import season_chart, yearly_chart
from reliadash.views.wording import short

VERDICTS: dict[Verdict, str] = {
    "worsening": "Getting worse",
    "improving": "Getting better",
    "steady": "Steady",
    "unclear": "No clear trend",
    "too few": "Too little history",
}
_MOST_COMPARED = 8
_SAYS_NOTHING = 3  # bounds that leave room for a fourfold rise in a year
_CHANGE_HELP = "The change in the failure rate of the same assets, with bounds that allow for good and bad years."


def _what_is_seen(trend: FleetTrend) -> str:
    if trend.has_turned:
        return ": the latest year goes against the earlier ones"
    is_known = trend.rate > 0
    rate, lower, upper = (each[is_known] for each in (trend.rate, trend.lower, trend.upper))
    if len(rate) < 3 or not is_known[-1]:
        return ""
    if (np.diff(rate) > 0).all() and lower[-1] > upper[0]:
        return f" yet: the rate has risen {number(rate[-1] / rate[0], 2)}-fold, but bad years can do that"
    if (np.diff(rate) < 0).all() and upper[-1] < lower[0]:
        return f" yet: the rate has fallen by {percent(1 - rate[-1] / rate[0])}, but good years can do that"
    return ""


def trend_answer(log: Log, confidence: float) -> Answer:
    trend, season, level = trend_of(log, confidence), season_of(log), percent(confidence)
    is_one_component = len(log.components) == 1 and log.names_components
    subject = f"{short(log.components[0])} failures" if is_one_component else "Failures"
    pace = f"by {number(100 * abs(trend.change[0]), 2)} % {each_year(log)}" if trend.change else ""
    sentence = {
        "worsening": f"{subject} are becoming more frequent, {pace}",
        "improving": f"{subject} are becoming less frequent, {pace}" if pace else f"{subject} have stopped",
        "steady": f"{subject} come at a steady pace",
        "unclear": f"{subject} show no clear trend{_what_is_seen(trend)}",
        "too few": f"There is too little history to show a trend: it takes {MIN_FAILURES} failures, spread over time",
    }[trend.verdict]
    headlines = [Headline("Verdict", VERDICTS[trend.verdict], f"from {counted(int(trend.failures.sum()), 'failure')}")]
    if trend.change and not (trend.verdict == "unclear" and (trend.has_turned or trend.change[2] > _SAYS_NOTHING)):
        estimate, lower, upper = map(_signed, trend.change)
        # With no verdict there is no figure to lead with, only the range that is still open.
        value, detail = (
            (estimate, f"{level}: {lower} to {upper}")
            if trend.verdict != "unclear"
            else (f"{lower} to {upper}", f"{level} bounds")
        )
        headlines.append(Headline(f"Change {each_year(log)}", value, detail, _CHANGE_HELP))
    if season:
        peak = calendar.month_name[int(season.peak * 12) % 12 + 1]
        sentence += f"; they peak in {peak}"
        swing = f"{number(math.exp(2 * season.amplitude), 2)} times the quietest month"
        headlines.append(Headline("Season", f"Peak in {peak}", swing, "A yearly wave that recurs from year to year."))
    elif log.is_dated:
        is_long_enough = log.window.lengths.max() > 1.9 * HOURS_PER_YEAR
        headlines.append(
            Headline(
                "Season",
                "No season" if is_long_enough else "Too early to tell",
                "" if is_long_enough else "it takes two years",
            )
        )
    return Answer(f"{sentence}.", tuple(headlines))


def each_year(log: Log) -> str:
    is_a_year = math.isclose(year_of(log) * (log.hours_per_unit or 0), HOURS_PER_YEAR)
    return "a year" if is_a_year else f"every {number(year_of(log))} {log.time_unit}"


def trend_blocks(log: Log, confidence: float) -> Iterator[Block]:
    trend, season, level = trend_of(log, confidence), season_of(log), percent(confidence)
    labels, x_title = _period_labels(log, trend.edges)
    quantity = f"Failures per asset {each_year(log)}"

    def behind(period: int) -> Table:
        return tickets_of(log, between=trend.edges[period : period + 2])

    if np.isfinite(trend.rate).any():
        yield Chart(
            "The failure rate over time",
            yearly_chart(trend, labels, x_title, quantity, level),
            lambda _, point: behind(point),
        )
        yield Note("Like for like: these are the rates that one set of assets would have shown in every period.")
    if season:
        yield Chart("The season", season_chart(by_calendar_month(log), season, calendar.month_abbr[1:]))
    columns = {
        x_title: labels,
        "Failures": trend.failures,
        quantity: trend.rate,
        f"{level} lower": trend.lower,
        f"{level} upper": trend.upper,
    }
    yield Table("Rates by period", pd.DataFrame(columns), tickets=behind)


def verdicts_table(log: Log, confidence: float) -> Table:
    """The verdict on each of the components that fail most."""
    rates, rows = component_rates(log)[:_MOST_COMPARED], []
    for rate in rates:
        own = of_component(log, rate.name)
        trend, season = trend_of(own, confidence), season_of(own)
        change = trend.change[0] if trend.change and trend.verdict != "unclear" else np.nan
        peak = calendar.month_name[int(season.peak * 12) % 12 + 1] if season else None
        rows.append((rate.name, rate.failures, VERDICTS[trend.verdict], change, peak))
    heading = f"Change {each_year(log)}"
    frame = pd.DataFrame(rows, columns=["Component", "Failures", "Verdict", heading, "Season’s peak"])
    return Table("Trend by component", frame, {heading: _signed}, {heading: _CHANGE_HELP})


def _period_labels(log: Log, edges: np.ndarray) -> tuple[list[str], str]:
    if not log.is_dated:
        return [f"{number(a)} to {number(b)}" for a, b in itertools.pairwise(edges)], f"Age ({log.time_unit})"
    ends = [as_date(edge * 3600 - 1) for edge in edges[1:]]
    if edges[1] - edges[0] < HOURS_PER_YEAR - 1:
        return [f"{end:%d %b %Y}" for end in ends], "The period to"
    if all((end + timedelta(days=14)).timetuple().tm_yday <= 21 for end in ends):
        return [str((end - timedelta(days=180)).year) for end in ends], "Year"
    return [f"{end:%b %Y}" for end in ends], "The 12 months to"


def _signed(change: float) -> str:
    return f"{'+' if change > 0 else ''}{number(100 * change, 2)} %"
