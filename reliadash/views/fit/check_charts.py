"""Charts on which a good fit is a straight line, and the contours that compare groups."""

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array
from reliadash.formatting import percent
from reliadash.life.analysis import Analysis
from reliadash.life.groups import GroupComparison
from reliadash.views import theme
from reliadash.views.fit import charts as fit_charts
from reliadash.views.fit.charts import (
    Others,
    age_title,
    bounds_band,
    entered_share,
    finite,
    model_lines,
    observed_points,
)

_TICKS = np.array(
    [0.5, 0.1, 0.9, 0.01, 0.99, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 0.999, 0.2, 0.05, 0.3, 0.7, 0.8, 0.02, 0.005, 0.002]
)


def probability(analysis: Analysis, others: Others) -> go.Figure:
    """On the family's own paper. Where that depends on the shape, the fitted shape draws it."""
    life, data, (times, shares) = analysis.fit.life, analysis.lives.data, _observed(analysis)
    log_time = life.regression_paper().log_time
    first = times[0] if times.size else data.last / 10
    spread = (data.last / first) ** 0.08 if data.last > first else 1.5
    x = (np.geomspace if log_time else np.linspace)(first / spread, data.last * min(spread, 1.1 + 9 * log_time), 100)
    with np.errstate(all="ignore"):
        height = _height_on_paper(life)

        def heights(each: Distribution) -> Array:
            return height(np.log(each.cumulative_hazard(x)))

        points, ticks = finite(height(_level(shares))), height(_level(_TICKS))
        lines = model_lines(analysis, others, x, heights, "%{customdata:.3~%} by %{x:,.4~r}")
        band = [height(np.log(-np.log(end))) for end in analysis.bounds.reliability(x)] if analysis.bounds else []
    for line, each in zip(lines, [life, *others.values()], strict=True):
        line.customdata = each.cdf(x)
    seen = np.r_[points, lines[0].y]
    seen = seen[np.isfinite(seen)] if np.isfinite(seen).any() else np.zeros(1)
    margin = 0.08 * np.ptp(seen) or 1.0
    low, high = seen.min() - margin, seen.max() + margin
    shown = _spaced(ticks, low, high)
    y_axis = {"range": [low, high], "tickvals": ticks[shown], "ticktext": [percent(p) for p in _TICKS[shown]]}
    done = "repaired" if analysis.lives.life_set.kind == "repairs" else "failed"
    figure = theme.new_figure(age_title(analysis), f"Share {done}", yaxis=y_axis, xaxis=theme.time_axis(x, log_time))
    if band:
        figure.add_trace(bounds_band(analysis, x, *np.clip(band[::-1], low - margin, high + margin)))
    hover = "%{customdata:.3~%} by %{x:,.4~r}"
    return figure.add_traces([observed_points(times, points, "Observed", hover, customdata=shares), *lines])


def pp(analysis: Analysis, others: Others) -> go.Figure:
    times, shares = _observed(analysis)
    figure = theme.new_figure("Share failed, observed", "Share failed, by the model")
    figure.update_layout(xaxis_tickformat=".3~%", yaxis_tickformat=".3~%")
    return _against_diagonal(figure, analysis, others, shares, lambda life: life.cdf(times), "%{x:.1%}, %{y:.1%}")


def qq(analysis: Analysis, others: Others) -> go.Figure:
    times, shares = _observed(analysis)
    figure = theme.new_figure(f"{age_title(analysis)}, observed", f"{age_title(analysis)}, by the model")
    return _against_diagonal(figure, analysis, others, times, lambda life: life.ppf(shares), "%{x:,.4~r}, %{y:,.4~r}")


def total_time_on_test(analysis: Analysis, others: Others) -> go.Figure:
    steps = analysis.lives.steps
    failed, running = steps.total_time_on_test() if steps.times.size else np.zeros((2, 1))
    figure = theme.new_figure("Share of the failures", "Share of the running time")
    figure.update_layout(xaxis_tickformat=".0%", yaxis_tickformat=".0%")
    kept, hover = theme.thinned(failed.size), "%{x:.0%} of failures in %{y:.0%} of the time"
    figure.add_trace(theme.line([0, 1], [0, 1], "Random failures (above it: wear-out)", theme.REFERENCE, hover, "dot"))
    return figure.add_trace(theme.line(failed[kept], running[kept], "Observed", theme.MODEL, hover))


def contours(labels: Sequence[str], comparison: GroupComparison, unit: str) -> go.Figure:
    """Groups whose outlines do not meet differ."""
    declared = comparison.fits[0].life.declared
    titles = [p.name + {1: f" ({unit})", -1: f" (per {unit})"}.get(p.time_power if unit else 0, "") for p in declared]
    across = np.concatenate([outline[:, 1] for outline in comparison.contours])
    figure = theme.new_figure(titles[1], titles[0], xaxis=theme.time_axis(across, log=True))
    for at, (label, fit, outline) in enumerate(zip(labels, comparison.fits, comparison.contours, strict=True)):
        colour, hover = theme.colour(at), "%{y:.3~r}, %{x:,.4~r}"
        fill = {"fill": "toself", "fillcolor": theme.faded(colour)}
        figure.add_trace(theme.line(outline[:, 1], outline[:, 0], label, colour, hover, **fill))
        y, x = np.array(fit.life.values)[:, None]
        estimate = observed_points(x, y, theme.text(label), hover, showlegend=False)
        figure.add_trace(estimate.update(marker_color=colour))
    return figure


def _observed(analysis: Analysis) -> tuple[Array, Array]:
    times, shares = analysis.lives.positions
    start = entered_share(analysis)
    return times, shares * start + (1 - start)


def _level(shares: Array) -> Array:
    return np.log(-np.log1p(-shares))


def _height_on_paper(life: Distribution) -> Callable[[Array], Array]:
    if life.paper is not None:
        return life.paper.height
    return lambda level: np.log(life.time_at(level, *life.values))


def _spaced(ticks: Array, low: float, high: float) -> list[int]:
    """The ticks that have room for a label, the more important first."""
    chosen: list[int] = []
    for at, height in enumerate(ticks):
        if low <= height <= high and all(abs(height - ticks[other]) > (high - low) / 12 for other in chosen):
            chosen.append(at)
    return chosen


def _against_diagonal(
    figure: go.Figure, analysis: Analysis, others: Others, x: Array, y_of: Callable[[Distribution], Array], hover: str
) -> go.Figure:
    ends = [x.min(), x.max()] if x.size else [0, 1]
    figure.add_trace(theme.line(ends, ends, "A perfect fit", theme.REFERENCE, hover, "dot"))
    for trace in model_lines(analysis, others, x, y_of, hover):
        figure.add_trace(trace.update(mode="markers", marker={"color": trace.line.color, "size": 7}))
    return figure


CHARTS: dict[str, tuple[str, Callable[[Analysis, Others], go.Figure]]] = {
    "probability": ("Probability plot", probability),
    "reliability": ("Reliability", fit_charts.reliability),
    "density": ("Density", fit_charts.density),
    "hazard": ("Hazard", fit_charts.hazard),
    "cumulative": ("Cumulative hazard", fit_charts.cumulative_hazard),
    "pp": ("P-P", pp),
    "qq": ("Q-Q", qq),
    "ttt": ("Time on test", total_time_on_test),
}
