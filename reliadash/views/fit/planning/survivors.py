"""How many of the units still in service will fail?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliadash.cache import remembered
from reliadash.formatting import counted, money, number, percent
from reliadash.life.analysis import Analysis, Lives
from reliadash.life.planning.survivors import Count, SurvivorForecast
from reliadash.names import quoted
from reliadash.reading.source import Source
from reliadash.study.settings.fit import ForecastSettings
from reliadash.units import HOURS_IN, HOURS_PER_YEAR
from reliadash.views import panels, theme
from reliadash.views.blocks import Answer, Block, Caution, Chart, Headline, Note, Table
from reliadash.views.columns import Column
from reliadash.views.fit.cautions import data_cautions
from reliadash.views.fit.words import basis, count_in_words, share_in_words, with_unit
from reliadash.views.wording import listed

_LONGEST_DEFAULT = 10  # times the oldest age in the data
_NONE = 0.01  # expected failures


def year_in_units(lives: Lives) -> float | None:
    return HOURS_PER_YEAR / HOURS_IN[lives.unit] if lives.unit in HOURS_IN else None


def usual_horizon(lives: Lives) -> float:
    """A year, where the unit is one of time and the data are not far shorter; otherwise half of the oldest age."""
    year = year_in_units(lives)
    return year if year and year <= _LONGEST_DEFAULT * lives.data.last else float(f"{lives.data.last / 2:.1g}")


@remembered
def _forecast(
    analysis: Analysis, horizon: float, periods: int, age_limit: float | None, shipments: int
) -> SurvivorForecast:
    return analysis.forecast(horizon, periods, None, age_limit, shipments)


def survivor_blocks(
    source: Source, lives: Lives, analysis: Analysis, settings: ForecastSettings, currency: str
) -> Iterator[Block]:
    horizon = settings.horizon or usual_horizon(lives)
    forecast = _forecast(analysis, horizon, settings.periods, settings.age_limit, settings.shipments or 0)
    total, is_year = forecast.cumulative[-1], horizon == year_in_units(lives)
    further = f"in their next {number(horizon, 6)} {lives.unit or 'units of age'}"
    when = "in the next year" if is_year and lives.unit != "hours" else further
    is_covered = lives.data.cover < (settings.age_limit or np.inf)
    if is_covered:
        when += ", within their cover"
    elif settings.age_limit:
        when += f", before the age of {with_unit(settings.age_limit, lives.unit, 6)}"
    fleet = f"Of the {counted(forecast.survivors, 'unit')} still {'under warranty' if is_covered else 'in service'}"
    fleet += f" and the {forecast.planned:,} planned" if forecast.planned else ""
    if forecast.is_open:
        sentence = f"{fleet}, at least {total.lower:,.0f} will fail {when}. The data give no upper limit."
    elif total.expected < _NONE:
        sentence = f"{fleet}, expect none to fail {when} (at most {total.upper:,.0f})."
    else:
        sentence = f"{fleet}, expect {count_in_words(total.expected)} to fail {when} ({_range(total)})."
    period = "month" if is_year and settings.periods == 12 else "period"
    figures = _headlines(forecast, period, settings.cost, currency, analysis.model.confidence)
    limits = tuple(_cautions(source, lives, analysis, forecast, settings))
    yield Answer(sentence, figures, limits, basis(source, analysis), is_finding=not forecast.is_open)
    x_title = "Months from now" if period == "month" else f"Further running ({lives.unit or 'as in the file'})"
    ends = np.arange(1.0, 13) if period == "month" else forecast.ends
    yield Chart("Failures among the units in service", _chart(forecast, ends, x_title, analysis.model.confidence))
    yield _table(forecast, ends, x_title, settings.cost, currency)
    yield Note(
        "Every unit that has not failed is taken to be in service, at the age that the file gives. Each can fail once: "
        f"replacements {'' if forecast.planned else 'and later sales '}are not counted.",
        "assumption",
    )
    if analysis.reach and analysis.summary.cohorts:
        columns = listed([quoted(column) for column in analysis.condition or analysis.summary.covariates])
        yield Note(f"Each unit is forecast at its own {columns}.")


def _range(count: Count) -> str:
    return f"{count.lower:,.0f} to {count.upper:,.0f}"


def _headlines(
    forecast: SurvivorForecast, period: str, cost: float | None, currency: str, confidence: float
) -> tuple[Headline, ...]:
    total, first = forecast.cumulative[-1], forecast.periods[0]
    explained = f"The range includes the actual number {percent(confidence, 3)} of the time."
    if forecast.is_open:
        figures = [Headline("Failures", f"At least {total.lower:,.0f}", "no upper limit", explained)]
    else:
        shares = (percent(each / forecast.units) for each in (total.lower, total.upper))
        figures = [
            Headline("Expected failures", count_in_words(total.expected), _range(total), explained),
            Headline("Share of those in service", share_in_words(total.expected / forecast.units), " to ".join(shares)),
        ]
    if len(forecast.periods) > 1 and first.upper < forecast.units:
        figures.append(Headline(f"In the first {period}", count_in_words(first.expected), _range(first), explained))
    if cost is None:
        return (*figures, Headline("Cost", "Not priced", "needs the cost of a failure"))
    priced, each = total.priced(cost), f"At {money(cost, currency, 6)} a failure."
    if forecast.is_open:
        return (*figures, Headline("Cost", f"At least {money(priced.lower, currency)}", help=each))
    limits = f"{money(priced.lower, currency)} to {money(priced.upper, currency)}"
    return (*figures, Headline("Expected cost", money(round(priced.expected, 2), currency), limits, each))


def _cautions(
    source: Source, lives: Lives, analysis: Analysis, forecast: SurvivorForecast, settings: ForecastSettings
) -> Iterator[Caution]:
    yield from data_cautions(source, lives)
    if settings.horizon is None and lives.unit == "hours" and forecast.ends[-1] == HOURS_PER_YEAR:
        fact = "The horizon is 8,760 hours, which is a year of running day and night."
        yield Caution(fact, "If the units run less, enter their hours in the sidebar.")
    elif settings.horizon is None and forecast.ends[-1] != year_in_units(lives):
        yield Caution(
            "The horizon is half the oldest age in the data.", "For next year’s failures, enter a year’s use."
        )
    if analysis.regression:
        yield from map(Caution, analysis.regression.design.notes)
    elif analysis.summary.covariates and not (analysis.reach and analysis.summary.cohorts):
        yield Caution("These units are not alike, and this forecast treats them as if they were.", "", True)
    if lives.life_set.key.startswith("mode:"):
        yield Caution("Only this mode is counted, as if no unit failed in another way first.")
    if analysis.fit.method == "weibayes":
        yield Caution("This Weibayes forecast depends on the assumed shape.", "Set it in the sidebar.", True)
    elif not analysis.reach:
        yield Caution(f"The range assumes the {analysis.fit.label}. It is too narrow if that is not the right family.")
    condition = "The forecast holds only if no new failure mode appears."
    if forecast.beyond > 0.5 and forecast.expected < _NONE:
        yield Caution(f"The horizon includes ages that no unit has reached yet. {condition}")
    elif forecast.beyond > 0.5:
        share = percent(min(round(forecast.beyond, 2), 1.0))
        yield Caution(f"{share} of these failures are at ages that no unit has reached yet. {condition}")


def _is_known(forecast: SurvivorForecast) -> np.ndarray:
    """For each period, whether it ends before the forecast becomes a lower limit only."""
    return np.array([not forecast.is_open or each.upper < forecast.units for each in forecast.cumulative])


def _chart(forecast: SurvivorForecast, ends: np.ndarray, x_title: str, confidence: float) -> go.Figure:
    expected, lower, upper = np.array([(0, 0, 0), *((c.expected, c.lower, c.upper) for c in forecast.cumulative)]).T
    x, step, is_known = np.r_[0.0, ends], ends[0], _is_known(forecast)
    expected = np.where(np.r_[True, is_known], expected, np.nan)
    bars = go.Bar(
        x=ends - step / 2,
        y=np.where(is_known, [each.expected for each in forecast.periods], np.nan),
        width=0.8 * step,
        name="In each period",
        marker={"color": theme.ORANGE},
        hovertemplate="%{y:,.3~r}",
    )
    traces = [
        theme.band(x, lower, upper, f"{percent(confidence, 3)} prediction interval", theme.MODEL),
        bars,
        theme.line(x, expected, "Expected, cumulative", theme.MODEL, "%{y:,.3~r} by %{x:,.4~r}"),
    ]
    return theme.new_figure(x_title, "Failures", height=panels.TALL, yaxis_rangemode="tozero").add_traces(traces)


def _table(forecast: SurvivorForecast, ends: np.ndarray, x_title: str, cost: float | None, currency: str) -> Table:
    frame = pd.concat([pd.DataFrame(forecast.periods), pd.DataFrame(forecast.cumulative)], axis=1)
    frame.columns = ["Expected", "Lower", "Upper", "Expected so far", "Lower so far", "Upper so far"]
    frame.loc[~_is_known(forecast), ["Expected", "Expected so far"]] = np.nan
    frame.insert(0, x_title, ends)
    if cost is not None:
        frame["Expected cost"] = cost * frame["Expected"]
    columns = {"Expected cost": Column("money", currency)}
    return Table("Failures by period", frame, columns, {"Lower": "With Upper, the prediction interval of one period."})
