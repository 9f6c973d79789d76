"""Charts of what a plant earns, and of how sure that is."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from reliadash import formatting
from reliadash.economics.appraisal import costliest
from reliadash.economics.cashflow import Appraisal
from reliadash.economics.expected_profit import ExpectedProfit
from reliadash.economics.risk import SimulatedYears, npv_levels
from reliadash.economics.uncertainty import OutcomeSample
from reliadash.views import theme
from reliadash.views.system.charts import HEIGHT, NAME_LENGTH, number_axis, share_axis

_MOST_BARS = 10
AMOUNT = ",.4~r"


def in_currency(quantity: str, currency: str) -> str:
    return f"{quantity} ({currency})" if currency else quantity


def cash_chart(found: Appraisal, currency: str) -> go.Figure:
    cash, hover = found.cash, f"%{{y:{AMOUNT}}} in year %{{x}}"
    figure = theme.new_figure("Year", in_currency("Cash", currency), height=HEIGHT)
    years, discounted = np.arange(len(cash)), cash * np.append(1, found.finance.discounts)
    figure.add_bar(x=years, y=cash, name="In the year", marker_color=theme.faded(theme.GREY, 0.7), hovertemplate=hover)
    figure.add_trace(theme.line(years, cash.cumsum(), "So far", theme.GAIN, hover))
    return figure.add_trace(
        theme.line(years, discounted.cumsum(), "So far, discounted (ends at the NPV)", theme.MODEL, hover)
    )


def losses_chart(found: Appraisal, names: Sequence[str], currency: str) -> go.Figure:
    shown = costliest(found, _MOST_BARS)
    labels = [theme.text(names[index], NAME_LENGTH) for index in shown]
    rows = {"tickvals": list(range(len(shown))), "ticktext": labels, "autorange": "reversed", "showgrid": False}
    figure = theme.new_figure(
        in_currency("Cost in an average year", currency), "", height=HEIGHT, barmode="stack", yaxis=rows
    )
    for name, colour, amounts in (
        ("Lost revenue", theme.LOSS, found.lost_revenue),
        ("Repairs", theme.GREY, found.repair_bills),
    ):
        hover = f"%{{x:{AMOUNT}}} a year"
        figure.add_bar(
            x=amounts[shown].mean(axis=1), orientation="h", name=name, marker_color=colour, hovertemplate=hover
        )
    return figure.update_layout(legend_traceorder="normal")


def comparison_chart(designs: Mapping[str, Appraisal], currency: str) -> go.Figure:
    """How far the last of `designs`, the present one, is ahead of each of the others."""
    *pinned, (_, present) = designs.items()
    figure = theme.new_figure("Year", in_currency("Lead so far", currency), height=HEIGHT - 110, showlegend=True)
    for position, (name, other) in enumerate(pinned):
        last = max(present.finance.years, other.finance.years)
        ours, theirs = (
            np.pad(each.cash * np.append(1, each.finance.discounts), (0, last - each.finance.years))
            for each in (present, other)
        )
        hover = f"%{{y:{AMOUNT}}} by year %{{x}}"
        figure.add_trace(
            theme.line(
                np.arange(last + 1),
                (ours - theirs).cumsum(),
                f"Present less {name[:NAME_LENGTH]}, discounted",
                theme.colour(position),
                hover,
            )
        )
    return figure.update_layout(yaxis={"zeroline": True, "zerolinecolor": theme.GREY})


def paper_chart(found: ExpectedProfit, currency: str) -> go.Figure:
    axis = number_axis(np.abs(found.profits).max())
    figure = theme.new_figure(
        "Time (hours)", in_currency("Expected profit", currency), height=HEIGHT, yaxis=axis, showlegend=True
    )
    for position, (cost, profits) in enumerate(zip(found.service_costs, found.profits, strict=True)):
        hover = "%{y:,.5~r} after %{x:,.4~r} hours"
        figure.add_trace(
            theme.line(found.times, profits, f"K2 = {formatting.number(cost)}", theme.colour(position), hover)
        )
    return figure


def spread_chart(found: OutcomeSample, currency: str) -> go.Figure:
    chances = np.linspace(0.01, 0.99, 99)
    axis = {"tickformat": ".0%", "range": (0, 1.05)}
    figure = theme.new_figure(
        in_currency("NPV", currency), "Chance of at least this", height=HEIGHT, yaxis=axis, showlegend=False
    )
    hover = f"%{{y:.0%}} chance of %{{x:{AMOUNT}}} or more<extra></extra>"
    figure.add_trace(theme.line(np.quantile(found.npvs, chances), 1 - chances, "NPV", theme.MODEL, hover))
    levels = npv_levels(found)
    marker = {"size": 12, "color": theme.MODEL}
    return figure.add_scatter(
        x=list(levels.values()),
        y=[0.9, 0.5, 0.1],
        text=list(levels),
        mode="markers+text",
        textposition="top right",
        marker=marker,
        hovertemplate=hover,
    )


def guarantee_chart(found: SimulatedYears, guarantee: float) -> go.Figure:
    chances = np.linspace(0.005, 1, 200)
    curves = {name: np.quantile(1 - losses, chances) for name, losses in found.cases.items()}
    axes = {
        "xaxis": share_axis(*curves.values(), np.array([guarantee])),
        "yaxis": {"tickformat": ".0%", "range": (0, 1.02)},
    }
    figure = theme.new_figure("Energy delivered in a year", "Chance of this or less", height=HEIGHT, **axes)
    for colour, (name, delivered) in zip((theme.MODEL, theme.ORANGE), curves.items(), strict=False):
        figure.add_trace(theme.line(delivered, chances, name, colour, "%{y:.1%} of years deliver %{x:.2%} or less"))
    return figure.add_trace(theme.line([guarantee] * 2, [0, 1], "Guarantee", theme.REFERENCE, "%{x:.4~%}", "dash"))
