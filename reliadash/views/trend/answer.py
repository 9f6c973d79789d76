"""Whether a log's equipment is getting better or worse, and what next year holds."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliadash.cache import remembered
from reliadash.fleet.history import recurrences
from reliadash.fleet.log import Log
from reliadash.fleet.outlook import recurrent as trend
from reliadash.fleet.outlook.diagnostics import TrendAnalysis, analyse_trend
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
class Trend(TrendAnalysis):
    """With its words. Times divided by `scale` are in `unit`."""

    component: str
    ahead: str
    unit: str
    scale: float


def analysis(source: Source, settings: TrendSettings) -> Trend:
    log, component = the_log(source), chosen_component(source, settings.component)
    numbers = analyse_trend(log, component.index, settings.clock == "age", settings.confidence)
    is_a_year = math.isclose(numbers.horizon * (log.hours_per_unit or 0), HOURS_PER_YEAR)
    ahead = "next year" if is_a_year else f"in the next {number(numbers.horizon)} {log.time_unit}"
    unit, scale = _display_unit(log, float(numbers.data.closes.max()))
    return Trend(**vars(numbers), component=component.name, ahead=ahead, unit=unit, scale=scale)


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
        Headline(f"Failures {found.ahead}", expected, interval, "Of all assets together, if the trend goes on."),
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
