"""Charts of what a plant earns, and of its uncertainty."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from reliadash import formatting
from reliadash.distributions.logspace import Array
from reliadash.economics.cashflow import Appraisal
from reliadash.economics.expected_profit import ExpectedProfit
from reliadash.economics.risk.budget import RepairBudget
from reliadash.economics.risk.guarantee import SimulatedYear
from reliadash.economics.risk.outcomes import OutcomeSample, npv_levels
from reliadash.views import theme
from reliadash.views.system.drawings.charts import HEIGHT, NAME_LENGTH, number_axis, share_axis
from reliadash.views.system.earlier import EARLIER

_MOST_BARS, _MOST_STACKED = 8, 4
AMOUNT = ",.4~r"


def in_currency(quantity: str, currency: str) -> str:
    return f"{quantity} ({currency})" if currency else quantity


def cash_chart(found: Appraisal, currency: str) -> go.Figure:
    cash, hover = found.cash, f"%{{y:{AMOUNT}}} in year %{{x}}"
    figure = theme.new_figure("Year", in_currency("Cash", currency), height=HEIGHT)
    years, discounted = np.arange(len(cash)), cash * np.append(1, found.finance.discounts)
    figure.add_bar(
        x=years, y=cash, name="Yearly cash flow", marker_color=theme.faded(theme.ORANGE, 0.7), hovertemplate=hover
    )
    figure.add_trace(theme.line(years, cash.cumsum(), "Cumulative", theme.GAIN, hover))
    return figure.add_trace(theme.line(years, discounted.cumsum(), "Cumulative, discounted", theme.MODEL, hover))


def losses_chart(
    lost: Array, bills: Array, names: Sequence[str], lost_label: str, currency: str, earlier: Array | None, scope: str
) -> go.Figure:
    """`earlier` holds each subsystem's total before the sliders moved. `scope` is such as " per site"."""
    shown = np.argsort(-lost - bills, kind="stable")[:_MOST_BARS]
    labels = theme.labels((names[index] for index in shown), NAME_LENGTH)
    rows = {"tickvals": list(range(len(shown))), "ticktext": labels, "autorange": "reversed", "showgrid": False}
    height = min(HEIGHT, 150 + 75 * len(shown))
    figure = theme.new_figure(
        in_currency(f"Expected{scope} in the coming year", currency), "", height=height, barmode="stack", yaxis=rows
    )
    for name, colour, amounts in ((lost_label, theme.LOSS, lost), ("Repairs", theme.MODEL, bills)):
        figure.add_bar(
            x=amounts[shown], orientation="h", name=name, marker_color=colour, hovertemplate=f"%{{x:{AMOUNT}}}"
        )
    if earlier is not None:
        mark = {"symbol": "line-ns", "size": 34, "line": {"color": theme.GREY, "width": 4}}
        figure.add_scatter(
            x=earlier[shown],
            y=np.arange(len(shown)),
            name=EARLIER,
            mode="markers",
            marker=mark,
            hovertemplate=f"%{{x:{AMOUNT}}}",
        )
    return figure.update_layout(legend_traceorder="normal")


def reserve_chart(flows: Appraisal, budget: RepairBudget, names: Sequence[str], currency: str, upper: str) -> go.Figure:
    """For all the budget's sites. `upper` names its upper bound."""
    bills, scope = budget.sites * flows.repair_bills, f", all {budget.sites:,}" if budget.sites > 1 else ""
    years, hover = np.arange(1, flows.finance.years + 1), f"%{{y:{AMOUNT}}} in year %{{x}}"
    figure = theme.new_figure(
        "Year from now", in_currency(f"Repair bill{scope}", currency), height=HEIGHT, barmode="stack"
    )
    order = np.argsort(-flows.repair_bills.sum(axis=1), kind="stable")
    labels = theme.labels(names, NAME_LENGTH - 8)
    for index in order[:_MOST_STACKED]:
        name = labels[index]
        figure.add_bar(x=years, y=bills[index], name=name, marker_color=theme.colour(index), hovertemplate=hover)
    if len(rest := order[_MOST_STACKED:]):
        figure.add_bar(
            x=years,
            y=bills[rest].sum(axis=0),
            name="All others",
            marker_color=theme.GREY,
            hovertemplate=hover,
        )
    figure.add_trace(theme.line(years, budget.upper, upper, theme.LOSS, hover, "dot"))
    figure.add_trace(
        theme.line(years, np.full(len(years), budget.level_deposit), "Reserve", theme.REFERENCE, hover, "dash")
    )
    return figure.update_layout(legend_traceorder="normal")


def comparison_chart(designs: Mapping[str, Appraisal], currency: str) -> go.Figure:
    """How far the last of `designs`, the present one, is ahead of each of the others."""
    *pinned, (_, present) = designs.items()
    figure = theme.new_figure(
        "Year", in_currency("Cumulative difference", currency), height=HEIGHT - 150, showlegend=True
    )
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
                f"Present minus {name[:NAME_LENGTH]}, discounted",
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


def spread_chart(found: OutcomeSample, quantity: str, currency: str) -> go.Figure:
    chances = np.linspace(0.01, 0.99, 99)
    axis = {"tickformat": ".0%", "range": (0, 1.05)}
    figure = theme.new_figure(
        in_currency(quantity, currency), "Chance of at least this", height=HEIGHT, yaxis=axis, showlegend=False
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


def guarantee_chart(year: SimulatedYear, guarantee: float, quantity: str) -> go.Figure:
    chances = np.linspace(0.02, 1, 197)
    cases = {"With uncertain inputs": year.with_doubt, "If the inputs were exact": year.chance_only}
    curves = {name: np.quantile(1 - losses, chances) for name, losses in cases.items()}
    axes = {
        "xaxis": share_axis(*curves.values(), np.array([guarantee])),
        "yaxis": {"tickformat": ".0%", "range": (0, 1.02)},
    }
    figure = theme.new_figure(f"{quantity} in the year", "Chance of this or less", height=HEIGHT, **axes)
    for colour, (name, delivered) in zip((theme.MODEL, theme.ORANGE), curves.items(), strict=True):
        figure.add_trace(theme.line(delivered, chances, name, colour, "%{y:.1%} of years deliver %{x:.2%} or less"))
    return figure.add_trace(theme.line([guarantee] * 2, [0, 1], "Guarantee", theme.REFERENCE, "%{x:.4~%}", "dash"))
