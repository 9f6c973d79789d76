"""Matching events to tickets. The meter gives the loss, and the ticket gives the cause and the party."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reliadash.cache import remembered
from reliadash.fleet.log import Log
from reliadash.fleet.replay.availability import NO_CAUSE, PLANNED_WORK, causes_of
from reliadash.fleet.replay.columns import all_tickets
from reliadash.fleet.replay.equipment import kind_of, words_of
from reliadash.meter.production import MeterProduction
from reliadash.names import label_key, site_key

TICKET_FIELDS = (
    "ticket",
    "asset",
    "unit",
    "component",
    "equipment",
    "work",
    "start",
    "end",
    "cause",
    "party",
    "is_repair",
)
_DAY = 86_400
_MIDDAY = 10 * 3600, 14 * 3600  # with no peer, a stop that ends before this or starts after it may pass for cloud
_LONGEST_OPEN = 120 * _DAY  # an older ticket with no end was more likely forgotten
_LINES_PER_EXPORT = 100_000_000  # as the reader numbers the lines of several exports
# A log does not say when it was exported. A silence of a week that is also this many mean gaps long has a chance
# of 1 in 1,000 at a steady rate, so the log is taken to have ended.
_SILENT_GAPS, _SILENT_DAYS = 7, 7
# The kinds of event that a fault of other equipment can explain. Any other ticket can explain any event.
_EXPLAINS = {
    "monitoring or site upkeep": ("link_lost", "unknown"),
    **dict.fromkeys(("tracker", "string", "combiner"), ("reduced",)),
}


class UnitNames:
    """Finds a site's units by the names that people give them: "Inverter 3" is INV-03, and "Tracker 3" is not."""

    def __init__(self, units: Iterable[str]) -> None:
        self.units = list(units)
        self._exact = {label_key(unit): unit for unit in self.units}
        self._by_parts: dict[tuple, str | None] = {}
        for unit in self.units:
            for key in (_parts(unit), ("", _parts(unit)[1])):
                self._by_parts[key] = None if self._by_parts.get(key, unit) != unit else unit
        self._stems = {_parts(unit)[0] for unit in self.units}

    def find(self, name: str) -> str | None:
        stem, numbers = _parts(name)
        found = self._exact.get(label_key(name)) or self._by_parts.get((stem, numbers))
        return found or (self._by_parts.get(("", numbers)) if numbers and stem == "inverter" else None)

    def find_all(self, names: str) -> list[str]:
        """Such as "INV1, INV2"."""
        if whole := self.find(names):
            return [whole]
        return list(dict.fromkeys(filter(None, map(self.find, re.split(r"[,;&+]| and ", names)))))

    def is_sibling(self, name: str) -> bool:
        """Whether it is named like these units, and so is another of them."""
        stem, numbers = _parts(name)
        return bool(numbers) and stem in self._stems


def _parts(name: str) -> tuple[str, tuple[int, ...]]:
    words = words_of(name).split()
    letters = ["inverter" if (kind := kind_of(word)) and kind.name == "inverter" else word for word in words]
    return " ".join(word for word in letters if not word.isdigit()), tuple(int(w[:18]) for w in words if w.isdigit())


@dataclass(frozen=True, eq=False)
class Matches:
    """`pairs` has the row of an `event` and of a `ticket`, with each event's best ticket first.

    `tickets` has `TICKET_FIELDS`, and `site`: the metered site that it belongs to, or a blank if there is none.
    """

    events: pd.DataFrame
    tickets: pd.DataFrame
    pairs: pd.DataFrame
    is_judged: np.ndarray  # for each ticket: whether the meter covers its unit and its time
    strange_sites: tuple[str, ...]  # the metered sites that the log may know by another name, or not at all

    @cached_property
    def is_logged(self) -> pd.Series:
        """For each event: whether the log covers its time, so that a missing ticket means that nobody wrote one."""
        opened, start = self.tickets["start"], self.events["start"]
        is_logged = ~self.events["asset"].isin(self.strange_sites) & (len(opened) > 0)
        if len(opened) > 1:
            first, last, silence = opened.min(), opened.max(), longest_silence(opened)
            is_logged &= (start <= last) | (start.max() - last <= silence)
            is_logged &= (self.events["end"] >= first) | (first - self.events["end"].min() <= silence)
        return is_logged | start.index.isin(self.pairs["event"])

    @cached_property
    def matched_events(self) -> pd.DataFrame:
        """The events, with their `tickets`, `cause`, `party` and `is_logged`, and the hours to notice and to repair.

        A stop is noticed when its first ticket is opened, and repaired when the meter shows output again.
        """
        events, rows = self.events, self.tickets.iloc[self.pairs["ticket"]].set_axis(self.pairs["event"].to_numpy())
        numbers: list[list[str]] = [[] for _ in range(len(events))]
        for event, ticket in zip(rows.index, rows["ticket"], strict=True):
            numbers[event].append(ticket)
        stated = {
            name: rows[name][rows[name] != ""].groupby(level=0).first().reindex(events.index).fillna("").astype("str")
            for name in ("cause", "party", "component", "work")
        }
        noticed = rows["start"].groupby(level=0).first().reindex(events.index)
        noticed = noticed.clip(events["start"]).where(events["kind"] == "stopped")
        return events.assign(
            tickets=pd.Series(numbers, dtype=object),
            **stated,
            is_logged=self.is_logged,
            hours_to_notice=(noticed - events["start"]) / pd.Timedelta(hours=1),
            hours_to_repair=((events["end"] - noticed) / pd.Timedelta(hours=1)).clip(lower=0),
        )

    @cached_property
    def tickets_without_loss(self) -> pd.DataFrame:
        """The repairs during which the meter shows that nothing was lost."""
        may_have_lost = ((self.events["lost_kwh"] > 0) | (self.events["kind"] == "unknown")).to_numpy()
        explained = self.pairs["ticket"][may_have_lost[self.pairs["event"]]]
        is_idle = self.is_judged & self.tickets["is_repair"] & ~self.tickets.index.isin(explained)
        return self.tickets[is_idle]


@remembered
def ticket_table(log: Log | None) -> pd.DataFrame:
    """A log's tickets with `TICKET_FIELDS`, those carried over last. One with no number is known by its line."""
    if log is None or not log.is_dated:
        kinds = dict.fromkeys(TICKET_FIELDS, "str") | {"start": "M8[s]", "end": "M8[s]", "is_repair": bool}
        return pd.DataFrame(columns=list(TICKET_FIELDS)).astype(kinds)

    def text(column: str | None) -> pd.Series:
        if column is None or column not in log.tickets:
            return pd.Series("", range(len(log.tickets) + len(log.carried_over)), dtype="str")
        values = all_tickets(log, column).reset_index(drop=True)
        return (
            (values.astype("Int64") if values.dtype.kind == "f" and not (values % 1 > 0).any() else values)
            .astype("str")
            .fillna("")
        )

    (cause, causes), number, work = causes_of(log), text(log.fields.get("key")), text("work")
    export, line = np.divmod(all_tickets(log, "line").to_numpy(int), _LINES_PER_EXPORT)
    lines = (
        "line "
        + pd.Series(line).astype("str")
        + (" of export " + pd.Series(export + 1).astype("str")).where(export > 0, "")
    )
    equipment = {name: log.kinds.get(name, "") for name in log.components}
    columns = {
        "ticket": number.mask(number == "", lines),
        "asset": text("asset" if "asset" in log.headers.values() or len(log.assets) > 1 else None),
        "unit": text("unit"),
        "component": text("component"),
        "equipment": text("component").map(equipment),
        "work": (work == "preventive").map({True: PLANNED_WORK, False: ""}),
        **{name: all_tickets(log, name).to_numpy("M8[s]") for name in ("start", "end")},
        "cause": np.array(["" if name == NO_CAUSE else name for name in causes], object)[cause],
        "party": text(log.fields.get("party")),
        "is_repair": work != "preventive",
    }
    return pd.DataFrame(columns).astype({"cause": "str"})


def match(production: MeterProduction, tickets: pd.DataFrame, assets: Iterable[str] = ()) -> Matches:
    """A ticket belongs to an event of its unit or site that it overlaps, or follows within a day.

    An inverter's ticket that names no unit belongs only to the incident that it fits best. Any other that names
    none leaves out the events that began over a day before it, unless they fit it at least half as well as the best.

    Parameters
    ----------
    tickets : DataFrame
        With `TICKET_FIELDS`. `equipment` is the name of a kind of equipment, and text may be blank.
    assets : iterable of str
        Any others that the log knows, though they have no ticket.
    """
    events, tickets = production.events, tickets.reset_index(drop=True)
    names = {name: UnitNames(site.units.index) for name, site in production.by_name.items()}
    homes = homes_of(production, tickets["asset"].unique())
    tickets = tickets.assign(site=tickets["asset"].map({asset: home[0] for asset, home in homes.items()}))
    start, end, opened = (_seconds(each) for each in (events["start"], events["end"], tickets["start"]))
    closed = np.maximum(_seconds(tickets["end"].fillna(tickets["start"])), opened + 1)
    if not (opened % _DAY).any():  # the tickets are dated by the day alone
        closed = np.maximum(closed + _DAY * (closed % _DAY == 0), opened + _DAY)
    is_open = tickets["end"].isna().to_numpy() & tickets["end"].notna().any()
    of_site, of_unit = events.groupby("asset").indices, events.groupby(["asset", "unit"]).indices
    kinds, incidents, none = events["kind"].to_numpy(), events["incident"].to_numpy(), np.zeros(0, int)
    together = events.groupby(["asset", "incident"])["unit"].transform("nunique").to_numpy()
    is_judged, found = np.zeros(len(tickets), bool), [(none, none, np.zeros(0))]
    spans = {name: _seconds(pd.Series([site.start, site.end])) for name, site in production.by_name.items()}
    placed = tickets[tickets["site"].notna()]
    for at, asset, unit, equipment in zip(
        placed.index, placed["asset"], placed["unit"], placed["equipment"], strict=True
    ):
        site, own = homes[asset]
        if is_open[at] and (own or unit) and 0 < spans[site][0] - opened[at] <= _LONGEST_OPEN:
            closed[at] = spans[site][0] + _DAY  # it explains a stop that was under way when the readings began
        if closed[at] <= spans[site][0] or opened[at] > spans[site][1] + _DAY:
            continue
        units = [own] if own else names[site].find_all(unit) if unit else []
        if unit and not units and names[site].is_sibling(unit):
            continue
        # An inverter's readings cannot show what one string loses, nor a site's meter what one inverter does.
        is_too_small = equipment in _EXPLAINS or (equipment == "inverter" and len(names[site].units) == 1)
        is_judged[at] = spans[site][0] <= opened[at] < spans[site][1] and bool(units or not is_too_small)
        if len(names[site].units) == 1 or not (units or equipment == "inverter"):
            is_judged[at] &= _spans_midday(opened[at], closed[at])
        rows = np.concatenate([of_unit.get((site, each), none) for each in units]) if units else of_site.get(site, none)
        rows = rows[(start[rows] < closed[at]) & (opened[at] <= end[rows] + _DAY)]
        if equipment in _EXPLAINS and not units:
            rows = rows[np.isin(kinds[rows], _EXPLAINS[equipment])]
        shared = np.minimum(end[rows], closed[at]) - np.maximum(start[rows], opened[at])
        fit = shared / (np.maximum(end[rows], closed[at]) - np.minimum(start[rows], opened[at]))
        if equipment == "inverter" and not units and len(rows) and len(names[site].units) > 1:
            is_best = incidents[rows] == incidents[rows[fit.argmax()]]
            rows, fit = rows[is_best], fit[is_best]
        elif not units and len(rows):  # a grid outage does not explain an inverter that had been down for days
            is_its_own = (start[rows] >= opened[at] - _DAY) | (fit >= fit.max() - abs(fit.max()) / 2)
            rows, fit = rows[is_its_own], fit[is_its_own]
        elif len(rows):  # nor does an inverter's ticket, left open, explain a later stop of the whole site
            is_later = start[rows] > min(opened[at] + _DAY, start[rows].min())
            fit = fit + np.where(is_later & (together[rows] > len(units)), -1, 1)
        found.append((rows, np.full(len(rows), at), fit))
    event, ticket, fit = map(np.concatenate, zip(*found, strict=True))
    order = np.lexsort((-fit, event))
    pairs = pd.DataFrame({"event": event[order], "ticket": ticket[order]})
    known = {site for site, _ in (*homes.values(), *homes_of(production, assets).values())}
    strange = [name for name in production.by_name if name not in known and tickets["site"].isna().any()]
    return Matches(events, tickets, pairs, is_judged, tuple(strange))


def longest_silence(opened: pd.Series) -> pd.Timedelta:
    """For how long a log with tickets at these times may have none, and yet not have ended."""
    gap = (opened.max() - opened.min()) / max(len(opened) - 1, 1)
    return max(_SILENT_GAPS * gap, pd.Timedelta(days=_SILENT_DAYS))


def match_log(production: MeterProduction, log: Log | None) -> Matches:
    return match(production, ticket_table(log), log.assets.index if log else ())


def _spans_midday(opened: int, closed: int) -> bool:
    first, last = _MIDDAY
    return (closed - first) // _DAY > (opened - last) // _DAY


def log_homes(production: MeterProduction, log: Log) -> dict[str, tuple[str, str | None]]:
    """`homes_of` a log's assets. A log that names none is of the meter's one site."""
    if "asset" in log.headers.values() or len(log.assets) > 1:
        return homes_of(production, log.assets.index)
    home = homes_of(production, [""]).get("")
    return {log.assets.index[0]: home} if home else {}


def homes_of(production: MeterProduction, assets: Iterable[str]) -> dict[str, tuple[str, str | None]]:
    """For each asset of a log that is metered: its site, and its unit if the log's assets are inverters."""
    assets, sites = list(assets), {site_key(name): name for name in production.by_name}
    homes: dict[str, tuple[str, str | None]] = {
        asset: (sites[site_key(asset)], None) for asset in assets if site_key(asset) in sites
    }
    if not homes and len(sites) == 1:
        ((name, site),) = production.by_name.items()
        units = UnitNames(site.units.index)
        homes = {asset: (name, unit) for asset in assets if (unit := units.find(asset))}
        if not homes and len(assets) == 1 and not (name and assets[0]):
            homes = {assets[0]: (name, None)}
    return homes


def _seconds(times: pd.Series) -> np.ndarray:
    return times.to_numpy("M8[s]").astype(np.int64)
