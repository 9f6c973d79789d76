"""Charts of repeated failures against time."""

import numpy as np
import plotly.graph_objects as go

from reliadash.formatting import percent
from reliadash.views import theme
from reliadash.views.trend.answer import Trend, time_title


def mean_cumulative_chart(found: Trend) -> go.Figure:
    """The record as steps with their bounds, under the Crow-AMSAA curve. A straight line means no trend."""
    curve, ages = found.curve, found.curve.times / found.scale
    figure = theme.new_figure(
        time_title(found), "Failures per asset so far", xaxis_rangemode="nonnegative", yaxis_rangemode="tozero"
    )
    stepped = np.repeat(ages, 2)[1:]
    low, high = (np.repeat(bound, 2)[:-1] for bound in (curve.lower, curve.upper))
    figure.add_trace(theme.band(stepped, low, high, f"{percent(found.confidence)} bounds", theme.OBSERVED))
    hover = f"%{{y:.3~r}} failures by %{{x:,.3~r}} {theme.text(found.unit)}"
    watched = hover + "<br>%{customdata:,} assets watched<extra></extra>"
    steps = theme.line(ages, curve.mean, "Mean cumulative function", theme.OBSERVED, watched, customdata=curve.watched)
    figure.add_trace(steps.update(line_shape="hv", mode="lines" if len(ages) > 1 else "markers"))
    if found.model:
        times = np.linspace(curve.times[0], curve.times[-1], 120)
        expected = found.model.expected(times) - found.model.expected(times[:1])
        figure.add_trace(
            theme.line(times / found.scale, expected, "Crow-AMSAA", theme.MODEL, hover + "<extra></extra>")
        )
    return figure
