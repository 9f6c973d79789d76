"""The period over which each asset of a log was watched."""

from datetime import date

import numpy as np
import pandas as pd

from reliadash.errors import InputError
from reliadash.fleet.log import ASSET_COLUMNS
from reliadash.fleet.times import as_numbers, as_times
from reliadash.formatting import counted
from reliadash.names import name_words, quoted
from reliadash.reading.choices import Choices
from reliadash.reading.columns import Columns
from reliadash.reading.doubts import Answer, Doubt
from reliadash.reading.logs.assets import by_asset
from reliadash.reading.logs.tickets import Tickets
from reliadash.reading.parse.dates import DAY, as_date, seconds_of
from reliadash.units import HOURS_PER_YEAR


def watched_assets(columns: Columns, tickets: Tickets, asset: np.ndarray, assets: pd.DataFrame) -> pd.DataFrame:
    """The assets with "watched_from" and "watched_to".

    A watch ends at the last start, not at the last end: tickets are closed long after the export that holds them.
    """
    kept, choices, count = columns.kept(), columns.choices, len(assets)
    asset, start = asset[kept], as_numbers(tickets.frame["start"])[kept]
    first, last = (by_asset(extreme, asset, start, count) for extreme in (np.fmin, np.fmax))
    is_end = (tickets.frame["work"] == "end").to_numpy()[kept]
    stated_end = by_asset(np.fmax, asset[is_end], start[is_end], count)
    if tickets.is_dated:
        commissioned = as_numbers(assets["commissioned"])
        if "retired" in assets:
            stated_end = np.fmin(stated_end, as_numbers(assets["retired"]) + DAY / 3600)
            _doubt_retirements(columns, assets, last)
        earliest, latest = _without_strays(columns, start)
        since, until = _dated_window(choices, earliest, latest + _period_of_counts(columns, start))
        _note_window(columns, since, until, commissioned)
        if np.isnan(commissioned).mean() > 0.5 and not choices.own_window:
            _doubt_thin_edges(columns, start[(start >= since) & (start <= until)], since, until)
        opens = np.fmax(np.fmax(first, since) if choices.own_window else since, commissioned)
        closes = np.fmin(np.fmin(last, until) if choices.own_window else until, stated_end)
    else:
        if open_ended := int((np.isnan(stated_end) & ~np.isnan(last)).sum()):
            name = columns.name("age")
            finding = (
                f"With no row to end the observation of {counted(open_ended, 'asset')}, each was watched from 0 to its "
                f"last {quoted(name)}. That overstates the failure rate, or understates it if the log lacks their "
                "early repairs."
            )
            columns.doubts.append(Doubt("open ended", name, finding, "Go on without such rows?", "Yes"))
        opens, closes = np.zeros(count), np.where(np.isnan(stated_end), last, stated_end)
        closes = np.nan_to_num(closes, nan=np.nanmax(closes))  # an asset with no ticket was watched throughout
    assets = assets.copy()
    assets.insert(1, "watched_from", as_times(np.minimum(opens, closes), tickets.is_dated))
    assets.insert(2, "watched_to", as_times(closes, tickets.is_dated))
    return assets


def _period_of_counts(columns: Columns, start: np.ndarray) -> float:
    """Where each row counts a day's or a month's failures, the watch covers one more period than the dates span."""
    steps = np.diff(np.unique(start)) if columns.has("count") else np.zeros(0)
    return float(np.median(steps)) if len(steps) > 2 and steps.max() < 1.15 * steps.min() else 0.0


def _without_strays(columns: Columns, start: np.ndarray) -> tuple[float, float]:
    """The first and the last start, but for a few far from all the rest: one mistyped year can double an MTBF."""
    first, last, choices = float(start.min()), float(start.max()), columns.choices
    few = min(max(len(start) // 100, 2), 20)
    if len(start) < 12:
        return first, last
    ends = np.partition(start, [few, len(start) - few - 1])
    early, late = np.sort(ends[: few + 1]), np.sort(ends[-few - 1 :])
    far = max(late[0] - early[-1], HOURS_PER_YEAR)
    name = columns.name("start")
    if not choices.window_start and np.diff(early).max() > far:
        first = early[np.flatnonzero(np.diff(early) > far)[-1] + 1]
        _doubt_strays(columns, name, early[early < first], "before", {"window_start": as_date(early[0] * 3600)})
    if not choices.window_end and np.diff(late).max() > far:
        last = late[np.flatnonzero(np.diff(late) > far)[0]]
        _doubt_strays(columns, name, late[late > last], "after", {"window_end": as_date(late[-1] * 3600)})
    return first, last


def _doubt_strays(columns: Columns, name: str, strays: np.ndarray, side: str, window: dict[str, date]) -> None:
    day = as_date(strays[0] * 3600)
    finding = (
        f"{quoted(name)} has {counted(len(strays), 'date')} long {side} all the rest, such as {day}, so the period "
        "watched was not stretched that far."
    )
    other = Answer("No, the log covers that time", window)
    columns.doubts.append(Doubt(f"stray {day}", name, finding, "Is that a slip?", "Yes", (other,)))


def _doubt_thin_edges(columns: Columns, start: np.ndarray, since: float, until: float) -> None:
    """An export of the orders closed in one year also holds a few that were opened years before."""
    if len(start) < 100:
        return
    name, (early, late) = columns.name("start"), np.quantile(start[:: len(start) // 20_000 + 1], [0.03, 0.97])
    edges = (("window_start", "before", early, early - since), ("window_end", "after", late, until - late))
    for setting, side, moment, length in edges:
        if length > 0.35 * (until - since) and getattr(columns.choices, setting) is None:
            day = as_date(moment * 3600)
            finding = (
                f"Only 3 % of the dates in {quoted(name)} are {side} {day}, yet that is "
                f"{length / (until - since) * 100:.0f} % of the period watched."
            )
            other = Answer(f"No, {'start' if side == 'before' else 'end'} on {day}", {setting: day})
            columns.doubts.append(
                Doubt(f"thin {side} {day}", name, finding, "Is the log complete then?", "Yes", (other,))
            )


def _dated_window(choices: Choices, first: float, last: float) -> tuple[float, float]:
    """The user's last day counts whole."""
    opens = seconds_of(choices.window_start) / 3600 if choices.window_start else first
    closes = (seconds_of(choices.window_end) + DAY) / 3600 if choices.window_end else last
    if opens > closes or opens > last or closes < first:
        raise InputError(
            f"The window holds none of the log, which runs from {as_date(first * 3600)} to {as_date(last * 3600)}."
        )
    return opens, closes


def _note_window(columns: Columns, since: float, until: float, commissioned: np.ndarray) -> None:
    choices, unknown = columns.choices, int(np.isnan(commissioned).sum())
    has_dates = columns.has("commissioned") or unknown < len(commissioned)
    if choices.own_window:
        columns.notes.append(
            "Each asset was watched from its own first ticket to its own last. That overstates a low rate."
        )
    else:
        columns.notes.append(
            f"Every asset was watched from {as_date(since * 3600)}"
            + (" (or its commissioning, if later)" if has_dates else "")
            + f" to {as_date(until * 3600 - bool(choices.window_end))}."
        )
    if has_dates and unknown:
        columns.notes.append(
            f"With no readable commissioning date, {counted(unknown, 'asset')} counted from the start."
        )


def exclude_unwatched(columns: Columns, tickets: Tickets, asset: np.ndarray, assets: pd.DataFrame) -> np.ndarray:
    """Exclude ignored work and tickets outside the watch. Returns those of them that were still open when it began."""
    for words, reasons in tickets.work.ignored:
        columns.exclude_words(words, reasons)
    start, end = (as_numbers(tickets.frame[name]) for name in ("start", "end"))
    commissioned, opens, closes = (as_numbers(assets[name])[asset] for name in ASSET_COLUMNS)
    name = columns.layout.column("commissioned") or "commissioned"
    columns.exclude_faulty(name, start < commissioned, "The ticket is from before the commissioning.")
    is_carried_over = columns.exclusions.kept & (start < opens) & (end >= opens)
    outside = (start < opens) | (start > closes)
    if tickets.is_dated and columns.choices.window_end:
        outside |= start >= (seconds_of(columns.choices.window_end) + DAY) / 3600
    columns.exclusions.exclude(outside, "The ticket starts outside the period watched.")
    return is_carried_over


def _doubt_retirements(columns: Columns, assets: pd.DataFrame, last_starts: np.ndarray) -> None:
    if names := list(assets.index[last_starts > as_numbers(assets["retired"]) + DAY / 3600]):
        where = columns.name("start")
        finding = f"Tickets of {name_words(names)} whose {quoted(where)} is after leaving service were left out."
        columns.doubts.append(Doubt("after retirement", where, finding, "Are the dates of leaving right?", "Yes"))
