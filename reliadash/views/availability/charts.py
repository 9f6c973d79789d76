"""The charts of a statement: months against the guarantee, the largest losses, and the waterfall."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliadash import formatting
from reliadash.economics.statement.ledger import METER, TICKETS
from reliadash.economics.statement.statement import Statement
from reliadash.formatting import counted
from reliadash.study.statement import Account
from reliadash.views import theme
from reliadash.views.availability.account import SOURCES, amount, cause_labels, loss_names, share
from reliadash.views.availability.findings import energy, site_label
from reliadash.views.availability.inverter_charts import event_detail
from reliadash.views.blocks import Chart
from reliadash.views.wording import short

MOST_SITES, _MOST_DAYS = 12, 100
_ABOVE_TOOLS = theme.TALL_IN_ROW - 56  # so that the row of buttons below a chart stays in the window
_EXCUSED = {False: ("Counted", theme.LOSS), True: ("Excused", theme.REFERENCE)}
_DEEPEST = 0.05  # a month this far under its mark has the full colour


def month_map(account: Account, height: int = theme.TALL_IN_ROW) -> Chart:
    """The sites that did worst in the period, against their guarantees, or else against each other."""
    statement, months = account.statement, account.history.months
    margin = statement.sites["contract_availability"] - statement.sites["guarantee"].fillna(1)
    sites = list(margin.sort_values(kind="stable").index[:MOST_SITES])
    known = months.index.get_level_values("month")
    every = pd.date_range(known.min(), known.max(), freq="MS", unit=known.unit)  # a month with no data shows as a gap
    values, sources = (
        months[name].unstack().reindex(index=sites, columns=every) for name in ("contract_availability", "source")
    )
    levels = statement.sites["guarantee"][sites].to_numpy()[:, None]
    has_guarantees, short_by = not np.isnan(levels).all(), np.nan_to_num(levels, nan=1) - values.to_numpy()
    is_missed = values.to_numpy() < levels
    depth = np.clip(short_by / _DEEPEST, 0, 1)
    z = np.where(is_missed, 0.45 + 0.55 * depth, np.where(np.isnan(levels), depth * (not has_guarantees), -1.0))
    cells, hovers = np.full(z.shape, "", object), np.full(z.shape, "", object)
    for row, column in zip(*np.nonzero(values.notna().to_numpy()), strict=True):
        value, source = values.iat[row, column], sources.iat[row, column]
        # Rounded as the headline is, but a month never shows the guarantee, or 100, if it fell short of that.
        bound = levels[row, 0] if is_missed[row, column] else 1
        shown = round(value, 3) if round(value, 3) < bound else np.floor(1000 * value + 1e-6) / 1000
        text = ("✗" if is_missed[row, column] else "") + f"{100 * shown:.1f}".replace("100.0", "100")
        text = text if source == TICKETS else f"<b>{text}</b>"
        cells[row, column] = text if source == METER else f"<i>{text}</i>"
        verdict = "" if np.isnan(levels[row, 0]) else ", missed" if is_missed[row, column] else ", met"
        hovers[row, column] = f"{share(value)}{verdict}<br>{SOURCES.get(source, 'Meter and tickets')}"
    key = ["✗ missed"] * has_guarantees + ["bold: meter"] * bool(
        (sources.notna() & (sources != TICKETS)).any(axis=None)
    )
    key += ["italic: estimated from tickets"] * bool((sources.notna() & (sources != METER)).any(axis=None))
    figure = theme.new_figure(f"Month ({'; '.join(key)})", "", height=height, margin={"l": 20, "t": 8, "r": 4})
    shades = [
        (0, theme.faded(theme.GAIN, 0.22)),
        (0.5, theme.faded(theme.LOSS, 0.04)),
        (1, theme.faded(theme.LOSS, 0.8)),
    ]
    figure.add_heatmap(
        x=[formatting.month(each) for each in values.columns],
        y=theme.labels(map(site_label, sites), 16),
        z=np.where(values.isna(), np.nan, z).tolist(),
        text=cells.tolist(),
        customdata=hovers.tolist(),
        texttemplate="%{text}",
        textfont={"size": theme.FONT_SIZE},
        colorscale=shades,
        zmin=-1,
        zmax=1,
        showscale=False,
        xgap=2,
        ygap=2,
        hoverongaps=False,
        hovertemplate="%{y}, %{x}: %{customdata}<extra></extra>",
    )
    ticks = [
        f"{each:%b}" + (f"<br>{each:%Y}" if not at or each.month == 1 else "") for at, each in enumerate(values.columns)
    ]
    figure.update_xaxes(type="category", showgrid=False, tickvals=list(range(len(ticks))), ticktext=ticks, tickangle=0)
    figure.update_yaxes(type="category", showgrid=False, autorange="reversed")
    which = f", the lowest {len(sites)} of {counted(len(margin), 'site')}" if len(margin) > len(sites) else ""
    return Chart(f"Contract availability (%){which}", figure)


def loss_timeline(account: Account, height: int) -> Chart:
    """By day where the meter covers a period of a few months, and otherwise by month."""
    statement, production = account.statement, account.evidence.production
    sites, step = statement.sites, "month"
    lost = account.history.months["lost_kwh"].groupby(level="month").sum()
    if (
        production
        and (sites["source"] == METER).all()
        and (sites["past"].max() - sites["first"].min()).days <= _MOST_DAYS
    ):
        days = production.event_days({name: (row["first"], row["past"]) for name, row in sites.iterrows()})
        days = days[days["event"].isin(production.events.query("kind in ('stopped', 'link_lost')").index)]
        every = pd.date_range(sites["first"].min(), sites["past"].max(), inclusive="left")
        lost, step = days.groupby("day")["kwh"].sum().reindex(every, fill_value=0), "day"
    per_unit, unit = _unit(float(lost.max()), statement if statement.has_energy else account.history)
    figure = theme.new_figure(step.capitalize(), f"Lost ({unit})", height=height, margin={"t": 8, "r": 4, "b": 50})
    hover = f"%{{y:,.3~r}} {unit}, %{{x|{'%d ' * (step == 'day')}%b %Y}}<extra></extra>"
    figure.add_bar(x=lost.index, y=lost.to_numpy() / per_unit, marker_color=theme.LOSS, hovertemplate=hover)
    if step == "month":
        figure.update_xaxes(tickvals=lost.index, tickformat="%b")
    return Chart(f"Lost in stops, by {step}", figure)


def loss_bars(title: str, account: Account, incidents: pd.DataFrame, with_causes: bool = True) -> Chart:
    """A click on a metered loss opens its chart of power."""
    names = loss_names(incidents, len(account.statement.sites) > 1)
    labels = [theme.text(name) for name in names]
    if with_causes:
        labels = [
            f"{name}<br>{theme.text(cause, 24)}" for name, cause in zip(labels, cause_labels(incidents), strict=True)
        ]
    parts = pd.DataFrame({flag: incidents["kwh"].where(incidents["is_excused"] == flag) for flag in _EXCUSED})
    figure = _bars(parts, labels, account.statement)

    def detail(_: int, point: int) -> Chart | None:
        loss, production = incidents.iloc[point], account.evidence.production
        if production is None or loss["source"] != METER:
            return None
        site = production.by_name[loss["asset"]]
        events = site.events[(site.events["unit"] == loss["unit"]) & (site.events["kind"] != "reduced")]
        return event_detail(site, events[events["start"] >= loss["start"]].iloc[0])

    return Chart(title, figure, detail)


def grouped_bars(title: str, losses: pd.DataFrame, names: pd.Series, statement: Statement, most: int = 8) -> Chart:
    parts = losses["kwh"].groupby([names, losses["is_excused"]]).sum().unstack().reindex(columns=list(_EXCUSED))
    parts = parts.loc[parts.sum(axis=1).sort_values(ascending=False).index]
    if len(parts) > most:
        rest = parts[most - 1 :].sum(min_count=1).rename(f"{len(parts) - most + 1} others")
        parts = pd.concat([parts[: most - 1], rest.to_frame().T])
    return Chart(title, _bars(parts, theme.labels(parts.index, 22), statement))


def _bars(parts: pd.DataFrame, labels: list[str], statement: Statement) -> go.Figure:
    per_unit, unit = _unit(float(parts.sum(axis=1).max()), statement)
    figure = theme.new_figure(
        f"Lost energy ({unit})", "", height=theme.TALL_IN_ROW, barmode="stack", margin={"l": 20, "t": 30}
    )
    for flag, (name, colour) in _EXCUSED.items():
        if parts[flag].notna().any():
            figure.add_bar(
                x=parts[flag].fillna(0).to_numpy() / per_unit,
                y=list(range(len(parts))),
                name=name,
                orientation="h",
                marker_color=colour,
                customdata=[amount(kwh, statement) for kwh in parts[flag].fillna(0)],
                hovertemplate=f"{name}: %{{customdata}}<extra></extra>",
            )
    figure.update_layout(showlegend=bool(parts[True].notna().any()), legend_traceorder="normal")
    return figure.update_yaxes(
        tickvals=list(range(len(parts))), ticktext=labels, range=(max(len(parts), 4) - 0.5, -0.5), showgrid=False
    )


def _unit(largest_kwh: float, statement: Statement) -> tuple[float, str]:
    if not statement.has_energy:
        return (statement.total["delivered_kwh"] + statement.total["lost_kwh"]) / 100, "% of the expected"
    return (1000, "MWh") if largest_kwh >= 1e5 else (1, "kWh")


def waterfall(statement: Statement, money: Callable[[float], str]) -> Chart:
    """The axis starts near the delivered energy, or the losses would be too thin to see."""
    total, shortfall = statement.total, statement.sites["shortfall_kwh"].sum(min_count=1)
    expected = total["attainable_kwh"] + total[["excused_kwh", "reduced_kwh", "unknown_kwh"]].sum()
    owed = f": {short(money(statement.damages), 16)}" if statement.damages >= 0 else ""
    counted_steps = [("Counted loss", total["counted_kwh"], theme.LOSS)]
    if shortfall >= 0:
        allowed = total["counted_kwh"] - shortfall
        counted_steps = [
            ("Lost within the guarantee", allowed, theme.ORANGE),
            (f"Shortfall{owed}", shortfall, theme.LOSS),
        ]
    apart = (("Unknown", "unknown_kwh"), ("Reduced output", "reduced_kwh"), ("Excused", "excused_kwh"))
    steps = [
        ("Expected", None, theme.MODEL),
        *((name, total[key], theme.REFERENCE) for name, key in apart if total[key] > 0 or name == "Excused"),
        ("Attainable", None, theme.MODEL),
        *counted_steps,
        (f"Delivered: {share(total['contract_availability'])}", None, theme.GAIN),
    ]
    per_unit, unit = _unit(expected, statement)
    span = max(expected - total["delivered_kwh"], 1e-3 * expected)
    floor, level, rows = max(total["delivered_kwh"] - 0.5 * span, 0), expected, []
    for name, kwh, colour in steps:
        level -= kwh or 0
        size = level if kwh is None else kwh
        rows.append(
            (theme.text(name), 0 if kwh is None else level, size, colour, energy(size, 5 if kwh is None else 3))
        )
    names, bases, sizes, colours, texts = zip(*rows, strict=True)
    figure = theme.new_figure(
        f"Energy ({unit})", "", height=_ABOVE_TOOLS, barmode="stack", showlegend=False, margin={"l": 20, "t": 8}
    )
    common = {"y": names, "orientation": "h"}
    figure.add_bar(x=np.array(bases) / per_unit, marker_color="rgba(0, 0, 0, 0)", hoverinfo="skip", name="", **common)
    figure.add_bar(
        x=np.array(sizes) / per_unit,
        marker_color=colours,
        text=texts if statement.has_energy else None,
        textposition="outside",
        name="Energy",
        hovertemplate="%{y}: %{x:,.5~r}<extra></extra>",
        **common,
    )
    figure.update_xaxes(range=(floor / per_unit, (expected + 0.55 * span) / per_unit), tickformat=",.5~r", nticks=4)
    return Chart("From expected energy to damages", figure.update_yaxes(autorange="reversed", showgrid=False))
