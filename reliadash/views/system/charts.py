"""Charts of a plant against time and against its rates. A subsystem has the colour of its row in the table."""

import numpy as np
import plotly.graph_objects as go

from reliadash import formatting
from reliadash.distributions.logspace import Array
from reliadash.economics.yearly_simulation import SimulationComparison
from reliadash.plant.markov.sweeps import CopulaSweep, Sweep, Tornado
from reliadash.plant.simulation import Estimate
from reliadash.units import HOURS_IN
from reliadash.views import theme
from reliadash.views.system.curves import Curves, suited_span
from reliadash.views.system.sensitivity import swing_label
from reliadash.views.system.simulation import ERRORS_IN_BAND

# An answer, a caution and a row of views stand above these on a 720-pixel screen.
HEIGHT = 350
NAME_LENGTH = 26
_BAR_HEIGHT = 34
_BESIDE = {"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top"}
_LOG_AXIS = {"type": "log", "exponentformat": "power", "minorloglabels": "none"}


def share_axis(*series: Array) -> dict[str, object]:
    """A percent axis with as many decimals as tell its ticks apart."""
    low, high = min(np.min(each) for each in series), max(np.max(each) for each in series)
    if high - low < 1e-9:
        return {"tickformat": ".2~%", "range": (max(low - 0.01, -0.001), min(high + 0.01, 1.001))}
    return {"tickformat": f".{max(int(np.ceil(-np.log10(high - low))) - 1, 0)}~%"}


def curves_chart(curves: Curves) -> go.Figure:
    is_log, many = curves.scale == "log", len(curves.series) > 1
    axis = {"share": share_axis(*curves.series.values()), "log": _LOG_AXIS, "plain": {"rangemode": "tozero"}}[
        curves.scale
    ]
    figure = theme.new_figure(
        f"Time from new ({curves.unit})", curves.quantity, height=HEIGHT, yaxis=axis, showlegend=many
    )
    value = "%{y:.6~%}" if curves.scale == "share" else "%{y:.4~g}"
    for position, (name, values) in enumerate(curves.series.items()):
        colour = theme.colour(curves.subsystems.get(name, position))
        if curves.subsystems and name not in curves.subsystems:
            colour = theme.REFERENCE
        dash = "dash" if name in curves.dashed else "solid"
        shown = np.where(values > 1e-40, values, np.nan) if is_log else values
        figure.add_trace(
            theme.line(curves.times, shown, _cut(name), colour, f"{value} at %{{x:,.3~r}} {curves.unit}", dash)
        )
    if is_log:
        peaks = [values.max() for values in curves.series.values() if values.max() > 1e-40]
        lowest = np.log10(min(peaks)) - 1
        figure.update_layout(yaxis={"range": (lowest, 0.15), "dtick": np.ceil(-lowest / 8)}, legend=_BESIDE)
    return figure


def _cut(name: str) -> str:
    """Shortened in the middle, since the end of a series' name tells it from its neighbour."""
    return name if len(name) <= 36 else f"{name[:22]}…{name[-13:]}"


def mttf_chart(sweeps: tuple[Sweep, ...]) -> go.Figure:
    longest = max(sweep.mttf_hours.max() for sweep in sweeps)
    unit = suited_span(longest / 2)[1]
    wide = longest > 100 * min(sweep.mttf_hours.min() for sweep in sweeps)
    axes = {
        "xaxis": {"type": "log", "tickformat": "~g", "dtick": 1},
        "yaxis": _LOG_AXIS if wide else {"rangemode": "tozero"},
    }
    figure = theme.new_figure(
        "Failures a unit-year (dots mark the present rates)", f"MTTF ({unit})", height=HEIGHT, **axes
    )
    for sweep in sweeps:
        hover = f"MTTF %{{y:,.4~r}} {unit} at %{{x:.3~r}} failures a unit-year"
        figure.add_trace(_swept(sweep, sweep.yearly_rates, sweep.mttf_hours / HOURS_IN[unit], hover))
    return figure.update_layout(legend=_BESIDE, showlegend=True)


def sensitivity_chart(sweeps: tuple[Sweep, ...]) -> go.Figure:
    ticks = {"type": "log", "tickvals": (0.1, 0.2, 0.5, 1, 2, 5, 10), "ticksuffix": "×", "tickformat": "~g"}
    figure = theme.new_figure(
        "Failure rate, as a multiple of the present one", "Change in MTTF for 1 % more (%)", height=HEIGHT, xaxis=ticks
    )
    for sweep in sweeps:
        figure.add_trace(_swept(sweep, sweep.factors, sweep.elasticities, "%{y:.3~r} % at %{x:.2~r} times the rate"))
    return figure.update_layout(legend=_BESIDE, showlegend=True)


def _swept(sweep: Sweep, x: Array, y: Array, hover: str) -> go.Scatter:
    sizes = np.where(np.arange(len(x)) == len(x) // 2, 11, 0)
    trace = theme.line(x, y, "", theme.colour(sweep.subsystem), hover, marker={"size": sizes, "opacity": 1})
    return trace.update(name=theme.text(sweep.name, NAME_LENGTH), mode="lines+markers")


def tornado_chart(tornado: Tornado, quantity: str) -> go.Figure:
    labels = [theme.text(swing_label(swing)) for swing in tornado.swings]
    rows = {"tickvals": list(range(len(labels))), "ticktext": labels, "autorange": "reversed", "showgrid": False}
    figure = theme.new_figure(
        quantity, "", height=HEIGHT, barmode="overlay", yaxis=rows, xaxis=number_axis(tornado.base)
    )
    for name, colour, ends in (
        ("Made worse", theme.LOSS, [swing.worse for swing in tornado.swings]),
        ("Made better", theme.MODEL, [swing.better for swing in tornado.swings]),
    ):
        figure.add_bar(
            x=np.subtract(ends, tornado.base),
            base=tornado.base,
            orientation="h",
            name=name,
            marker_color=colour,
            hovertext=[f"{label}: {formatting.number(end, 4)}" for label, end in zip(labels, ends, strict=True)],
            hoverinfo="text+name",
        )
    return figure


def number_axis(typical: float) -> dict[str, str]:
    """Thousands and millions read well as k and M, but small numbers do not as m and µ."""
    return {} if abs(typical) >= 10 else {"exponentformat": "e"}


def copula_chart(sweep: CopulaSweep) -> go.Figure:
    axis = {"rangemode": "tozero"} | number_axis(sweep.ordinary)
    figure = theme.new_figure(
        "Theta: how closely the two repairs depend on each other", "Hours down a year", height=HEIGHT, yaxis=axis
    )
    hover = "%{y:.4~r} hours a year at theta %{x:.3~r}"
    for position, (phi, hours) in enumerate(sweep.downtimes.items()):
        figure.add_trace(
            theme.line(sweep.thetas, hours, f"Copula, phi {formatting.number(phi)}", theme.colour(position), hover)
        )
    level = np.full(len(sweep.thetas), sweep.ordinary)
    figure.add_trace(
        theme.line(sweep.thetas, level, "Ordinary repair", theme.REFERENCE, "%{y:.4~r} hours a year", "dash")
    )
    return figure.add_trace(dot(*sweep.present, "As set", theme.MODEL, hover))


def dot(x: float, y: float, name: str, colour: str, hover: str, symbol: str = "circle") -> go.Scatter:
    marker = {"size": 14, "color": colour, "symbol": symbol}
    return go.Scatter(x=[x], y=[y], name=name, mode="markers", marker=marker, hovertemplate=hover)


def subsystem_bars(names: list[str], values: Array, quantity: str, form: str, height: int = HEIGHT) -> go.Figure:
    """The largest first. `form` is a d3 format."""
    shown = np.argsort(-values, kind="stable")[: height // _BAR_HEIGHT]
    labels = [theme.text(names[index], NAME_LENGTH) for index in shown]
    rows = {"tickvals": list(range(len(shown))), "ticktext": labels, "autorange": "reversed", "showgrid": False}
    figure = theme.new_figure(quantity, "", height=height, yaxis=rows, xaxis_tickformat=form, margin_t=6)
    colours = [theme.colour(index) for index in shown]
    return figure.add_bar(
        x=values[shown], orientation="h", marker_color=colours, hovertemplate=f"%{{x:{form}}}<extra></extra>"
    )


def simulation_chart(compared: SimulationComparison, quantity: str) -> go.Figure:
    loss = compared.simulated.loss
    kept = Estimate(1 - loss.overall, loss.overall_error, 1 - loss.by_period, loss.by_period_error)
    expected, constant = (1 - each.losses.sum(axis=0) for each in (compared.expected, compared.at_constant_rates))
    margin = ERRORS_IN_BAND * kept.by_period_error
    figure = _by_year(compared.years, kept, expected, constant, quantity, "%{y:.3~%}")
    return figure.update_layout(yaxis=share_axis(kept.by_period - margin, kept.by_period + margin, expected, constant))


def failures_chart(compared: SimulationComparison) -> go.Figure:
    expected, constant = (each.repairs.sum(axis=0) for each in (compared.expected, compared.at_constant_rates))
    figure = _by_year(
        compared.years, compared.simulated.failures, expected, constant, "Unit failures in the year", "%{y:.3~r}"
    )
    return figure.update_layout(yaxis_rangemode="tozero")


def _by_year(
    years: Array, simulated: Estimate, expected: Array, constant: Array, quantity: str, value: str
) -> go.Figure:
    margin, hover = ERRORS_IN_BAND * simulated.by_period_error, f"{value} in year %{{x}}"
    figure = theme.new_figure("Year from now", quantity, height=HEIGHT)
    low, high = simulated.by_period - margin, simulated.by_period + margin
    figure.add_trace(theme.band(years, low, high, "Simulated, with its 95 % error", theme.ORANGE))
    figure.add_trace(theme.line(years, expected, "Expected", theme.MODEL, hover).update(mode="lines+markers"))
    markov = theme.line(years, constant, "At constant rates (Markov)", theme.REFERENCE, hover, "dash")
    return figure.add_trace(markov.update(mode="lines" if len(years) > 1 else "markers"))


def simulated_output_chart(period_ends: Array, loss: Estimate) -> go.Figure:
    kept, margin = 1 - loss.by_period, ERRORS_IN_BAND * np.nan_to_num(loss.by_period_error)
    axis = share_axis(kept - margin, kept + margin)
    figure = theme.new_figure("Time from new (in the unit of the rates)", "Energy delivered", height=HEIGHT, yaxis=axis)
    figure.add_trace(theme.band(period_ends, kept - margin, kept + margin, "95 % Monte Carlo error", theme.ORANGE))
    return figure.add_trace(theme.line(period_ends, kept, "Simulated", theme.ORANGE, "%{y:.3~%} up to %{x:,.4~r}"))
