"""Any Plotly figure as one of PowerPoint's two kinds of chart: values by category, or y against x."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliadash.distributions.logspace import Array
from reliadash.export.slides.axes import Axis, axis_of, named_ticks
from reliadash.export.slides.traces import EXCEL_EPOCH, Colour, Scale, Series, UnsupportedChart, plain, series_of
from reliadash.formatting import number


@dataclass
class Plot:
    """With `categories`, `x` is their axis whichever way the bars lie, and each series has a `y` for each."""

    series: list[Series]
    x: Axis
    y: Axis
    has_legend: bool
    right: Axis | None = None
    categories: list[str] = field(default_factory=list)
    is_horizontal: bool = False
    is_stacked: bool = False
    is_overlaid: bool = False
    baseline: float | None = None  # where the bars start, if not at zero


def plots_of(figure: go.Figure) -> list[Plot]:
    """A plot for each panel of the figure. Raises UnsupportedChart rather than leave out any of its data."""
    panels: dict[str, list[Any]] = {}
    for trace in figure.data:
        panels.setdefault(getattr(trace, "xaxis", None) or "x", []).append(trace)
    if set(panels) <= {"x"}:
        return [_plot_of(figure)]
    plots = []
    for name, traces in panels.items():
        across, up = (figure.layout[f"{side}axis{name[1:]}"].to_plotly_json() for side in "xy")
        if "overlaying" in across or any((getattr(each, "yaxis", None) or "y")[1:] != name[1:] for each in traces):
            raise UnsupportedChart("panels that share an axis")
        panel = go.Figure(traces, figure.layout).update_traces(xaxis=None, yaxis=None)
        panel.layout.xaxis, panel.layout.yaxis = across, up
        plots.append(_plot_of(panel))
    return plots


def _plot_of(figure: go.Figure) -> Plot:
    layout, across, up = figure.layout, Scale(), Scale()
    traces = [trace for trace in figure.data if _is_drawn(trace)]
    series = [series_of(trace, at, across, up) for at, trace in enumerate(traces)]
    series = [each for each in series if (np.isfinite(each.x) & np.isfinite(each.y)).any()]
    if not series or layout.shapes:
        raise UnsupportedChart("no data, or shapes that are not data")
    has_legend = any(each.is_in_legend for each in series) and (
        len(series) > 1 if layout.showlegend is None else layout.showlegend
    )
    bars = [trace for trace in traces if trace.type == "bar"]
    if any(trace.orientation == "h" for trace in bars):
        turned = [replace(each, x=each.y, y=each.x, errors=_turned(each.errors)) for each in series]
        plot = _by_category(turned, bars, layout, (layout.yaxis, up), (layout.xaxis, across))
        # PowerPoint cannot draw a line across horizontal bars, so those charts stand upright.
        plot.is_horizontal = all(each.is_bar for each in series)
        plot.x.is_reversed &= plot.is_horizontal
        remarks = layout.yaxis2.ticktext if "yaxis2" in layout and layout.yaxis2.overlaying else None
        if remarks is not None and len(remarks) == len(plot.categories):  # a second column of labels, on the right
            plot.categories = [
                f"{name}\n{plain(remark)}" for name, remark in zip(plot.categories, remarks, strict=True)
            ]
    elif named_ticks(layout.xaxis, across) or (bars and not _is_histogram_under_curves(series)):
        plot = _by_category(series, bars, layout, (layout.xaxis, across), (layout.yaxis, up))
    else:
        plot = _y_against_x(series, layout, across, up)
    plot.has_legend = has_legend
    return plot


def _is_drawn(trace: Any) -> bool:
    is_blank = trace.type == "scatter" and trace.mode == "none" and not trace.fill
    return trace.visible in (None, True) and not (
        is_blank and trace.error_x.array is None and trace.error_y.array is None
    )


def _turned(errors: dict[str, tuple[Array, Array]]) -> dict[str, tuple[Array, Array]]:
    return {"y" if direction == "x" else "x": lengths for direction, lengths in errors.items()}


def _is_histogram_under_curves(series: list[Series]) -> bool:
    """Categories would keep only a curve's heights above the bars, and lose its shape and its ends."""
    bars = [each for each in series if each.is_bar]
    curves = [each for each in series if not each.is_bar and len(each.x) > 2]
    is_between_bars = any(not np.isin(each.x[np.isfinite(each.x)], bars[0].x).all() for each in curves)
    return len(bars) == 1 and is_between_bars


def _extent(series: list[Series], direction: str) -> Array:
    parts = [np.empty(0)]
    for each in series:
        values = getattr(each, direction)
        below, above = each.errors.get(direction, (0, 0))
        parts += [values, values - below, values + above]
    return np.concatenate(parts)


def _y_against_x(series: list[Series], layout: Any, across: Scale, up: Scale) -> Plot:
    series = [part for each in series for part in ([_outline(each)] if each.is_bar else _portable(each))]
    left = [each for each in series if not each.is_on_right_axis]
    y = axis_of(layout.yaxis, up, _extent(left, "y"), is_fixed=any(each.errors for each in left))
    x = axis_of(layout.xaxis, across, _extent(series, "x"), is_fixed=True)
    for each in series:
        each.x = np.where(each.x > 0, each.x, np.nan) if x.log_base else each.x
        each.y = np.where(each.y > 0, each.y, np.nan) if y.log_base else each.y
        each.x, each.y = (np.where(np.isnan(each.x + each.y), np.nan, values) for values in (each.x, each.y))
    if y.ticks:
        series.append(_tick_labels(x, y))
    return Plot(series, x, y, has_legend=False, right=_right_axis(series, layout))


def _portable(series: Series) -> list[Series]:
    """LibreOffice draws neither horizontal error bars nor a dot's own colour, so each becomes a series."""
    parts, own = [], replace(series, errors={key: bars for key, bars in series.errors.items() if key == "y"})
    if "x" in series.errors:
        (below, above), gaps = series.errors["x"], np.full(len(series.x), np.nan)
        x = np.column_stack([series.x - below, series.x + above, gaps]).ravel()
        y = np.column_stack([series.y, series.y, gaps]).ravel()
        parts.append(Series("Bounds", x, y, Colour("6B7280"), line_width=1.5, is_in_legend=False))
    if series.line_width or series.labels or not series.point_colours:
        return [*parts, own]
    colours = [series.point_colours.get(at, series.colour) for at in range(len(series.x))]
    for colour in dict.fromkeys(colours):
        y = np.where([each == colour for each in colours], series.y, np.nan)
        is_in_legend = series.is_in_legend and colour == series.colour
        parts.append(replace(own, y=y, colour=colour, point_colours={}, is_in_legend=is_in_legend))
    return parts


def _outline(bars: Series) -> Series:
    widths = 0.8 * min(np.diff(bars.x), default=1.0) if bars.bar_widths is None else bars.bar_widths
    x = np.column_stack([bars.x - widths / 2] * 2 + [bars.x + widths / 2] * 2).ravel()
    y = np.column_stack([0 * bars.x, bars.y, bars.y, 0 * bars.x]).ravel()
    return Series(bars.name, x, y, Colour(bars.colour.rgb), line_width=1.25, is_in_legend=bars.is_in_legend)


def _tick_labels(x: Axis, y: Axis) -> Series:
    """A value axis shows only its own numbers, so names and probabilities label unseen points along it."""
    assert x.low is not None and x.high is not None and y.low is not None and y.high is not None
    ticks = {at: label for at, label in y.ticks.items() if y.low <= at <= y.high}
    return Series(
        name="Axis labels",
        x=np.full(
            len(ticks), x.low * (1.001 if x.log_base else 1.0)
        ),  # on a log axis, one at the very end is not drawn
        y=np.array(list(ticks)),
        colour=Colour("FFFFFF"),
        labels=dict(enumerate(ticks.values())),
        label_side="l",
        is_in_legend=False,
    )


def _right_axis(series: list[Series], layout: Any) -> Axis | None:
    own = [each for each in series if each.is_on_right_axis]
    if own and len(own) == len(series):
        raise UnsupportedChart("nothing on the left axis")
    return axis_of(layout.yaxis2, Scale(), _extent(own, "y")) if own else None


def _by_category(
    series: list[Series], bars: list[Any], layout: Any, along: tuple[Any, Scale], upward: tuple[Any, Scale]
) -> Plot:
    ticks = named_ticks(*along)
    places = np.unique(np.concatenate([each.x for each in series if each.is_bar] or [np.array(list(ticks))]))
    places = places[np.isfinite(places)]
    if ticks and all(place in ticks for place in places):
        places = np.array(sorted(ticks))
        categories = [ticks[place] for place in places]
    else:
        categories = _dates(places) if along[1].is_dated else _numbers(places)
    bases = {None if trace.base is None else tuple(np.unique(trace.base)) for trace in bars}
    if len(bases) > 1 or any(base and len(base) > 1 for base in bases):
        raise UnsupportedChart("bars that start at different levels")
    baseline = next((float(base[0]) for base in bases if base), None)
    placed = [_on_places(part, places) for each in series for part in _edges(each)]
    for each in placed:
        each.y = each.y + (baseline or 0) if each.is_bar else each.y
        each.name = each.name or plain(upward[0].title.text)
    is_stacked = layout.barmode in ("stack", "relative") and baseline is None
    extent = _extent([each for each in placed if not each.is_on_right_axis], "y")
    if bars:
        stacked = np.nansum([each.y for each in placed if each.is_bar], axis=0) if is_stacked else []
        extent = np.concatenate([extent, stacked, [baseline or 0]])
    is_backward = along[0].range is not None and not along[1].is_dated and along[0].range[0] > along[0].range[1]
    return Plot(
        series=sorted(placed, key=lambda each: (each.is_on_right_axis, not each.is_bar)),
        x=Axis(plain(along[0].title.text), is_reversed=bool(along[0].autorange == "reversed" or is_backward)),
        y=axis_of(*upward, extent, is_fixed=baseline is not None or any(each.errors for each in placed)),
        has_legend=False,
        right=_right_axis(placed, layout),
        categories=categories,
        is_stacked=is_stacked,
        is_overlaid=layout.barmode == "overlay",
        baseline=baseline,
    )


def _edges(series: Series) -> list[Series]:
    if not series.is_band:
        return [series]
    half = len(series.x) // 2
    upper = replace(series, x=series.x[:half], y=series.y[:half])
    return [
        upper,
        replace(series, name=f"{series.name}, lower", x=series.x[:half:-1], y=series.y[:half:-1], is_in_legend=False),
    ]


def _on_places(series: Series, places: Array) -> Series:
    """A line is read off at each category, and a bar or a dot goes to the nearest one."""
    if series.line_width and series.symbol == "none":
        if not (np.diff(series.x) >= 0).all() or (len(series.x) > 1 and np.ptp(series.x) == 0):
            raise UnsupportedChart("a line that does not run along the categories")
        heights = np.interp(places, series.x, series.y, left=np.nan, right=np.nan)
        return replace(series, x=places, y=heights, labels={}, errors={})
    nearest = np.abs(series.x[:, None] - places).argmin(axis=1)
    if len(set(nearest)) < len(nearest) or "x" in series.errors:
        raise UnsupportedChart("several points in one category")

    def spread(values: Array) -> Array:
        result = np.full(len(places), np.nan)
        result[nearest] = values
        return result

    return replace(
        series,
        x=places,
        y=spread(series.y),
        errors={direction: (spread(below), spread(above)) for direction, (below, above) in series.errors.items()},
        labels={int(nearest[at]): label for at, label in series.labels.items()},
        point_colours={int(nearest[at]): colour for at, colour in series.point_colours.items()},
    )


def _dates(days: Array) -> list[str]:
    apart = np.diff(days).min(initial=31 if len(days) < 2 else np.inf)
    pattern = "%Y" if apart > 300 else "%b %Y" if apart > 20 else "%d %b %Y"
    return [f"{EXCEL_EPOCH + pd.Timedelta(days=day):{pattern}}" for day in days]


def _numbers(places: Array) -> list[str]:
    if (places % 1 == 0).all() and np.abs(places).max() < 10_000:
        return [f"{place:.0f}" for place in places]
    forms = ([number(place, digits) for place in places] for digits in range(3, 18))
    return next(labels for labels in forms if len(set(labels)) == len(labels))
