"""One function of several distributions."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from reliadash.distributions import Distribution
from reliadash.views import theme
from reliadash.views.fit.charts import ceiling, finite

FUNCTIONS = {
    "pdf": ("Density", "Density (per unit of age)"),
    "cdf": ("Share failed", "Share failed (the cdf)"),
    "sf": ("Reliability", "Share still working"),
    "hazard": ("Hazard", "Hazard (failures per unit of age)"),
    "cumulative_hazard": ("Cumulative hazard", "Cumulative hazard"),
    "mean_residual_life": ("Remaining life", "Mean residual life"),
    "order": ("Order statistic", "Density of that failure's age"),
}
_MOST_MEDIANS, _SOARING = 3, 1000


def _soars(view: str, heights: np.ndarray) -> bool:
    return view == "hazard" and heights[-1] > _SOARING * np.nanmedian(heights)


def curves(lives: Mapping[str, Distribution], view: str, rank: int, out_of: int) -> go.Figure | None:
    """None where no curve has a finite value, as with a mean residual life that does not exist."""
    points = 60 if view == "mean_residual_life" else 300
    with np.errstate(all="ignore"):
        ages = np.array([life.ppf(np.array([0.002, 0.75, 0.995]) * life.cdf(np.inf)) for life in lives.values()])
        early, middle, late = np.clip(ages, -1e300, 1e300).T
        end = np.minimum(late, middle + 4 * (middle - early)).max()  # a long tail would squeeze the rest
    start = early.min() if early.min() < 0 or early.min() > end / 2 else 0.0
    x = np.linspace(start, end, points + 1)[1:]
    figure = theme.new_figure("Age (in the unit of the parameters)", FUNCTIONS[view][1], showlegend=True)
    tops = []
    for at, (name, life) in enumerate(lives.items()):
        y = finite(life.order_statistic_pdf(x, rank, out_of) if view == "order" else getattr(life, view)(x))
        if not np.isnan(y).all():
            figure.add_trace(theme.line(x, y, name, theme.colour(at), "%{y:.4~g} at %{x:,.4~g}"))
            # A hazard that soars at the end of life would flatten every other curve.
            tops.append(min(ceiling(y), _MOST_MEDIANS * np.nanmedian(y)) if _soars(view, y) else ceiling(y))
    if not figure.data:
        return None
    return figure.update_yaxes(range=[0, 1.05 * max(tops) or 1], exponentformat="power")
