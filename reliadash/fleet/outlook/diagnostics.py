"""One component's failures over time: its tests, its curve and its forecast."""

import math
from dataclasses import dataclass

import numpy as np

from reliadash.cache import remembered
from reliadash.fleet.history import has_ages, recurrences
from reliadash.fleet.log import Log
from reliadash.fleet.outlook import recurrent as trend
from reliadash.units import HOURS_PER_YEAR


@dataclass(frozen=True, eq=False)
class TrendAnalysis:
    """Times are in the log's unit."""

    data: trend.Recurrences
    tests: tuple[trend.TrendTest, ...]
    direction: trend.Direction
    curve: trend.MeanCumulative
    model: trend.CrowAmsaa | None
    forecast: trend.Forecast | None
    horizon: float
    by_age: bool
    confidence: float


@remembered
def analyse_trend(log: Log, component: int, by_age: bool, confidence: float) -> TrendAnalysis:
    by_age = has_ages(log) and (by_age or not log.is_dated)
    data = recurrences(log, component, by_age)
    tests, model = trend.trend_tests(data), trend.crow_amsaa(data)
    horizon, closes = _horizon(log, data), log.window.closes[log.assets_with(component)]
    in_service = closes >= closes.max() - HOURS_PER_YEAR if log.is_dated else np.ones(len(closes), bool)
    return TrendAnalysis(
        data=data,
        tests=tests,
        direction=trend.direction(tests, confidence),
        curve=trend.mean_cumulative(data, confidence),
        model=model,
        forecast=trend.forecast(model, data, data.closes[in_service], horizon, confidence) if model else None,
        horizon=horizon,
        by_age=by_age,
        confidence=confidence,
    )


def _horizon(log: Log, data: trend.Recurrences) -> float:
    """A year, unless the log is not kept in time or is far shorter; then a round part of the oldest age."""
    oldest = float(data.closes.max())
    if log.hours_per_unit and (log.is_dated or oldest * log.hours_per_unit > HOURS_PER_YEAR / 2):
        return HOURS_PER_YEAR / log.hours_per_unit
    return 10.0 ** math.floor(math.log10(oldest / 2)) if oldest > 1e-200 else 1.0
