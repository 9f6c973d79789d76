"""A replay's cautions, chart and tables, which the screens, the command line and Python share."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliadash import formatting
from reliadash.fleet.replay.availability import NO_CAUSE
from reliadash.fleet.replay.impacts import ComponentImpact
from reliadash.fleet.replay.totals import MeasuredLosses
from reliadash.formatting import counted
from reliadash.names import quoted
from reliadash.plant.sunlight import Production
from reliadash.reading.account import name_lines
from reliadash.views import theme
from reliadash.views.availability.estimate.impacts import labels_of
from reliadash.views.blocks import Table
from reliadash.views.columns import CODE, Column
from reliadash.views.system.drawings.charts import NAME_LENGTH
from reliadash.views.system.terms import terms_for
from reliadash.views.wording import listed, short

# NREL's fleet has a median of 99 %, and nine sites in ten are above 95 % (NREL/TP-5K00-88769, read at second hand).
_LOWEST_USUAL, _HIGHEST_USUAL = 0.95, 0.998
_MANY_WITHOUT_END, _TICKETS_TO_NAME_ALL = 0.1, 1
_STUB = 0.25
_MOST_BARS, _MOST_TICKETS, _MOST_OTHER_COLUMNS = 7, 15, 4
_SHARES = ("Time availability", "Energy availability", "Contract availability", "Share of loss", "Share of the site")


def window_text(losses: MeasuredLosses) -> str:
    assets, noun = losses.log.assets, terms_for(losses.impacts.is_solar).asset
    first, last = assets["watched_from"].min(), assets["watched_to"].max() - pd.Timedelta(seconds=1)
    return f"{counted(int(np.count_nonzero(losses.replay.hours)), noun)}, {first:%Y-%m-%d} to {last:%Y-%m-%d}"


def energy_unit(losses: MeasuredLosses) -> tuple[int, str]:
    """The kWh in the unit that suits the loss, and its name."""
    return (1000, "MWh") if losses.lost_kwh >= 1e5 and losses.impacts.is_solar else (1, "kWh")


def measured_cautions(losses: MeasuredLosses) -> list[str]:
    cautions, impacts, energy = [], losses.impacts, losses.energy_availability
    if (ticket := losses.dominant_ticket()) is not None:
        cautions.append(
            f"{formatting.percent(ticket['share_of_loss'])} of the loss is one ticket, open for "
            f"{formatting.duration(ticket['hours'], 3)} ({short(str(ticket['component']))} at "
            f"{short(str(ticket['asset']))}, {name_lines(np.array([ticket['line']]))}). "
            "Check that it was not just closed late."
        )
    if impacts.is_solar and energy < _LOWEST_USUAL:
        cautions.append(
            "This is far below the 99 % that is usual in the field. Check what each fault stops, and for tickets that "
            "were closed late."
        )
    if impacts.unanswered:
        tickets = counted(sum(row.left_out for row in impacts.unanswered), "ticket")
        cautions.append(f"Left out until it is said what they stop: {tickets} of {labels_of(impacts.unanswered)}.")
    if count := int(losses.replay.is_unreplayed.sum()):
        cautions.insert(0, f"Left out, as still open and with no end: {counted(count, 'ticket')}.")
    if outnumbered := [row for row in impacts.rows if row.is_outnumbered and row.follows_count]:
        cautions.append(
            f"The tickets name more units of {labels_of(outnumbered)} than a site is said to have. If there are more, "
            "the loss is overstated."
        )
    if named := [row for row in impacts.rows if _may_be_undercounted(row)]:
        cautions.append(
            f"{labels_of(named)}: the units are counted from their names. Any that never failed are missing, which "
            "overstates the loss."
        )
    if impacts.unused_column:
        cautions.append(f"{quoted(impacts.unused_column)} is not used until a register gives each site’s capacity.")
    if impacts.assumed:
        what = "The units per site are assumed" if impacts.is_solar else "A fault is assumed to stop its asset"
        cautions.append(f"{what} for {labels_of(impacts.assumed)}.")
    without_end = losses.replay.has_no_end & ~(losses.replay.ticket_hours > 0)
    if without_end.sum() > _MANY_WITHOUT_END * len(without_end):
        cautions.append(
            f"{formatting.percent(without_end.mean())} of the tickets have no end, and so lose nothing here."
        )
    if impacts.is_solar and energy > _HIGHEST_USUAL and not impacts.unanswered:
        cautions.append("This is far above the 99 % that is usual in the field, so the log may lack some outages.")
    if np.isnan(losses.yearly_kwh).any() and not np.isnan(losses.yearly_kwh).all():
        unsized = list(losses.log.assets.index[np.isnan(losses.yearly_kwh)])
        cautions.append(f"No capacity is known for {listed(unsized)}, so the kWh and the money leave them out.")
    for name, is_blank in losses.from_peers.items():
        blank, price = listed(list(losses.log.assets.index[is_blank])), name.removeprefix("specific_")
        cautions.append(f"The register gives no {price} for {blank}, so the median of the other sites is assumed.")
    if losses.replay.is_by_day and impacts.is_solar:
        cautions.append("The log has no times of day, so an hour’s outage loses a 24th of its day’s energy.")
    return cautions


def _may_be_undercounted(row: ComponentImpact) -> bool:
    return row.count_from == "names" and row.follows_count and row.tickets < _TICKETS_TO_NAME_ALL * row.counts.sum()


def clock_finding(production: Production) -> str:
    if production.clock_doubt == "utc":
        return "The log’s times are in UTC, and the energy lost depends on the local time of day."
    return "The faults start mostly in the evening or at night, as if the log’s times were not local."


def no_end_note(losses: MeasuredLosses, rule: str) -> str:
    if not (count := int(losses.replay.has_no_end.sum())):
        return ""
    treatment = {
        "nothing": "taken to lose nothing",
        "median": "given the median duration of their component",
        "open": "taken to be still open at the end of the period",
        "status": "taken to last to the end of the period if their status is open, and otherwise to lose nothing",
    }
    return f"Tickets with no usable end ({count:,} of {len(losses.replay.has_no_end):,}) are {treatment[rule]}."


def production_note(production: Production) -> str:
    clock = f" Local time is the log’s {production.hours_to_local:+g} h." if production.hours_to_local else ""
    if production.origin in ("file", "even"):
        return f"Hourly production follows the production file.{clock}" if production.origin == "file" else ""
    place = f"{abs(production.latitude):g}° {'N' if production.latitude >= 0 else 'S'}"
    place = f"an assumed {place}" if production.origin == "assumed latitude" else place
    if production.shape and len(production.shape.shares) > 1:
        place = f"each site’s place (the median is {place})"
    return (
        f"Hourly production follows a clear sky at {place}, "
        f"on a {production.mount} mount. That is fair for a year’s tickets, and can be far off for one short ticket."
        f"{clock}"
    )


def measured_chart(losses: MeasuredLosses, currency: str, in_money: bool = False, is_short: bool = False) -> go.Figure:
    """By month, beside the components that lost most."""
    months, components = losses.by_month(), losses.by_component()
    expected = losses.replay.monthly_expected.sum(axis=0)
    if not in_money and len(months) == len(expected) > 2:  # the share lost in a stub of a few days is mostly chance
        months = months[
            (expected >= _STUB * np.median(expected)) | ~np.isin(np.arange(len(months)), (0, len(months) - 1))
        ]
    components = components[components["share_of_loss"] > 0].head(_MOST_BARS)
    quantity, by_month, form = "Share lost in the month", 1 - months["energy_availability"], ".3~%"
    total, by_component = "Share of the loss", components["share_of_loss"]
    if in_money and not math.isnan(losses.lost_revenue):
        quantity = total = f"{terms_for(losses.impacts.is_solar).lost_money} ({currency})".removesuffix(" ()")
        by_month, by_component, form = months["lost_revenue"], components["lost_revenue"], ",.3~r"
    ticks = {"tickformat": ".2~%"} if form.endswith("%") else {}
    figure = theme.new_figure("Month", quantity, height=250 if is_short else 310, showlegend=False, margin_t=10)
    figure.update_layout(
        xaxis={"domain": (0, 0.52), "type": "date"},
        yaxis=ticks,
        xaxis2=figure.layout.xaxis.to_plotly_json()
        | ticks
        | {"domain": (0.72, 1), "anchor": "y2", "title": {"text": theme.text(total)}},
        yaxis2={
            "anchor": "x2",
            "autorange": "reversed",
            "tickfont": {"size": theme.FONT_SIZE},
            "tickvals": list(range(len(components))),
            "ticktext": [theme.text(name, NAME_LENGTH - 6) for name in components.index],
        },
    )
    hover = f"%{{y:{form}}} in %{{x|%B %Y}}<extra></extra>"
    figure.add_bar(x=months.index.to_timestamp(), y=by_month.to_numpy(), marker_color=theme.LOSS, hovertemplate=hover)
    return figure.add_bar(
        x=by_component.to_numpy(),
        orientation="h",
        xaxis="x2",
        yaxis="y2",
        marker_color=theme.LOSS,
        hovertemplate=f"%{{x:{form}}}<extra></extra>",
    )


def asset_table(losses: MeasuredLosses, currency: str) -> Table:
    noun = terms_for(losses.impacts.is_solar).asset
    assets = losses.by_asset().drop(columns=["lost_hours"]).dropna(subset="time_availability")
    return _table(
        f"By {noun}, lowest first",
        assets.sort_values("energy_availability", kind="stable").reset_index(),
        losses,
        currency,
    )


def breakdown_tables(losses: MeasuredLosses, currency: str) -> Iterator[Table]:
    yield asset_table(losses, currency)
    yield _table("By component", losses.by_component().reset_index(), losses, currency)
    if list((causes := losses.by_cause()).index) not in ([NO_CAUSE], []):
        yield _table("By cause", causes.reset_index(), losses, currency)
    months = losses.by_month().reset_index()
    yield _table("By month", months.assign(month=months["month"].astype(str)), losses, currency)
    if len(tickets := losses.costliest_tickets(_MOST_TICKETS)):
        others = tickets.columns[tickets.columns.get_loc("lost_revenue") + 1 :]
        yield _table(
            "The costliest tickets", tickets.drop(columns=["end", *others[_MOST_OTHER_COLUMNS:]]), losses, currency
        )


def _table(title: str, frame: pd.DataFrame, losses: MeasuredLosses, currency: str) -> Table:
    terms = terms_for(losses.impacts.is_solar)
    if not losses.impacts.is_solar:
        is_doubled = "time_availability" in frame
        frame = frame.drop(columns=["expected_kwh", "energy_availability"]) if is_doubled else frame
    kwh, unit = energy_unit(losses)
    frame = frame.assign(**{name: frame[name] / kwh for name in ("expected_kwh", "lost_kwh") if name in frame})
    labels = {
        "asset": terms.asset.capitalize(),
        "expected_kwh": f"Expected energy ({unit})",
        "lost_kwh": terms.lost_output.replace("kWh", unit),
        "lost_revenue": terms.lost_money,
        "hours": "Hours open",
        "share_of_site": "Share of the site",
        "energy_availability": "Energy availability" if losses.impacts.is_solar else "Time availability",
    }
    own = ("component", "cause", "month", "unit", "start", "line", "tickets", "share_of_loss", "repair_cost")
    labels |= {
        name: name.replace("_", " ").capitalize() for name in (*own, "time_availability", "contract_availability")
    }
    frame = frame.dropna(axis=1, how="all") if len(frame) else frame
    clashes = {name: f"{name} (in the file)" for name in frame if name in labels.values()}
    formats = dict.fromkeys(_SHARES, Column("share", digits=3))
    formats |= dict.fromkeys((terms.lost_money, "Repair cost"), Column("money", currency))
    return Table(title, frame.rename(columns=labels | clashes), {**formats, "Line": CODE})
