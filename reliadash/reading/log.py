"""A maintenance log: when each asset was watched, and its tickets merged into outages."""

import numpy as np
import pandas as pd

from reliadash.errors import InputError
from reliadash.fleet.log import Log, ObservationWindow, Outages
from reliadash.formatting import counted
from reliadash.reading.account import name_words, quoted
from reliadash.reading.choices import Choices
from reliadash.reading.columns import Columns
from reliadash.reading.parse.cells import label_key
from reliadash.reading.parse.dates import DAY, as_date, seconds_of
from reliadash.reading.tickets import WORK_CODES, Tickets, read_tickets
from reliadash.units import HOURS_IN

_TOUCHING = 1e-7  # well under a second, and well over the rounding of hours since 1970


def read_log(columns: Columns) -> Log:
    choices = columns.choices
    tickets = read_tickets(columns)
    present = np.bincount(tickets.assets.codes[columns.kept()], minlength=len(tickets.assets.names)) > 0
    asset = (np.cumsum(present) - 1)[tickets.assets.codes].clip(0)
    watch = _watch(columns, tickets, asset, int(present.sum()))
    _exclude_unwatched(columns, tickets, asset, watch)
    rows = np.flatnonzero(columns.kept() & (tickets.work != WORK_CODES["end"]))
    if not len(rows):
        raise InputError("The log has no failures and no preventive work, only ends of observation.")
    # Components are numbered by name, so that the order of the rows does not matter.
    used = np.bincount(tickets.components.codes[rows], minlength=len(tickets.components.names))
    order = sorted(np.flatnonzero(used), key=tickets.components.names.__getitem__)
    recoded = np.zeros(len(used), int)
    recoded[order] = np.arange(len(order))
    components = tuple(tickets.components.names[code] for code in order)
    gap = choices.merge_hours / HOURS_IN.get(tickets.unit, np.inf)
    outages = _merge(tickets, rows, recoded[tickets.components.codes[rows]], asset[rows], gap)
    names = [name for name, is_present in zip(tickets.assets.names, present, strict=True) if is_present]
    units = {label_key(name): count for name, count in choices.units_per_asset}
    log = Log(
        assets=(*names, *(f"Unlisted asset {number + 1}" for number in range(choices.unlisted_assets))),
        components=components,
        watch=_with_unlisted(watch, choices.unlisted_assets),
        outages=outages,
        units_per_asset=np.array([units.get(label_key(name), 1) for name in components]),
        own_components=choices.own_components,
        is_dated=tickets.is_dated,
        unit=tickets.unit,
        work_types=tickets.work_types,
        merged=len(rows) - len(outages.start),
    )
    if strangers := [name for name, _ in choices.units_per_asset if label_key(name) not in map(label_key, components)]:
        columns.notes.append(f"The number of units of {name_words(strangers)} is not used: no such component is here.")
    return log


def _watch(columns: Columns, tickets: Tickets, asset: np.ndarray, count: int) -> ObservationWindow:
    kept, choices = columns.kept(), columns.choices
    asset, start = asset[kept], tickets.start[kept]
    first, commissioned = (_by_asset(np.fmin, asset, times, count) for times in (start, tickets.commissioned[kept]))
    last = _by_asset(np.fmax, asset, np.fmax(start, tickets.end[kept]), count)
    is_end = tickets.work[kept] == WORK_CODES["end"]
    stated_end = _by_asset(np.fmax, asset[is_end], start[is_end], count)
    if not tickets.is_dated:
        if open_ended := int(np.isnan(stated_end).sum()):
            columns.doubts.append(
                f"With no row to end the observation of {counted(open_ended, 'asset')}, each was watched from age 0 "
                "to its last ticket. That overstates the failure rate."
            )
        return ObservationWindow(np.zeros(count), np.where(np.isnan(stated_end), last, stated_end), commissioned)
    opens, closes = _dated_window(choices, first.min(), last.max())
    columns.notes.append(
        "Each asset was watched from its own first ticket to its own last. That overstates a low rate."
        if choices.own_window
        else f"Every asset was watched from {as_date(opens * 3600)}"
        + (" (or its commissioning, if later)" if columns.has("commissioned") else "")
        + f" to {as_date(closes * 3600 - bool(choices.window_end))}."
    )
    if columns.has("commissioned"):
        _note_commissioning(columns, commissioned, _by_asset(np.fmax, asset, tickets.commissioned[kept], count))
    all_open = np.fmax(np.maximum(first, opens) if choices.own_window else opens, commissioned)
    all_close = np.fmin(np.minimum(last, closes) if choices.own_window else closes, stated_end)
    return ObservationWindow(np.minimum(all_open, all_close), all_close, commissioned)


def _dated_window(choices: Choices, first: float, last: float) -> tuple[float, float]:
    """The user's last day counts whole."""
    opens = seconds_of(choices.window_start) / 3600 if choices.window_start else first
    closes = (seconds_of(choices.window_end) + DAY) / 3600 if choices.window_end else last
    if opens > closes or opens > last or closes < first:
        raise InputError(
            f"The window holds none of the log, which runs from {as_date(first * 3600)} to {as_date(last * 3600)}."
        )
    return opens, closes


def _note_commissioning(columns: Columns, earliest: np.ndarray, latest: np.ndarray) -> None:
    if unknown := int(np.isnan(earliest).sum()):
        columns.notes.append(
            f"With no readable commissioning date, {counted(unknown, 'asset')} counted from the start."
        )
    if several := int((latest > earliest).sum()):
        columns.notes.append(f"The earliest of several commissioning dates was used for {counted(several, 'asset')}.")


def _by_asset(extreme: np.ufunc, asset: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    found = np.full(count, np.nan)
    known = ~np.isnan(values)
    extreme.at(found, asset[known], values[known])
    return found


def _exclude_unwatched(columns: Columns, tickets: Tickets, asset: np.ndarray, watch: ObservationWindow) -> None:
    if tickets.work_words:
        reasons = [
            f"The work type {quoted(word)} is ignored." if work == "ignored" else None
            for word, work in tickets.work_types.items()
        ]
        columns.exclude_words(tickets.work_words, reasons)
    columns.exclusions.exclude(
        tickets.start < watch.commissioned[asset], "The ticket is from before the commissioning."
    )
    outside = (tickets.start < watch.opens[asset]) | (tickets.start > watch.closes[asset])
    if tickets.is_dated and columns.choices.window_end:
        outside |= tickets.start >= (seconds_of(columns.choices.window_end) + DAY) / 3600
    columns.exclusions.exclude(outside, "The ticket starts outside the period watched.")


def _with_unlisted(watch: ObservationWindow, count: int) -> ObservationWindow:
    """Assets that never appear in the log are taken to be watched throughout."""
    return ObservationWindow(
        np.append(watch.opens, np.full(count, watch.opens.min())),
        np.append(watch.closes, np.full(count, watch.closes.max())),
        np.append(watch.commissioned, np.full(count, 0 if not watch.commissioned.any() else np.nan)),
    )


def _merge(tickets: Tickets, rows: np.ndarray, component: np.ndarray, asset: np.ndarray, gap: float) -> Outages:
    """Tickets of one component of one asset are one outage while each starts within `gap` of the latest end so far."""
    place = component * (int(asset.max()) + 1) + asset
    rank = np.empty(len(rows), np.int64)
    rank[np.argsort(tickets.start[rows])] = np.arange(len(rows))
    order = np.argsort(place * len(rows) + rank)  # twice as fast as a lexsort
    rows, place = rows[order], place[order]
    start, end, cost = tickets.start[rows], tickets.end[rows], tickets.cost[rows]
    is_first = np.append(True, place[1:] != place[:-1])
    reach = pd.Series(np.fmax(start, end)).groupby(np.cumsum(is_first), sort=False).cummax().to_numpy()
    is_first[1:] |= start[1:] > reach[:-1] + gap + _TOUCHING
    firsts = np.flatnonzero(is_first)
    is_costed = np.logical_or.reduceat(~np.isnan(cost), firsts)
    return Outages(
        component=component[order[firsts]],
        asset=asset[order[firsts]],
        start=start[firsts],
        end=reach[np.append(firsts[1:], len(rows)) - 1],
        is_timed=np.logical_or.reduceat(~np.isnan(end), firsts),
        failure_tickets=np.add.reduceat(tickets.work[rows] == WORK_CODES["failure"], firsts, dtype=np.int32),
        cost=np.where(is_costed, np.add.reduceat(np.nan_to_num(cost), firsts), np.nan),
    )
