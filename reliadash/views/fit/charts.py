"""A fit against its data, over time."""

from collections.abc import Callable, Mapping

import numpy as np
import plotly.graph_objects as go

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array
from reliadash.formatting import percent
from reliadash.life.analysis import Analysis
from reliadash.views import theme
from reliadash.views.fit.curve import Curves

Others = Mapping[str, Distribution]
_DASHES = ("dash", "dot", "dashdot", "longdash")
_STEPS = 160


def time_title(unit: str, repairs: bool = False) -> str:
    return f"{'Repair time' if repairs else 'Age'} ({unit or 'as in the file'})"


def age_title(analysis: Analysis) -> str:
    return time_title(analysis.lives.unit, analysis.lives.life_set.kind == "repairs")


def model_lines(
    analysis: Analysis, others: Others, x: Array, y_of: Callable[[Distribution], Array], hover: str
) -> list[go.Scatter]:
    """The fit's own line, and one for each other distribution."""
    lines = [theme.line(x, finite(y_of(analysis.fit.life)), analysis.fit.label, theme.MODEL, hover)]
    for at, (name, life) in enumerate(others.items()):
        lines.append(theme.line(x, finite(y_of(life)), name, theme.colour(at + 1), hover, _DASHES[at % len(_DASHES)]))
    return lines


def bounds_band(analysis: Analysis, x: Array, low: Array, high: Array) -> go.Scatter:
    assert analysis.bounds is not None
    kept = np.isfinite(low) & np.isfinite(high)
    return theme.band(x[kept], low[kept], high[kept], f"{percent(analysis.bounds.confidence, 3)} bounds", theme.MODEL)


def finite(values: Array) -> Array:
    """With gaps where a value is infinite."""
    return np.where(np.isfinite(values), values, np.nan)


def ceiling(heights: Array) -> float:
    """How high an axis must go for a curve: to a peak, but not after an end that shoots toward infinity."""
    heights = np.minimum(np.nan_to_num(np.asarray(heights, dtype=float)), 1e300)
    return float(
        heights.max() if 0 < heights.argmax() < heights.size - 1 else min(heights.max(), 2 * np.percentile(heights, 85))
    )


def reliability(analysis: Analysis, others: Others) -> go.Figure:
    x, steps, hover = _times(analysis), analysis.lives.steps, "%{y:.1%} last to %{x:,.4~r}"
    figure = theme.new_figure(age_title(analysis), "Share still working", yaxis_tickformat=".3~%")
    if analysis.bounds:
        figure.add_trace(bounds_band(analysis, x, *analysis.bounds.reliability(x)))
    start = entered_share(analysis)
    figure.add_trace(_staircase(analysis, start * np.r_[1.0, steps.reliability], steps.name, hover))
    return figure.add_traces(model_lines(analysis, others, x, lambda life: life.sf(x), hover))


def cumulative_hazard(analysis: Analysis, others: Others) -> go.Figure:
    x, steps, hover = _times(analysis), analysis.lives.steps, "%{y:.3~r} by %{x:,.4~r}"
    figure = theme.new_figure(age_title(analysis), "Cumulative hazard")
    observed = -np.log(entered_share(analysis)) + np.r_[0.0, steps.cumulative_hazard]
    figure.add_trace(_staircase(analysis, observed, "Nelson-Aalen", hover))
    figure.add_traces(model_lines(analysis, others, x, lambda life: life.cumulative_hazard(x), hover))
    return _capped(figure, observed)


def density(analysis: Analysis, others: Others) -> go.Figure:
    """The bars come from the empirical reliability, so they allow for units that have not failed."""
    x, (edges, surviving) = _times(analysis), _bins(analysis)
    figure = theme.new_figure(age_title(analysis), f"Share failing {_per(analysis)}")
    heights = entered_share(analysis) * -np.diff(surviving) / np.diff(edges)
    figure.add_trace(_bars(edges, heights))
    figure.add_traces(model_lines(analysis, others, x, lambda life: life.pdf(x), "%{y:.3~g} at %{x:,.4~r}"))
    return _capped(figure, heights)


def hazard(analysis: Analysis, others: Others) -> go.Figure:
    x, (edges, surviving) = _times(analysis), _bins(analysis)
    figure = theme.new_figure(age_title(analysis), f"Hazard: failures {_per(analysis)}")
    running = np.diff(analysis.lives.steps.running_time(edges))
    heights = -np.diff(surviving) / np.where(running > 0, running, np.nan)
    figure.add_trace(_bars(edges, heights))
    if analysis.bounds:
        figure.add_trace(bounds_band(analysis, x, *analysis.bounds.hazard(x)))
    figure.add_traces(model_lines(analysis, others, x, lambda life: life.hazard(x), "%{y:.3~g} at %{x:,.4~r}"))
    return _capped(figure, heights, headroom=1.4)


def curves_through_table(curves: Curves) -> go.Figure:
    table, hover = curves.table, "%{y:.1%} at %{x:,.4~r}"
    x, kept = np.linspace(0, 1.1 * table.times.max(), _STEPS), theme.thinned(table.times.size)
    figure = theme.new_figure(time_title(table.unit), "Reliability", yaxis_tickformat=".3~%")
    for at, each in enumerate(each.fit for each in curves.fits if each.fit.distribution):
        figure.add_trace(
            theme.line(x, each.life.sf(x), each.label, theme.colour(at), hover, ("solid", *_DASHES)[at % 5])
        )
    return figure.add_trace(observed_points(table.times[kept], table.reliability[kept], "The table", hover))


def observed_points(x: Array, y: Array, name: str, hover: str, **trace: object) -> go.Scatter:
    marker = {"color": theme.OBSERVED, "size": 8 if len(x) < 100 else 5}
    return go.Scatter(x=x, y=y, name=name, mode="markers", marker=marker, hovertemplate=hover, **trace)


def entered_share(analysis: Analysis) -> float:
    """Where no unit was watched from new, the empirical curve starts from the model's value at the first entry."""
    since = analysis.lives.steps.since
    return max(float(analysis.fit.life.sf(since)), 1e-300) if since > 0 else 1.0


def _times(analysis: Analysis) -> Array:
    data = analysis.lives.data
    first = data.upper.min() if data.lower.min() > 0 else 0.0
    start = max(first - (data.last - first), 0.0) if 0.8 * data.last < first < data.last else 0.0
    return start + (data.last - start) * 1.1 * np.linspace(0.02, 1, _STEPS) ** 1.5


def _per(analysis: Analysis) -> str:
    return f"per {analysis.lives.unit.removesuffix('s') or 'unit of age'}"


def _staircase(analysis: Analysis, heights: Array, name: str, hover: str) -> go.Scatter:
    steps = analysis.lives.steps
    x, y = np.r_[max(steps.since, 0.0), steps.times, steps.until], np.r_[heights, heights[-1]]
    kept = theme.thinned(x.size)
    if steps.name == "Turnbull":  # between inspections, the data do not say where the steps fall
        return observed_points(x[kept], y[kept], name, hover)
    return theme.line(x[kept], y[kept], name, theme.OBSERVED, hover, line_shape="hv")


def _bins(analysis: Analysis) -> tuple[Array, Array]:
    """Edges, and the empirical reliability at each."""
    steps, data = analysis.lives.steps, analysis.lives.data
    count = int(np.clip(np.sqrt(data.failures), 4, 30))
    if data.has_intervals:
        edges = np.unique(np.r_[steps.since, steps.times[theme.thinned(steps.times.size, count + 4)]])
    else:
        edges = np.unique(np.linspace(max(steps.since, _times(analysis)[0] - data.last / 200), data.last, count + 1))
    return edges, np.r_[1.0, steps.reliability][np.searchsorted(steps.times, edges, side="right")]


def _bars(edges: Array, heights: Array) -> go.Bar:
    marker = {"color": theme.faded(theme.OBSERVED, 0.4), "line": {"color": theme.OBSERVED, "width": 1}}
    middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    return go.Bar(x=middles, y=heights, width=widths, name="Observed", marker=marker, hovertemplate="%{y:.3~g}")


def _capped(figure: go.Figure, observed: Array, headroom: float = 1.1) -> go.Figure:
    lines = [trace.y for trace in figure.data if getattr(trace, "mode", None) == "lines"]
    top = headroom * max(np.nan_to_num(observed).max(initial=0), *map(ceiling, lines))
    return figure.update_yaxes(range=[0, top or 1], exponentformat="power")
