"""Whether a log's equipment is getting better or worse, and what next year holds."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliadash.cache import remembered
from reliadash.fleet import trend
from reliadash.fleet.history import has_ages, recurrences
from reliadash.fleet.log import Log
from reliadash.formatting import MISSING, counted, number, percent
from reliadash.reading.source import Source, components, reading
from reliadash.study.settings.trend import TrendSettings
from reliadash.units import HOURS_PER_YEAR
from reliadash.views.basis import file_basis
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.data.log import chosen_component, the_log, thin_coverage

_VERDICTS: dict[trend.Direction, tuple[str, str]] = {
    "worsening": ("Getting worse", "{failures} are becoming more frequent: the equipment is getting worse."),
    "improving": ("Getting better", "{failures} are becoming less frequent: the equipment is getting better."),
    "steady": ("No trend", "{failures} come at a steady pace: there is no sign of a trend."),
    "unclear": ("Unclear", "{failures} hint at a trend, but the tests do not agree on one."),
    "too few": ("Too few failures", "{failures} are too few to show a trend."),
}
_SHAPE_HELP = "Above 1 the failure rate rises with time, below 1 it falls, and at 1 it is constant."
_P_HELP = "The chance of a trend at least this strong, in either direction, if the failure rate were constant."
_MOST_COMPARED = 30


@dataclass(frozen=True, eq=False)
class Trend:
    """Times are in the log's unit; divided by `scale`, they are in `unit`."""

    component: str
    data: trend.Recurrences
    tests: tuple[trend.TrendTest, ...]
    direction: trend.Direction
    curve: trend.MeanCumulative
    model: trend.CrowAmsaa | None
    forecast: trend.Forecast | None
    horizon: str
    by_age: bool
    unit: str
    scale: float
    confidence: float


@remembered
def analysis(source: Source, settings: TrendSettings) -> Trend:
    log, component = the_log(source), chosen_component(source, settings.component)
    by_age = has_ages(log) and (settings.clock == "age" or not log.is_dated)
    data = recurrences(log, component.index, by_age)
    tests, model = trend.trend_tests(data), trend.crow_amsaa(data)
    length, horizon = _horizon(log, data)
    closes = log.window.closes[log.assets_with(component.index)]
    in_service = closes >= closes.max() - HOURS_PER_YEAR if log.is_dated else np.ones(len(closes), bool)
    unit, scale = _display_unit(log, float(data.closes.max()))
    return Trend(
        component=component.name,
        data=data,
        tests=tests,
        direction=trend.direction(tests, settings.confidence),
        curve=trend.mean_cumulative(data, settings.confidence),
        model=model,
        forecast=trend.forecast(model, data, data.closes[in_service], length, settings.confidence) if model else None,
        horizon=horizon,
        by_age=by_age,
        unit=unit,
        scale=scale,
        confidence=settings.confidence,
    )


def _horizon(log: Log, data: trend.Recurrences) -> tuple[float, str]:
    """A year, unless the log is not kept in time or is far shorter; then a round part of the oldest age."""
    oldest = float(data.closes.max())
    if log.hours_per_unit and (log.is_dated or oldest * log.hours_per_unit > HOURS_PER_YEAR / 2):
        return HOURS_PER_YEAR / log.hours_per_unit, "next year"
    length = 10.0 ** math.floor(math.log10(oldest / 2)) if oldest > 1e-200 else 1.0
    return length, f"in the next {number(length)} {log.time_unit}"


def _display_unit(log: Log, oldest: float) -> tuple[str, float]:
    if not log.is_dated:
        return log.time_unit, 1.0
    return ("years", HOURS_PER_YEAR) if oldest > 2 * HOURS_PER_YEAR else ("days", 24.0)


@remembered
def trend_answer(source: Source, settings: TrendSettings) -> Answer:
    found, level = analysis(source, settings), percent(settings.confidence)
    subject = "Failures" if len(components(source)) == 1 else f"{found.component} failures"
    verdict, sentence = _VERDICTS[found.direction]
    p_value = (
        f"Laplace test: p {p_text(found.tests[0].p_value)}" if found.tests else f"a test needs {trend.MIN_FAILURES}"
    )
    shape, shape_bounds, expected, interval = MISSING, "the model does not fit these failures", MISSING, ""
    if found.model and found.forecast:
        low, high = found.model.shape_bounds(settings.confidence)
        shape, shape_bounds = number(found.model.shape), f"{level}: {number(low)} to {number(high)}"
        expected = number(found.forecast.expected, 3 if found.forecast.expected >= 100 else 2)
        interval = f"{level}: {number(found.forecast.lower)} to {number(found.forecast.upper)}"
    assets = counted(len(found.data.opens), "asset")
    headlines = (
        Headline("Verdict", verdict, p_value, "A trend is declared only if every test finds the same one."),
        Headline("Crow-AMSAA shape", shape, shape_bounds, _SHAPE_HELP),
        Headline(f"Failures {found.horizon}", expected, interval, "Of all assets together, if the trend goes on."),
        Headline("Failures so far", f"{len(found.data.times):,}", f"on {assets}"),
    )
    return Answer(sentence.format(failures=subject), headlines, _cautions(source, settings, found), file_basis(source))


def p_text(p_value: float) -> str:
    return "< 0.001" if p_value < 0.001 else f"= {number(p_value, 2)}"


def _cautions(source: Source, settings: TrendSettings, found: Trend) -> tuple[str, ...]:
    cautions, log = list(reading(source).doubts), the_log(source)
    if thin := thin_coverage(source):
        cautions.append(f"{thin} Missing tickets can look like a trend: set the period watched on the data screen.")
    if found.model:
        if found.direction == ("improving" if found.model.shape > 1 else "worsening"):
            cautions.append("Older assets differ from newer ones, so Crow-AMSAA points the other way from the tests.")
        fit = trend.lack_of_fit(found.model, found.data)
        if fit is not None and fit < 0.01:
            cautions.append("Crow-AMSAA follows these failures poorly, so the forecast is less sure than its interval.")
        if log.is_dated and found.data.closes.max() < HOURS_PER_YEAR:
            cautions.append("The forecast looks further ahead than the log looks back.")
    if len(found.data.times) > chosen_component(source, settings.component).failures:
        cautions.append("Repairs at the same age count separately here, though the data screen has them as one outage.")
    return tuple(cautions)


def verdict_table(found: Trend) -> Table:
    rows = [(test.name, test.statistic, test.p_value, _finding(test, found.confidence)) for test in found.tests]
    explained = {
        "Test": "Laplace asks whether failures bunch early or late; MIL-HDBK-189 is the best test against a power law.",
        "Statistic": "A normal score for Laplace, and a chi-square for MIL-HDBK-189.",
        "p-value": _P_HELP,
    }
    frame = pd.DataFrame(rows, columns=["Test", "Statistic", "p-value", "Finding"])
    return Table("Trend tests", frame, {"p-value": lambda p: p_text(p).removeprefix("= ")}, explained)


def _finding(test: trend.TrendTest, confidence: float) -> str:
    return _VERDICTS[trend.direction((test,), confidence)][0]


def curve_table(found: Trend) -> Table:
    curve, level = found.curve, percent(found.confidence)
    frame = pd.DataFrame(
        {
            time_title(found): curve.times / found.scale,
            "Failures per asset": curve.mean,
            f"{level} lower": curve.lower,
            f"{level} upper": curve.upper,
            "Assets watched": curve.watched,
        }
    )
    return Table("Mean cumulative function", frame, help={"Failures per asset": "On average, up to this time."})


def time_title(found: Trend) -> str:
    return f"{'Age' if found.by_age else 'Time since the log began'} ({found.unit})"


@remembered
def comparison_table(source: Source, clock: str, confidence: float) -> Table:
    """The verdict on each of the components that fail most."""
    log, rows = the_log(source), []
    for component in components(source)[:_MOST_COMPARED]:
        data = recurrences(log, component.index, clock == "age")
        verdict, model = trend.direction(trend.trend_tests(data), confidence), trend.crow_amsaa(data)
        rows.append((component.name, len(data.times), _VERDICTS[verdict][0], model.shape if model else np.nan))
    frame = pd.DataFrame(rows, columns=["Component", "Failures", "Verdict", "Crow-AMSAA shape"])
    return Table("Trend by component", frame, {"Crow-AMSAA shape": number}, {"Crow-AMSAA shape": _SHAPE_HELP})
