"""The mean cumulative function, Crow-AMSAA and the classical tests, for those who want to check them elsewhere."""

from collections.abc import Iterator

import pandas as pd

from reliadash.fleet.log import Log
from reliadash.fleet.outlook.diagnostics import trend_diagnostics
from reliadash.formatting import number, percent
from reliadash.study.settings.fleet import TrendSettings
from reliadash.units import HOURS_IN, HOURS_PER_YEAR
from reliadash.views.blocks import Block, Chart, Note, Table
from reliadash.views.trend.charts import mean_cumulative_chart

_SHAPE_HELP = "Of the power law that fits all the failures, as if the assets were alike and no year were special."
_P_HELP = (
    "The chance of a statistic this far out if failures were Poisson. Real fleets are not, so it is often too small."
)


def diagnostics(log: Log, settings: TrendSettings) -> Iterator[Block]:
    """Everything but the answer, which is the one verdict."""
    classical, level = (
        trend_diagnostics(log, settings.clock == "age", settings.confidence),
        percent(settings.confidence),
    )
    curve = classical.curve
    unit, scale = log.time_unit, 1.0
    if log.is_dated:
        unit = "years" if classical.data.closes.max() > 2 * HOURS_PER_YEAR else "days"
        scale = HOURS_IN[unit]
    time_title = f"{'Age' if classical.by_age else 'Time since the log began'} ({unit})"
    yield Chart("Failures per asset so far", mean_cumulative_chart(classical, time_title, scale, level))
    yield Note(
        "The mean cumulative function counts the failures of an average asset so far. It and the tests below take no "
        "account of bad years or of assets joining and leaving the log, so they describe it and give no verdict."
    )
    rows = [(test.name, test.statistic, test.p_value) for test in classical.tests]
    if rows:
        frame = pd.DataFrame(rows, columns=["Test", "Statistic", "p-value"])
        explained = {"Statistic": "A normal score for Laplace, and a chi-square for MIL-HDBK-189.", "p-value": _P_HELP}
        yield Table(
            "Classical tests", frame, {"p-value": lambda p: "< 0.001" if p < 0.001 else number(p, 2)}, explained
        )
    if model := classical.model:
        figures = [(model.shape, *model.shape_bounds(settings.confidence), model.scale / scale)]
        frame = pd.DataFrame(figures, columns=["Shape", f"{level} lower", f"{level} upper", f"Scale ({unit})"])
        yield Table("Crow-AMSAA", frame, help={"Shape": _SHAPE_HELP})
    columns = {time_title: curve.times / scale, "Failures per asset": curve.mean, f"{level} lower": curve.lower}
    columns |= {f"{level} upper": curve.upper, "Assets watched": curve.watched}
    yield Table(
        "Mean cumulative function", pd.DataFrame(columns), help={"Failures per asset": "On average, up to this time."}
    )
