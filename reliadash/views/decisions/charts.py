"""Charts of the actions, and of what lies behind them."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from reliadash.economics.decisions.actions import Action
from reliadash.economics.decisions.designs import DesignOptions
from reliadash.economics.decisions.spares import SparesStock
from reliadash.economics.decisions.upkeep import ReplacementPlan, RepoweringPlan, replacement_curve
from reliadash.plant.design.schema import Design
from reliadash.units import HOURS_PER_YEAR
from reliadash.views import theme
from reliadash.views.decisions.actions import action_label, main_input_name, price_text
from reliadash.views.decisions.designs import design_changes, shown_points
from reliadash.views.profit.charts import AMOUNT, in_currency
from reliadash.views.system.drawings.charts import HEIGHT, dot, share_axis

_MOST_BARS = 5
_ABOVE_A_BUTTON = HEIGHT - 60


def actions_chart(actions: Sequence[Action], design: Design, currency: str) -> go.Figure:
    """Each with its range. On the right are its chance of paying or its break-even price, and its main input."""
    shown = actions[:_MOST_BARS]
    places = {"tickvals": list(range(len(shown))), "range": (len(shown) - 0.5, -0.5), "showgrid": False}
    labels = theme.labels((action_label(action, design) for action in shown), 48)
    remarks = [
        f"<b>{theme.text(price_text(each, currency))}</b><br>"
        f"{theme.text('depends on ' + main_input_name(each, design), 56)}"
        for each in shown
    ]
    figure = theme.new_figure(
        in_currency("Gain in NPV", currency),
        "",
        height=min(HEIGHT, 150 + 60 * len(shown)),
        yaxis=places | {"ticktext": labels},
        xaxis={"zeroline": True, "zerolinecolor": theme.GREY},
        showlegend=True,
        barmode="overlay",
    )
    beside = {"overlaying": "y", "side": "right", "automargin": True, "tickfont": {"size": theme.FONT_SIZE}}
    figure.update_layout(yaxis2=places | beside | {"ticktext": remarks})
    kinds = ["Pays" if action.pays else "No price given" if action.price is None else "Loses" for action in shown]
    for kind, colour in (("Pays", theme.GAIN), ("No price given", theme.SKY), ("Loses", theme.LOSS)):
        if rows := [place for place, each in enumerate(kinds) if each == kind]:
            gain, low, high = np.array([(shown[row].gain, shown[row].low, shown[row].high) for row in rows]).T
            figure.add_bar(
                x=gain,
                y=rows,
                orientation="h",
                name=kind,
                marker_color=colour,
                error_x={
                    "array": np.maximum(high - gain, 0),
                    "arrayminus": np.maximum(gain - low, 0),
                    "color": theme.GREY,
                },
                customdata=np.column_stack([low, high]),
                hovertemplate="%{x:,.3~r} (%{customdata[0]:,.2~r} to %{customdata[1]:,.2~r})",
            )
    # An axis is drawn only if a trace uses it.
    return figure.add_scatter(x=[0], y=[0], yaxis="y2", mode="none", showlegend=False, hoverinfo="skip")


def repowering_chart(plan: RepoweringPlan, currency: str) -> go.Figure:
    is_priced = plan.unit_price is not None
    values, quantity = (plan.gains, "Gain in NPV") if is_priced else (plan.break_evens, "Break-even price of a unit")
    figure = theme.new_figure("Years until repowering", in_currency(quantity, currency), height=HEIGHT)
    hover = f"%{{y:{AMOUNT}}} after %{{x}} years"
    figure.add_trace(theme.line(np.arange(len(values)), values, quantity, theme.MODEL, hover))
    return figure.add_trace(dot(plan.best_year, values[plan.best_year], "Best year", theme.ORANGE, hover, "diamond"))


def front_chart(found: DesignOptions, chosen: int) -> go.Figure:
    front, points = found.front, shown_points(found, chosen)
    delivered = 1 - front.losses
    figure = theme.new_figure(
        in_currency("Extra cost", found.prices.currency),
        "Energy delivered",
        height=_ABOVE_A_BUTTON,
        yaxis=share_axis(delivered),
    )
    hover = f"%{{y:.4~%}} for %{{x:{AMOUNT}}}"
    notes = [
        "<br>".join(theme.text(change) for change in design_changes(found, point).split("; ")[:12]) for point in points
    ]
    curve = theme.line(
        front.costs[points],
        delivered[points],
        "Best for its cost",
        theme.MODEL,
        hover + "<br>%{hovertext}<extra></extra>",
        hovertext=notes,
    )
    figure.add_trace(curve.update(mode="lines+markers", line_shape="hv", marker_size=5))
    return figure.add_trace(dot(front.costs[chosen], delivered[chosen], "Chosen", theme.ORANGE, hover, "diamond"))


def replacement_chart(plan: ReplacementPlan, currency: str) -> go.Figure:
    ages, costs = replacement_curve(plan).to_numpy().T
    result, hover = plan.result, f"%{{y:{AMOUNT}}} a year at %{{x:.3~r}} years"
    figure = theme.new_figure(
        "Age at replacement (years)",
        in_currency("Cost a year", currency),
        height=_ABOVE_A_BUTTON,
        yaxis_rangemode="tozero",
    )
    figure.add_trace(theme.line(ages, costs, "Replace at this age", theme.MODEL, hover))
    level = np.full(2, plan.yearly(result.run_to_failure_cost))
    figure.add_trace(
        theme.line([0, ages[-1]], level, "Run to failure", theme.REFERENCE, f"%{{y:{AMOUNT}}} a year", "dash")
    )
    if result.best_age:
        figure.add_trace(
            dot(
                result.best_age / HOURS_PER_YEAR,
                plan.yearly(result.best_cost),
                "Best age",
                theme.ORANGE,
                hover,
                "diamond",
            )
        )
    return figure


def stock_chart(found: SparesStock, service_level: float) -> go.Figure:
    levels = found.levels
    counts = {"tickformat": ",d"} | ({"dtick": 1} if np.ptp(levels) < 20 else {})
    figure = theme.new_figure("Spares in stock", "Service level", height=HEIGHT, xaxis=counts, yaxis_tickformat=".0%")
    colours = np.where(levels == found.stock, theme.ORANGE, theme.faded(theme.MODEL, 0.5))
    figure.add_bar(
        x=levels,
        y=found.services,
        marker_color=colours,
        showlegend=False,
        hovertemplate="%{y:.3~%} with %{x:,}<extra></extra>",
    )
    ends = [levels[0] - 0.5, levels[-1] + 0.5]
    figure.add_trace(
        theme.line(ends, [service_level] * 2, "Target service level", theme.REFERENCE, "%{y:.3~%}", "dash")
    )
    return figure.update_layout(showlegend=True)
