"""The classical view of repeated failures. It takes them as Poisson, so it describes a log and gives no verdict."""

from dataclasses import dataclass

from reliadash.cache import remembered
from reliadash.fleet.history import has_ages, recurrences
from reliadash.fleet.log import Log
from reliadash.fleet.outlook import recurrent


@dataclass(frozen=True, eq=False)
class TrendDiagnostics:
    """Times are in the log's unit."""

    data: recurrent.Recurrences
    tests: tuple[recurrent.TrendTest, ...]
    curve: recurrent.MeanCumulative
    model: recurrent.CrowAmsaa | None
    by_age: bool


@remembered
def trend_diagnostics(log: Log, by_age: bool, confidence: float) -> TrendDiagnostics:
    by_age = has_ages(log) and (by_age or not log.is_dated)
    data = recurrences(log, 0 if len(log.components) == 1 else None, by_age)
    curve = recurrent.mean_cumulative(data, confidence)
    return TrendDiagnostics(data, recurrent.trend_tests(data), curve, recurrent.crow_amsaa(data), by_age)
