"""Each loss of a period, and each site's energy month by month, from the meter or else from the tickets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from reliadash.economics.statement.terms import Ruling, SiteTerms, attributed
from reliadash.fleet.replay.availability import ReplayRules, replay
from reliadash.fleet.replay.columns import all_tickets
from reliadash.fleet.replay.totals import MeasuredLosses
from reliadash.fleet.times import as_numbers, codes
from reliadash.meter.production import MeterProduction, Window
from reliadash.meter.tickets import Matches, ticket_table
from reliadash.plant.sunlight import Production

METER, TICKETS = "meter", "tickets"
AMOUNTS = ("delivered_kwh", "excused_kwh", "counted_kwh", "reduced_kwh", "unknown_kwh")
LOSS_FIELDS = (
    *("asset", "unit", "component", "work", "kind", "start", "end", "kwh", "cause", "party", "is_excused"),
    *("tickets", "is_logged", "source", "basis", "note", "incident"),
)


@dataclass(frozen=True, eq=False)
class Ledger:
    """
    Attributes
    ----------
    losses : DataFrame
        With `LOSS_FIELDS`. `kwh` is the part of an event that falls in the period: lost, or in doubt if its kind is
        unknown. `tickets` is text.
    months : DataFrame
        The `AMOUNTS` of each `asset`, `month` and `source`. Counted energy is lost in stops that are not excused.
    """

    losses: pd.DataFrame
    months: pd.DataFrame


@dataclass(frozen=True, eq=False)
class TicketEstimate:
    """What it takes to replay a log over any period. `names` gives the meter's name for an asset, if it differs.

    `until` is the end of the meter data, if the log is taken to run on to it without a ticket.
    """

    losses: MeasuredLosses
    sunlight: Production
    rules: ReplayRules
    names: Mapping[str, str]
    until: pd.Timestamp | None = None

    @cached_property
    def assets(self) -> pd.DataFrame:
        assets = self.losses.log.assets
        if self.until is None:
            return assets
        ends = assets["watched_to"]
        return assets.assign(watched_to=ends.mask(ends == ends.max(), max(self.until, ends.max())))

    @cached_property
    def sites(self) -> list[str]:
        return [self.names.get(name, name) for name in self.losses.log.assets.index]

    @cached_property
    def windows(self) -> dict[str, Window]:
        assets = self.assets
        first, past = assets["watched_from"].to_numpy("M8[D]"), assets["watched_to"].dt.ceil("D").to_numpy("M8[D]")
        return dict(zip(self.sites, zip(first, past, strict=True), strict=True))

    @cached_property
    def unsized(self) -> set[str]:
        return {site for site, kwh in zip(self.sites, self.losses.yearly_kwh, strict=True) if np.isnan(kwh)}


def is_lost(losses: pd.DataFrame) -> pd.Series:
    """The losses that count in availability."""
    return losses["kind"].isin(("stopped", "link_lost")) & (losses["kwh"] > 0)


def meter_ledger(
    production: MeterProduction,
    matches: Matches,
    windows: Mapping[str, Window],
    rulings: Sequence[Ruling],
    terms: Mapping[str, SiteTerms],
) -> Ledger:
    events, days = matches.matched_events, production.event_days(windows)
    kwh = days.groupby("event")["kwh"].sum().reindex(events.index)
    edges = pd.DataFrame(list(windows.values()), index=list(windows), columns=["first", "past"]).reindex(
        events["asset"]
    )
    is_inside = (events["start"] < edges["past"].to_numpy()) & (events["end"] > edges["first"].to_numpy())
    chosen = events[is_inside | kwh.notna()]
    losses = chosen.assign(kwh=kwh.fillna(0.0), tickets=chosen["tickets"].map(", ".join).astype("str"), source=METER)
    losses = attributed(losses, rulings, terms)[list(LOSS_FIELDS)]
    own = losses.loc[days["event"]]
    amount = np.select(
        [own["kind"] == "reduced", own["kind"] == "unknown", own["is_excused"]],
        ["reduced_kwh", "", "excused_kwh"],
        "counted_kwh",
    )
    parts = [
        pd.DataFrame({"asset": own["asset"].to_numpy(), "day": days["day"]} | {
            name: days["kwh"] * (amount == name) for name in ("excused_kwh", "counted_kwh", "reduced_kwh")
        })
    ]  # fmt: skip
    for name, (first, past) in windows.items():
        site = production.by_name[name]
        inside = (site.days >= first) & (site.days < past)
        sums = {amount: getattr(site, amount)[:, inside].sum(axis=0) for amount in ("delivered_kwh", "unknown_kwh")}
        parts.append(pd.DataFrame({"asset": name, "day": site.days[inside].astype("M8[s]"), **sums}))
    daily = pd.concat(parts)
    months = daily.assign(month=daily["day"].to_numpy("M8[M]"), source=METER).groupby(["asset", "month", "source"])
    return Ledger(losses, months[list(AMOUNTS)].sum().reset_index())


def ticket_ledger(
    estimate: TicketEstimate, windows: Mapping[str, Window], rulings: Sequence[Ruling], terms: Mapping[str, SiteTerms]
) -> Ledger | None:
    """The excused energy is what the excused tickets would have lost alone. None if no asset was watched then.

    Where no size is known, energy is in years of a site's production.
    """
    whole, sites = estimate.losses, np.array(estimate.sites, object)
    assets, impacts, kwh = estimate.assets, whole.impacts, whole.weights
    never = np.datetime64("1900-01-01")
    first, past = np.array([windows.get(site, (never, never)) for site in sites], "M8[s]").T
    opens = np.maximum(assets["watched_from"].to_numpy("M8[s]"), first)
    closes = np.minimum(assets["watched_to"].to_numpy("M8[s]"), past)
    if not (is_watched := closes > opens).any():
        return None
    opens, closes = (np.where(is_watched, each, opens[is_watched].min()) for each in (opens, closes))
    log = replace(whole.log, assets=assets.assign(watched_from=opens, watched_to=closes))
    rules = estimate.rules.changed("excused", ())
    played, tickets = replay(log, impacts, estimate.sunlight.shape, rules), ticket_table(whole.log)
    rows = np.flatnonzero(played.ticket_lost > 0)
    asset = codes(all_tickets(log, "asset"))[rows]
    losses = tickets.iloc[rows].assign(
        asset=sites[asset], kind="stopped", is_logged=True, source=TICKETS, basis="", note="", incident=-1 - rows
    )
    losses = attributed(losses.rename(columns={"ticket": "tickets"}), rulings, terms)
    lost, monthly_excused = played.ticket_lost[rows], np.zeros_like(played.monthly_lost)
    if (is_excused := losses["is_excused"].to_numpy()).any():
        shares = np.zeros(len(tickets))
        shares[rows[is_excused]] = impacts.site_loss[rows[is_excused]]
        alone = replay(log, replace(impacts, site_loss=shares), estimate.sunlight.shape, rules)
        lost = _shared_out(losses, asset, lost, alone.ticket_lost[rows], np.datetime64(closes.max()))
        monthly_excused = alone.monthly_lost
    amounts = {
        "delivered_kwh": played.monthly_expected - played.monthly_lost,
        "excused_kwh": monthly_excused,
        "counted_kwh": np.maximum(played.monthly_lost - monthly_excused, 0),
    }
    months = pd.DataFrame(
        {"asset": sites.repeat(len(played.months)), "month": np.tile(played.months.astype("M8[s]"), len(sites))}
        | {name: (values * kwh[:, None]).ravel() for name, values in amounts.items()}
    ).assign(source=TICKETS, reduced_kwh=0.0, unknown_kwh=0.0)
    return Ledger(losses.assign(kwh=lost * kwh[asset])[list(LOSS_FIELDS)], months[played.monthly_expected.ravel() > 0])


def _shared_out(
    losses: pd.DataFrame, asset: np.ndarray, lost: np.ndarray, alone: np.ndarray, last: np.datetime64
) -> np.ndarray:
    """An excused ticket takes all that it would have lost alone, from the other tickets that were open with it."""
    is_excused, lost = losses["is_excused"].to_numpy(), lost.copy()
    start, end = as_numbers(losses["start"]), as_numbers(losses["end"].fillna(last))
    for own in pd.Series(asset).groupby(asset).indices.values():
        excused, others = own[is_excused[own]], own[~is_excused[own]]
        if len(excused) and len(others) and (owed := (alone - lost)[excused].sum()) > 0:
            edges = np.concatenate([start[excused], end[excused]])
            order = np.argsort(edges, kind="stable")
            is_open = np.cumsum(np.repeat([1, -1], len(excused))[order])[:-1] > 0
            so_far = np.append(0, np.cumsum(np.diff(edges[order]) * is_open))
            shared = np.interp(end[others], edges[order], so_far) - np.interp(start[others], edges[order], so_far)
            kept = lost[others].sum() - owed
            weights = lost[others] * np.clip(shared / np.maximum(end[others] - start[others], 1e-9), 1e-12, 1)
            left = np.maximum(lost[others] - owed * weights / weights.sum(), 0)
            lost[others] = left * max(kept, 0) / (left.sum() or 1)
    return np.where(is_excused, alone, lost)
