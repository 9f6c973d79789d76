"""Charts of a maintenance log. A component has the same colour in each: that of its rank by failures."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from reliadash.fleet.history import Periods
from reliadash.fleet.log import Log
from reliadash.fleet.rates import ComponentRate
from reliadash.fleet.times import as_times
from reliadash.views import theme

_BARS = 7
_COLOURED = 6
_TIMELINE_POINTS = 3000


def pareto_chart(rates: Sequence[ComponentRate]) -> go.Figure:
    """Failures by component, with the running share of all failures on the right-hand axis."""
    shown = rates if len(rates) <= _BARS else rates[: _BARS - 1]
    names, counts = [each.name for each in shown], [each.failures for each in shown]
    if rest := rates[len(shown) :]:
        names.append(f"{len(rest):,} more")
        counts.append(sum(each.failures for each in rest))
    figure = theme.new_figure(
        "Component", "Failures", xaxis=named_axis(names), yaxis_range=(0, 1.05 * sum(counts) or 1), margin_r=90
    )
    figure.add_bar(
        y=counts,
        marker_color=[theme.colour(rank) if rank < _COLOURED else theme.GREY for rank in range(len(counts))],
        text=[f"{count:,}" for count in counts],
        textposition=["inside"] + ["outside"] * (len(counts) - 1),  # the running share starts on the first bar
        constraintext="none",
        textangle=0,
        hovertext=[theme.text(name) for name in names],
        hovertemplate="%{hovertext}: %{y:,} failures<extra></extra>",
        showlegend=False,
    )
    if len(counts) > 1 and any(counts):
        hover = "%{y:.0%} of failures up to here<extra></extra>"
        share = theme.line(None, np.cumsum(counts) / sum(counts), "Running share", theme.GREY, hover, yaxis="y2")
        figure.add_trace(share.update(mode="lines+markers", showlegend=True))
        font = {"size": theme.FONT_SIZE}
        right = {"overlaying": "y", "side": "right", "range": (0, 1.05), "showgrid": False, "zeroline": False}
        title = {"text": "Share of failures", "font": font}
        ticks = {"tickformat": ".0%", "tickmode": "linear", "dtick": 0.25, "tickfont": font}
        figure.layout["yaxis2"] = {**right, **ticks, "title": title}
    return figure


def period_chart(log: Log, rates: Sequence[ComponentRate], periods: Periods) -> go.Figure:
    """Failures in each period, under the number that a constant rate would give the assets then watched."""
    figure = theme.new_figure(
        _time_title(log), f"Failures per {periods.name}", barmode="stack", bargap=0.08, legend_traceorder="normal"
    )
    middles = as_times((periods.edges[:-1] + periods.edges[1:]) / 2, log.is_dated)
    when = {"month": "%{x|%b %Y}", "year": "%{x|%Y}"}.get(periods.name, "Around %{x:,.3~r}")
    bar = {"type": "bar", "x": middles, "hovertemplate": f"{when}: %{{y:,}}"}
    figure.add_traces(  # as plain data and all at once, which Plotly checks only once
        [
            bar
            | {
                "y": periods.failures[indices].sum(axis=0),
                "name": name,
                "marker": {"color": colour, "line": {"width": 0}},
            }
            for name, indices, colour in component_series(rates)
        ]
    )
    if periods.watched.any():
        steady = periods.watched * periods.failures.sum() / periods.watched.sum()
        hover = f"{when}: %{{y:,.1f}}<extra>At a steady rate</extra>"
        figure.add_trace(theme.line(middles, steady, "At a steady rate", theme.REFERENCE, hover, "dot"))
    return figure


def component_series(rates: Sequence[ComponentRate]) -> Iterator[tuple[str, list[int], str]]:
    """The name, the components and the colour of each series; the rarest components share one."""
    for rank, each in enumerate(rates[:_COLOURED]):
        yield theme.text(each.name, 18), [each.index], theme.colour(rank)
    if rest := rates[_COLOURED:]:
        yield f"{len(rest):,} more", [each.index for each in rest], theme.GREY


def named_axis(names: Sequence[str]) -> dict[str, Any]:
    """Names as the labels of positions, so that two which are cut short alike, or look like dates, stay apart."""
    labels = [theme.text(name, 16) for name in names]
    return {"tickmode": "array", "tickvals": list(range(len(names))), "ticktext": labels, "showgrid": False}


def _time_title(log: Log) -> str:
    return "Date" if log.is_dated else f"Age ({log.time_unit})"


def pareto_components(rates: Sequence[ComponentRate], bar: int) -> list[int]:
    """The components that a bar of the Pareto chart stands for."""
    is_the_rest = len(rates) > _BARS and bar == _BARS - 1
    return [each.index for each in (rates[bar:] if is_the_rest else rates[bar : bar + 1])]


def interval_chart(
    frame: pd.DataFrame,
    quantity: str,
    rows_title: str,
    reference: tuple[float, str],
    standing: ArrayLike,
    *,
    log_scale: bool = False,
) -> go.Figure:
    """A dot with its bounds for each row. `frame` has name, value, lower and upper; `standing` is 1, 0 or -1."""
    names, value, lower, upper = (frame.iloc[:, at].to_numpy() for at in range(4))
    axis = theme.time_axis(np.concatenate([lower, upper, value]), log=True) if log_scale else {"rangemode": "tozero"}
    figure = theme.new_figure(quantity, rows_title, xaxis=axis, yaxis=_rows_axis(names), showlegend=True)
    figure.add_scatter(
        x=value,
        y=np.arange(len(names)),
        mode="markers",
        name="Estimate, with 95 % bounds",
        marker={"size": 13, "color": np.array([theme.MODEL, theme.LOSS, theme.GAIN])[np.asarray(standing)]},
        error_x={"array": upper - value, "arrayminus": value - lower, "color": theme.GREY, "thickness": 2, "width": 0},
        customdata=np.column_stack([lower, upper]),
        hovertext=[theme.text(name) for name in names],
        hovertemplate="%{hovertext}: %{x:,.3~r} (%{customdata[0]:,.3~r} to %{customdata[1]:,.3~r})<extra></extra>",
    )
    level, label = reference
    return figure.add_trace(
        theme.line([level] * 2, [-0.6, len(names) - 0.4], label, theme.REFERENCE, "%{x:,.3~r}", "dash")
    )


def bar_chart(names: Sequence[str], values: ArrayLike, quantity: str) -> go.Figure:
    figure = theme.new_figure(quantity, "Asset", yaxis=_rows_axis(names))
    hover = {
        "hovertext": [theme.text(name) for name in names],
        "hovertemplate": "%{hovertext}: %{x:,.4~r}<extra></extra>",
    }
    return figure.add_bar(x=values, y=np.arange(len(names)), orientation="h", marker_color=theme.LOSS, **hover)


def timeline_chart(log: Log, rates: Sequence[ComponentRate], assets: np.ndarray) -> tuple[go.Figure, list[np.ndarray]]:
    """A line for each asset over the time it was watched, with a mark at each failure; and each trace's outages."""
    figure = theme.new_figure(_time_title(log), "Asset", yaxis=_rows_axis(log.assets.index[assets]))
    ends = np.column_stack([log.window.opens[assets], log.window.closes[assets], log.window.closes[assets]]).ravel()
    levels = np.column_stack([np.arange(len(assets))] * 2 + [np.full(len(assets), np.nan)]).ravel()
    style = {"color": theme.faded(theme.GREY, 0.5), "width": 2}
    figure.add_scatter(
        x=as_times(ends, log.is_dated), y=levels, mode="lines", line=style, name="Watched", hoverinfo="skip"
    )
    level_of = np.full(len(log.assets), -1)
    level_of[assets] = np.arange(len(assets))
    rows = np.flatnonzero(log.outages.failed & (level_of[log.outages.asset] >= 0))
    step, drawn = len(rows) // _TIMELINE_POINTS + 1, [rows[:0]]
    if step > 1:
        figure.update_layout(xaxis_title_text=f"{theme.text(_time_title(log))} (one failure in {step} is drawn)")
    for name, indices, colour in component_series(rates):
        if len(own := rows[::step][np.isin(log.outages.component[rows[::step]], indices)]):
            drawn.append(own)
            figure.add_scatter(
                x=as_times(log.outages.start[own], log.is_dated),
                y=level_of[log.outages.asset[own]],
                mode="markers",
                marker={"color": colour, "size": 9, "opacity": 0.85},
                name=name,
                hovertemplate="%{x|%d %b %Y %H:%M}" if log.is_dated else "%{x:,.4~r}",
            )
    return figure, drawn


def _rows_axis(names: Sequence[str] | np.ndarray) -> dict[str, Any]:
    return named_axis(list(names)) | {"range": (len(names) - 0.4, -0.6)}
