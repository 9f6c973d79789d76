"""A regression against its data: the probability plot by level, and life against each column."""

from collections.abc import Callable
from typing import Any

import numpy as np
import plotly.graph_objects as go

from reliadash.distributions.logspace import Array
from reliadash.formatting import percent
from reliadash.life.analysis import Analysis
from reliadash.life.averaging.summary import Summary
from reliadash.life.data import LifeData
from reliadash.life.empirical import plotting_positions
from reliadash.life.regression.checks import Group
from reliadash.life.regression.conditions import stretch
from reliadash.life.regression.model import Regression
from reliadash.life.regression.shapes import ShapeSplit
from reliadash.life.regression.terms import Term
from reliadash.views import theme
from reliadash.views.fit.check_charts import SHARE_HOVER, level_of, paper_axis
from reliadash.views.fit.words import axis_title, condition_in_words, value_in_words, vocabulary
from reliadash.views.panels import HEIGHT
from reliadash.views.wording import short

_POINTS_A_LEVEL, _POINTS = 120, 600
_STEPS = 13


def by_level(analysis: Analysis, members: list[Group]) -> go.Figure:
    """Each level's failures about its fitted line, and the line at the use condition with its bounds."""
    regression = _regression(analysis)
    fit, paper = regression.fits[0], analysis.fit.life.regression_paper()
    observed = [_positions(fit.life_at(each.covariates).cdf(each.data.entry.min()), each.data) for each in members]
    shares = _shares_around(observed)
    heights, traces = paper.height(level_of(shares)), []
    for at, (group, points) in enumerate(zip(members, observed, strict=True)):
        traces += _level(at, _name(group), paper.height, (fit.life_at(group.covariates).ppf(shares), shares), points)
    lower, middle, upper = analysis.ensemble.life(shares, many=False)
    name = f"Bounds at {condition_in_words(analysis.condition)}"
    band = theme.band(heights, lower, np.minimum(upper, 1e3 * middle), name, theme.REFERENCE)
    traces.insert(0, band.update(x=band.y, y=band.x))
    if not any(np.allclose(group.covariates, regression.design.at(analysis.condition)) for group in members):
        traces.append(theme.line(middle, heights, "In use", theme.REFERENCE, SHARE_HOVER, "dash", customdata=shares))
    x = np.concatenate([trace.x for trace in traces[1:]] + [middle])
    return _on_paper(analysis, ", ".join(members[0].ranges), paper.height, heights, x).add_traces(traces)


def separate_lines(analysis: Analysis, split: ShapeSplit, summaries: dict[float | str, Summary]) -> go.Figure:
    """Each level's failures about a curve of its own."""
    height = analysis.fit.life.regression_paper().height
    reaches = {level: each.reach for level, each in summaries.items() if each.reach}
    observed = [_positions(-np.expm1(-each.youngest), each.data) for each in reaches.values()]
    shares, traces = _shares_around(observed), []
    for at, ((level, reach), points) in enumerate(zip(reaches.items(), observed, strict=True)):
        line = reach.ensemble.life(shares, many=False).estimate
        traces += _level(at, value_in_words(level), height, (line, shares), points)
    x = np.concatenate([trace.x for trace in traces])
    return _on_paper(analysis, split.term.column, height, height(level_of(shares)), x).add_traces(traces)


def _shares_around(observed: list[tuple[Array, Array]]) -> Array:
    seen = np.concatenate([[0.1, 0.5], *(shares for _, shares in observed)])
    return -np.expm1(-np.exp(np.linspace(level_of(seen.min()) - 0.3, level_of(seen.max()) + 0.2, _STEPS)))


def _level(
    at: int, name: str, height: Callable[[Array], Array], line: tuple[Array, Array], points: tuple[Array, Array]
) -> list[go.Scatter]:
    """The line and the points are each ages, and the shares that have failed by them."""
    colour, group = theme.colour(at), str(at)
    marker = {"color": colour, "size": 8, "symbol": "circle" if at < len(theme.PALETTE) else "diamond"}
    style = {"name": theme.text(name), "marker": marker, "customdata": points[1], "hovertemplate": SHARE_HOVER}
    return [
        theme.line(
            line[0], height(level_of(line[1])), name, colour, SHARE_HOVER, customdata=line[1], legendgroup=group
        ),
        go.Scatter(
            x=points[0], y=height(level_of(points[1])), mode="markers", showlegend=False, legendgroup=group, **style
        ),
    ]


def _on_paper(analysis: Analysis, legend: str, height: Callable[[Array], Array], heights: Array, x: Array) -> go.Figure:
    axes: dict[str, Any] = {"yaxis": paper_axis(height, heights[0], heights[-1]), "xaxis": _log_axis(x)}
    title = {"text": theme.text(legend, 60) + ":", "font": {"size": theme.FONT_SIZE}, "side": "left"}
    y_title = f"Share {vocabulary(analysis.lives).done}"
    return theme.new_figure(axis_title(analysis.lives), y_title, height=HEIGHT, legend_title=title, **axes)


def life_against(analysis: Analysis, term: Term) -> go.Figure:
    """The life-stress plot. The other columns are held at the use condition, and the data are scaled to it."""
    regression, words = _regression(analysis), vocabulary(analysis.lives)
    values = regression.design.values[regression.design.terms.index(term)]
    ends = np.r_[values.min(), values.max(), term.value_of(analysis.condition[term.column])]
    space = np.geomspace if term.kind == "log" else np.linspace
    grid = np.arange(len(term.levels)) if term.levels else space(ends.min(), ends.max(), _STEPS)
    traces, shown = [], []
    for share, label, colour in ((0.5, "Median", theme.ORANGE), (0.1, "B10", theme.MODEL)):
        lives = [regression.life(share, analysis.condition | {term.column: term.stated(float(each))}) for each in grid]
        lower, middle, upper = np.array([(each.lower, each.estimate, each.upper or np.nan) for each in lives]).T
        shown.append(np.r_[lower[lower > 0], middle, upper[upper > 0]] if term.levels else middle)
        if term.levels:
            bars = {"array": upper - middle, "arrayminus": middle - lower, "thickness": 2.5}
            style = {"mode": "markers", "marker": {"color": colour, "size": 12}, "hovertemplate": "%{y:,.3~r}"}
            traces.append(go.Scatter(x=grid + share / 2, y=middle, name=label, error_y=bars, **style))
        else:
            bounds = f"{percent(regression.confidence, 3)} bounds"
            traces.append(theme.band(grid, lower, upper, bounds, colour, showlegend=share == 0.1))
            traces.append(theme.line(grid, middle, label, colour, "%{y:,.3~r} at %{x:,.4~r}"))
    traces += _observations(analysis, term, values)
    y_axis = _log_axis(np.concatenate([*shown, *(trace.y for trace in traces if trace.name in ("Failed", "Survived"))]))
    x_axis = {"tickvals": grid, "ticktext": theme.labels(term.levels, 24)} if term.levels else None
    y_title = axis_title(analysis.lives).replace(words.axis, words.noun.capitalize(), 1)
    x_axis = x_axis or theme.time_axis(ends, term.kind == "log")
    return theme.new_figure(short(term.column), y_title, height=HEIGHT, xaxis=x_axis, yaxis=y_axis).add_traces(traces)


def _observations(analysis: Analysis, term: Term, values: Array) -> list[go.Scatter]:
    regression = _regression(analysis)
    data = regression.design.data.stretched(stretch(regression, regression.design.at(analysis.condition)))
    slopes = np.array([regression.coefficients[name] for name in term.names])
    at_use = term.encode(np.array([term.value_of(analysis.condition[term.column])]))
    # The lives are scaled to the use condition; this column's part of that is undone.
    times = np.where(data.failed, (data.lower + data.upper) / 2, data.lower)
    times = times * np.exp((slopes @ (term.encode(values) - at_use)).clip(-100, 100))
    traces = []
    for name, rows, symbol in (("Failed", data.failed, "circle"), ("Survived", ~data.failed, "triangle-up-open")):
        at = np.flatnonzero(rows & (times > 0))
        at = at[:: 1 + at.size // _POINTS]
        if at.size:
            style = {"marker": {"color": theme.OBSERVED, "size": 7, "symbol": symbol}, "customdata": data.counts[at]}
            hover = "%{customdata:,} at %{y:,.4~r}"
            traces.append(
                go.Scatter(x=values[at], y=times[at], name=name, mode="markers", hovertemplate=hover, **style)
            )
    return traces


def _regression(analysis: Analysis) -> Regression:
    assert analysis.regression is not None
    return analysis.regression


def _positions(failed_before_entry: float, data: LifeData) -> tuple[Array, Array]:
    if not data.failures:
        return np.empty(0), np.empty(0)
    times, shares = plotting_positions(data, _POINTS_A_LEVEL)
    return times, (failed_before_entry + shares * (1 - failed_before_entry)).clip(1e-12, 1 - 1e-9)


def _name(group: Group) -> str:
    return ", ".join(
        value_in_words(low) if low == high else f"{value_in_words(low)} to {value_in_words(high)}"
        for low, high in group.ranges.values()
    )


def _log_axis(values: Array) -> dict[str, object]:
    """It spans the lines and the data, and lets wide bounds run off it."""
    low, high = np.log10([values.min(), values.max()])
    margin = 0.06 * (high - low) or 0.1
    return theme.time_axis(values, log=True) | {"range": [low - margin, high + margin]}
