"""Curve fits against their table of reliabilities. The first fit is solid, and the rest are dashed."""

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array
from reliadash.formatting import number
from reliadash.life.estimators.curve import CurveFit, table_rates
from reliadash.reading.apply.lives.reliability_table import ReliabilityTable
from reliadash.views import panels, theme
from reliadash.views.blocks import Chart
from reliadash.views.fit.box import fit_lines, parameter_box
from reliadash.views.fit.charts import DASHES, bars, capped, finite, observed_points
from reliadash.views.fit.check_charts import SHARE_HOVER, level_of, paper_axis
from reliadash.views.panels import panel

_STEPS, _MOST_BARS = 120, 30


def functions(table: ReliabilityTable, fits: Sequence[CurveFit]) -> tuple[Chart, ...]:
    x, kept = np.linspace(0.005, 1.1, _STEPS) * table.times.max(), theme.thinned(table.times.size, 200)
    edges, density, hazard = table_rates(table.times, table.reliability, _MOST_BARS)
    per, value, share = (
        table.unit.removesuffix("s") or "unit of age",
        "%{y:.3~g} at %{x:,.4~r}",
        "%{y:.1%} at %{x:,.4~r}",
    )

    def figure(y_title: str, observed: object, y_of: Callable[[Distribution], Array], hover: str) -> go.Figure:
        lines = _lines(fits, x, y_of, hover)
        return panel(_x_title(table), y_title, legend_rows=len(fits) + 1).add_traces([observed, *lines])

    points = observed_points(table.times[kept], table.reliability[kept], "The table", share)
    reliability = figure("Share still working", points, lambda life: life.sf(x), share)
    densities = figure(f"Share failed per {per}", bars(edges, density, "The table"), lambda life: life.pdf(x), value)
    hazards = figure(f"Failures per {per}", bars(edges, hazard, "The table"), lambda life: life.hazard(x), value)
    return (
        Chart("Density", capped(densities, density)),
        Chart("Reliability", reliability.update_yaxes(tickformat=".3~%")),
        Chart("Hazard", capped(hazards, hazard)),
    )


def probability(table: ReliabilityTable, fits: Sequence[CurveFit]) -> go.Figure:
    """On Weibull paper. A row with a reliability of 0 or 1, or at time 0, has no place on it."""
    is_plotted = (table.times > 0) & (table.reliability > 0) & (table.reliability < 1)
    kept = np.flatnonzero(is_plotted)[theme.thinned(int(is_plotted.sum()), 600)]
    times, shares = table.times[kept], 1 - table.reliability[kept]
    x, heights = np.geomspace(times.min() / 1.3, times.max() * 1.3, _STEPS), level_of(shares)
    with np.errstate(divide="ignore"):
        lines = _lines(fits, x, lambda life: np.log(life.cumulative_hazard(x)), SHARE_HOVER)
    for line, each in zip(lines, fits, strict=True):
        line.customdata = each.fit.life.cdf(x)
    facts = [*fit_lines(fits[0].fit, table.unit), f"Rows = {table.times.size:,}", f"RMSE = {number(fits[0].rmse)}"]
    figure = theme.new_figure(
        _x_title(table),
        "Share failed",
        height=panels.TALL,
        xaxis=theme.time_axis(x, log=True),
        yaxis=paper_axis(lambda level: level, heights.min() - 0.6, heights.max() + 0.4),
        annotations=[parameter_box(fits[0].fit.label, facts)],
    )
    return figure.add_traces([observed_points(times, heights, "The table", SHARE_HOVER, customdata=shares), *lines])


def _lines(fits: Sequence[CurveFit], x: Array, y_of: Callable[[Distribution], Array], hover: str) -> list[go.Scatter]:
    return [
        theme.line(x, finite(y_of(each.fit.life)), each.fit.label, theme.colour(at), hover, ("solid", *DASHES)[at % 5])
        for at, each in enumerate(fits)
    ]


def _x_title(table: ReliabilityTable) -> str:
    return f"Age ({table.unit or 'as in the file'})"
