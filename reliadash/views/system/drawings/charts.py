"""Charts of a plant against time and against its rates. A subsystem has the colour of its row in the table."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from reliadash import formatting
from reliadash.distributions.logspace import Array
from reliadash.economics.yearly_simulation import SimulationComparison
from reliadash.plant.markov.lifetime import plant_lifetime
from reliadash.plant.markov.sweeps import CopulaSweep, Sweep, Tornado
from reliadash.plant.model import Plant, names_of
from reliadash.plant.simulation import Estimate
from reliadash.units import HOURS_IN, TimeUnit
from reliadash.views import panels, theme
from reliadash.views.panels import Panel, axis, curve, side_by_side
from reliadash.views.system.drawings.curves import Curves
from reliadash.views.system.sensitivity import OUTPUT_LOST, swing_label
from reliadash.views.system.terms import small_share
from reliadash.views.wording import short_names

HEIGHT = panels.TALL
NAME_LENGTH = 26
ERRORS_IN_BAND = 1.96
_BAR_HEIGHT, _MOST_BARS = 34, 8
_LOG_AXIS = {"type": "log", "exponentformat": "power", "minorloglabels": "none"}


def share_axis(*series: Array) -> dict[str, object]:
    """A percent axis with as many decimals as tell its ticks apart."""
    low, high = min(np.min(each) for each in series), max(np.max(each) for each in series)
    if high - low < 1e-9:
        return {"tickformat": ".2~%", "range": (max(low - 0.01, -0.001), min(high + 0.01, 1.001))}
    return {"tickformat": f".{max(int(np.ceil(-np.log10(high - low))) - 1, 0)}~%"}


def curves_chart(curves: Sequence[Curves]) -> go.Figure:
    return side_by_side([_panel(each) for each in curves])


def states_chart(diagram: Panel, curves: Curves) -> go.Figure:
    return side_by_side([diagram, _panel(curves)], first=1.4, gap=0.09, left=4)


def _panel(curves: Curves) -> Panel:
    unit, value, traces = curves.span[1], "%{y:.6~%}" if curves.scale == "share" else "%{y:.4~g}", []
    for at, (name, label) in enumerate(zip(curves.series, short_names(curves.series, 30), strict=True)):
        place, values = curves.colours.get(name, at), curves.series[name]
        colour, dash = theme.colour(place), name in curves.dashed
        shown = np.where(values > 1e-40, values, np.nan) if curves.scale == "log" else values
        hover = f"{value} at %{{x:,.3~r}} {unit}"
        traces.append(curve(curves.times, shown, label, colour, hover, "dash" if dash else "solid"))
    return Panel(
        curves.title, axis(f"Time from new ({unit})", nticks=6), axis(curves.quantity, **_scale(curves)), traces
    )


def _scale(curves: Curves) -> dict[str, Any]:
    if curves.scale == "plain":
        return {"rangemode": "tozero", "exponentformat": "power"}
    if curves.scale == "share":
        # Plotly trims the zeros, and a grey curve may need more decimals than these do.
        return share_axis(*curves.series.values()) | {"tickformat": ".8~%"}
    lowest = np.log10(min(values.max() for values in curves.series.values() if values.max() > 1e-40)) - 1
    return _LOG_AXIS | {"range": (lowest, 0.15), "dtick": np.ceil(-lowest / 8)}


def mttf_chart(sweeps: Sequence[Sweep], plant: Plant, repair: bool, unit: TimeUnit, per: TimeUnit) -> go.Figure:
    """The MTTF (in `unit`) against each failure rate (per `per`), beside each subsystem's share of first outages."""
    years = HOURS_IN[per] / HOURS_IN["years"]
    is_wide = max(sweep.mttf_hours.max() for sweep in sweeps) > 100 * min(sweep.mttf_hours.min() for sweep in sweeps)
    hover, names = f"MTTF %{{y:,.4~r}} {unit} at %{{x:.3~r}} failures per {per[:-1]}", short_names(names_of(plant), 20)
    lines = [
        _swept(s, names[s.subsystem], s.yearly_rates * years, s.mttf_hours / HOURS_IN[unit], hover) for s in sweeps
    ]
    rates = axis(f"Failures per unit per {per[:-1]} (dots: present rates)", type="log", tickformat="~g")
    rates["dtick"] = np.ceil(np.ptp(np.log10([sweep.yearly_rates[[0, -1]] for sweep in sweeps])) / 4)
    means = axis(f"MTTF ({unit})") | (_LOG_AXIS if is_wide else {"rangemode": "tozero"})
    causes = plant_lifetime(plant, repair).causes.round(12)
    shown = np.argsort(-causes, kind="stable")[:_MOST_BARS]
    bars = {"type": "bar", "x": causes[shown], "orientation": "h", "name": "", "showlegend": False}
    bars |= {"marker": {"color": [theme.colour(at) for at in shown]}, "hovertemplate": "%{x:.1%}<extra></extra>"}
    bars |= {"text": [f"{theme.text(names[at])}, {small_share(causes[at])}" for at in shown]}
    shares = axis(
        "Share of first outages", tickformat=".0%", range=(0, 1.7 * causes.max()), tickvals=np.linspace(0, 1, 5)
    )
    rows = axis("", autorange="reversed", showgrid=False, showticklabels=False)
    sweep = Panel("MTTF against each failure rate", rates, means, lines)
    first = Panel("What fails first", shares, rows, [bars | {"textposition": "outside", "cliponaxis": False}])
    return side_by_side([sweep, first] if len(causes) > 1 else [sweep])


def sensitivity_chart(sweeps: Sequence[Sweep], tornado: Tornado) -> go.Figure:
    """The MTTF's elasticities, beside the tornado of the lost output."""
    ticks = {"type": "log", "tickvals": (0.1, 0.2, 0.5, 1, 2, 5, 10), "ticksuffix": "×", "tickformat": "~g"}
    names, hover = short_names((each.name for each in sweeps), 20), "%{y:.3~r} % at %{x:.2~r} times the rate"
    lines = [
        _swept(each, name, each.factors, each.elasticities, hover) for each, name in zip(sweeps, names, strict=True)
    ]
    factors, changes = (
        axis("Multiple of the present failure rate", **ticks),
        axis("Change in MTTF for 1 % more (%)", rangemode="tozero"),
    )
    lost, rows = axis(OUTPUT_LOST, **number_axis(tornado.base)), axis("", **_tornado_rows(tornado, 17))
    both = [
        Panel("Sensitivity of the MTTF", factors, changes, lines),
        Panel("Each figure halved and doubled", lost, rows, _tornado_bars(tornado)),
    ]
    return side_by_side(both, first=1.25, gap=0.24)


def _swept(sweep: Sweep, name: str, x: Array, y: Array, hover: str) -> dict[str, Any]:
    marker = {"size": np.where(np.arange(len(x)) == len(x) // 2, 11, 0), "opacity": 1}
    return curve(x, y, name, theme.colour(sweep.subsystem), hover, mode="lines+markers", marker=marker)


def tornado_chart(tornado: Tornado, quantity: str) -> go.Figure:
    axes = {"xaxis": number_axis(tornado.base), "yaxis": _tornado_rows(tornado, 32)}
    return theme.new_figure(quantity, "", height=HEIGHT, barmode="overlay", **axes).add_traces(_tornado_bars(tornado))


def _tornado_rows(tornado: Tornado, longest: int) -> dict[str, Any]:
    names = short_names((swing.subsystem or "" for swing in tornado.swings), longest)
    pairs = zip(tornado.swings, names, strict=True)
    labels = [theme.text(swing_label(replace(swing, subsystem=name))) for swing, name in pairs]
    return {"tickvals": list(range(len(labels))), "ticktext": labels, "autorange": "reversed", "showgrid": False}


def _tornado_bars(tornado: Tornado) -> list[dict[str, Any]]:
    labels = [theme.text(swing_label(swing)) for swing in tornado.swings]
    return [
        {"type": "bar", "orientation": "h", "x": np.subtract(ends, tornado.base), "base": tornado.base}
        | {"name": name, "marker": {"color": colour}, "hoverinfo": "text+name"}
        | {"hovertext": [f"{label}: {formatting.number(end, 4)}" for label, end in zip(labels, ends, strict=True)]}
        for name, colour, ends in (
            ("Worse", theme.LOSS, [swing.worse for swing in tornado.swings]),
            ("Better", theme.MODEL, [swing.better for swing in tornado.swings]),
        )
    ]


def number_axis(typical: float) -> dict[str, Any]:
    """Thousands and millions read well as k and M, but small numbers do not as m and µ."""
    return {} if abs(typical) >= 10 else {"exponentformat": "e"}


def copula_chart(sweep: CopulaSweep) -> go.Figure:
    axis = {"rangemode": "tozero"} | number_axis(sweep.ordinary)
    figure = theme.new_figure(
        "Theta: the dependence between the two repairs", "Hours down a year", height=HEIGHT, yaxis=axis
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
    return figure.add_trace(dot(*sweep.present, "Present setting", theme.MODEL, hover))


def dot(x: float, y: float, name: str, colour: str, hover: str, symbol: str = "circle") -> go.Scatter:
    marker = {"size": 14, "color": colour, "symbol": symbol}
    return go.Scatter(x=[x], y=[y], name=name, mode="markers", marker=marker, hovertemplate=hover)


def subsystem_bars(names: list[str], values: Array, quantity: str, form: str, height: int = HEIGHT) -> go.Figure:
    """The largest first. `form` is a d3 format."""
    shown = np.argsort(-values, kind="stable")[: height // _BAR_HEIGHT]
    labels = theme.labels((names[index] for index in shown), NAME_LENGTH)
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
