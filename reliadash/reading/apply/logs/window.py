"""The period over which each asset of a log was watched."""

import numpy as np
import pandas as pd

from reliadash.errors import InputError
from reliadash.fleet.log import ASSET_COLUMNS
from reliadash.fleet.times import as_numbers, as_times
from reliadash.formatting import counted
from reliadash.names import name_words, quoted
from reliadash.reading.apply.columns import Columns
from reliadash.reading.apply.logs.assets import by_asset
from reliadash.reading.apply.logs.tickets import Tickets
from reliadash.reading.apply.logs.times import TicketTimes
from reliadash.reading.apply.logs.work import END, IGNORED, MINOR, START, exclude_ignored
from reliadash.reading.doubts import Doubt
from reliadash.reading.parse.dates import DAY, as_date, seconds_of
from reliadash.reading.recipe.recipe import Recipe


def has_happened(columns: Columns, times: TicketTimes, work: np.ndarray) -> np.ndarray:
    """In a log whose other work has ends, such work with no end may be only scheduled, and adds no time watched."""
    is_other = (work > MINOR) & (work != END) & (work != START)
    is_open = is_other & np.isnan(times.end)
    has_ends = columns.has("end") and times.is_dated and not np.isnan(times.end).all()
    return (
        ~is_open
        if has_ends and (is_open.sum() <= max(is_other.sum() / 2, 3)) and not is_open.all()
        else ~np.isnan(times.start)
    )


def watched_assets(
    columns: Columns, tickets: Tickets, rows: np.ndarray, asset: np.ndarray, assets: pd.DataFrame
) -> pd.DataFrame:
    """The assets with "watched_from" and "watched_to".

    A watch ends at the last start, not at the last end: tickets are closed long after the export that holds them.
    """
    recipe, count, is_dated = columns.recipe, len(assets), tickets.times.is_dated
    asset, start, is_end = asset[rows], tickets.times.start[rows], tickets.work[rows] == END
    past = has_happened(columns, tickets.times, tickets.work)[rows]
    past = past if past.any() else ~past
    first, last = by_asset(np.fmin, asset, start, count), by_asset(np.fmax, asset[past], start[past], count)
    stated_end = by_asset(np.fmax, asset[is_end], start[is_end], count)
    if is_dated:
        commissioned = as_numbers(assets["commissioned"])
        if "retired" in assets:
            stated_end = np.fmin(stated_end, as_numbers(assets["retired"]) + DAY / 3600)
            _doubt_retirements(columns, assets, last)
        earliest = _without_slips(recipe, start).min()
        latest = _without_slips(recipe, start[past]).max() + _period_of_counts(columns, start)
        since, until = _dated_window(recipe, earliest, latest)
        _note_window(columns, since, until, commissioned)
        opens = np.fmax(np.fmax(first, since) if recipe.own_window else since, commissioned)
        closes = np.fmin(np.fmin(np.fmax(last, first), until) if recipe.own_window else until, stated_end)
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
    is_start = tickets.work[rows] == START
    opens = np.fmax(opens, by_asset(np.fmin, asset[is_start], start[is_start], count))
    assets = assets.copy()
    assets.insert(1, "watched_from", as_times(np.minimum(opens, closes), is_dated))
    assets.insert(2, "watched_to", as_times(closes, is_dated))
    return assets


def _without_slips(recipe: Recipe, start: np.ndarray) -> np.ndarray:
    low = (seconds_of(recipe.slips_until) + DAY) / 3600 if recipe.slips_until and not recipe.window_start else -np.inf
    high = seconds_of(recipe.slips_from) / 3600 if recipe.slips_from and not recipe.window_end else np.inf
    inside = (start >= low) & (start < high)
    return start[inside] if inside.any() else start


def _period_of_counts(columns: Columns, start: np.ndarray) -> float:
    """Where each row counts a day's or a month's failures, the watch covers one more period than the dates span."""
    steps = np.diff(np.unique(start)) if columns.has("count") else np.zeros(0)
    return float(np.median(steps)) if len(steps) > 2 and steps.max() < 1.15 * steps.min() else 0.0


def _dated_window(recipe: Recipe, first: float, last: float) -> tuple[float, float]:
    """The user's last day counts whole."""
    opens = seconds_of(recipe.window_start) / 3600 if recipe.window_start else first
    closes = (seconds_of(recipe.window_end) + DAY) / 3600 if recipe.window_end else last
    if opens > closes or opens > last or closes < first:
        raise InputError(
            f"The window holds none of the log, which runs from {as_date(first * 3600)} to {as_date(last * 3600)}."
        )
    return opens, closes


def losses_until(columns: Columns, tickets: Tickets, is_used: np.ndarray, closes: float) -> float | None:
    """The end of the closed outages that are under way at the last start, up to the end of that month."""
    if not tickets.times.is_dated or columns.recipe.window_end:
        return None
    month_end = (np.datetime64(int(closes * 3600), "s").astype("M8[M]") + np.timedelta64(1, "M")).astype("M8[h]")
    return min(float(np.fmax.reduce(tickets.times.end[is_used], initial=closes)), float(month_end.astype(int)))


def _note_window(columns: Columns, since: float, until: float, commissioned: np.ndarray) -> None:
    recipe, unknown = columns.recipe, int(np.isnan(commissioned).sum())
    has_dates = columns.has("commissioned") or unknown < len(commissioned)
    if recipe.own_window:
        columns.notes.append(
            "Each asset was watched from its own first ticket to its own last. That overstates a low rate."
        )
    else:
        columns.notes.append(
            f"Every asset was watched from {as_date(since * 3600)}"
            + (" (or its commissioning, if later)" if has_dates else "")
            + f" to {as_date(until * 3600 - bool(recipe.window_end))}."
        )
    if has_dates and unknown:
        columns.notes.append(
            f"With no readable commissioning date, {counted(unknown, 'asset')} counted from the start."
        )


def exclude_unwatched(columns: Columns, tickets: Tickets, asset: np.ndarray, assets: pd.DataFrame) -> np.ndarray:
    """Exclude ignored work and tickets outside the watch. Returns those of them that were still open when it began."""
    exclude_ignored(columns, tickets.work == IGNORED, tickets.is_knock_on)
    start, end, last_day = tickets.times.start, tickets.times.end, columns.recipe.window_end
    commissioned, opens, closes = (as_numbers(assets[name])[asset] for name in ASSET_COLUMNS)
    name = columns.recipe.heading("commissioned") or "commissioned"
    columns.exclude_faulty(name, start < commissioned, "The ticket is from before the commissioning.")
    is_carried_over = columns.exclusions.kept & (start < opens) & (end >= opens)
    outside = (start < opens) | (start > closes)
    if tickets.times.is_dated and last_day:
        outside |= start >= (seconds_of(last_day) + DAY) / 3600
    columns.exclusions.exclude(outside, "The ticket starts outside the period watched.")
    return is_carried_over


def _doubt_retirements(columns: Columns, assets: pd.DataFrame, last_starts: np.ndarray) -> None:
    if names := list(assets.index[last_starts > as_numbers(assets["retired"]) + DAY / 3600]):
        where = columns.name("start")
        finding = f"Tickets of {name_words(names)} whose {quoted(where)} is after leaving service were left out."
        columns.doubts.append(Doubt("after retirement", where, finding, "Are the dates of leaving right?", "Yes"))
