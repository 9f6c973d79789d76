"""When each asset was really reporting. Sites join and leave a maintenance contract without a row that says so."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reliadash.cache import remembered
from reliadash.fleet.log import KNOWN_FROM, Log
from reliadash.fleet.times import as_numbers, codes
from reliadash.units import HOURS_PER_YEAR

_SHARES = np.linspace(0, 0.95, 20)
_EVIDENCE = 3.3  # a gain in log-likelihood that chance gives once in 200 times
_WEEKS_IN_YEAR = 52
_ENOUGH_TO_JUDGE = 20  # outages


@dataclass(frozen=True, eq=False)
class Timeline:
    """A log in years before its end, so that 0 is now. In a log by age, each asset's own end is its now."""

    year: float  # in the log's unit
    opens: np.ndarray  # by asset, as are the next two
    closes: np.ndarray
    known_from: np.ndarray
    times: np.ndarray  # by outage


@dataclass(frozen=True, eq=False)
class Activity:
    """For each asset, the chance that it joined late, and when if so; and the same for having left."""

    opens: np.ndarray
    closes: np.ndarray
    joined: np.ndarray
    joined_at: np.ndarray
    left: np.ndarray
    left_at: np.ndarray

    def integral(self, antiderivative: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """The expected integral of a function of time over each asset's active period."""
        end = (1 - self.left) * antiderivative(self.closes) + self.left * antiderivative(self.left_at)
        return np.maximum(
            end - (1 - self.joined) * antiderivative(self.opens) - self.joined * antiderivative(self.joined_at), 0
        )

    def total_until(self, times: np.ndarray) -> np.ndarray:
        """The expected years of activity of all the assets together, up to each time."""
        ends = np.concatenate([self.opens, self.joined_at, self.closes, self.left_at])
        signs = np.concatenate([1 - self.joined, self.joined, self.left - 1, -self.left])
        order = np.argsort(ends)
        passed = np.searchsorted(ends[order], times)
        active, offset = (np.append(0, np.cumsum(each[order]))[passed] for each in (signs, signs * ends))
        return active * times - offset


def year_of(log: Log) -> float:
    """A year in the log's unit. A log by age that is in cycles, or is far shorter, has a round part of its span."""
    oldest = float(log.window.closes.max())
    if log.hours_per_unit and (log.is_dated or oldest * log.hours_per_unit > HOURS_PER_YEAR / 2):
        return HOURS_PER_YEAR / log.hours_per_unit
    return 10.0 ** math.floor(math.log10(oldest / 2)) if oldest > 1e-200 else 1.0


@remembered
def timeline(log: Log) -> Timeline:
    window, year = log.window, year_of(log)
    now = np.full(len(log.assets), window.closes.max()) if log.is_dated else window.closes
    opens = (window.opens - now) / year
    first_tickets = as_numbers(log.assets[KNOWN_FROM]) if log.is_dated else np.full(len(opens), np.nan)
    known_from = np.fmax(np.fmax(first_tickets, window.commissioned) - now, window.opens - now) / year
    times = np.minimum((log.outages.start - now[log.outages.asset]) / year, 0)
    return Timeline(year=year, opens=opens, closes=(window.closes - now) / year, known_from=known_from, times=times)


def activity(log: Log, now: float = 0.0) -> Activity:
    """Who was reporting, as far as the tickets up to `now` show.

    If an asset reports throughout, the silent share u before its first of n further busy weeks has the density
    n (1 - u)^(n - 1); if it joined late, u could be anything. The share of the fleet that joined late is fitted to
    all the assets, and is taken as zero without clear evidence. Leaving is judged likewise. Weeks are counted in
    place of tickets, so that one burst does not make the quiet around it look odd.
    """
    line, count = timeline(log), len(log.assets)
    opens, closes = np.minimum(line.opens, now), np.minimum(line.closes, now)
    if not log.is_dated:
        return Activity(opens, closes, np.zeros(count), opens, np.zeros(count), closes)
    asset, times = _busy_weeks(log)
    asset, times = asset[times <= now], times[times <= now]
    weeks = np.bincount(asset, minlength=count)
    stops = np.cumsum(weeks)
    first, last = (np.append(times, 0.0)[np.where(weeks > 0, at, -1)] for at in (stops - weeks, stops - 1))
    first, last = np.where(weeks > 0, np.maximum(first, opens), opens), np.where(weeks > 0, last, closes)
    gap = np.where(weeks > 1, (last - first) / np.maximum(weeks - 1, 1), (closes - opens) / 4)
    return Activity(
        opens=opens,
        closes=closes,
        joined=_chance_of_absence(first - opens, last - opens, weeks),
        joined_at=np.maximum(first - gap, opens),
        left=_chance_of_absence(closes - last, closes - first, weeks),
        left_at=np.minimum(last + gap, closes),
    )


def still_watched(log: Log, now: float) -> np.ndarray:
    """Watched until now. One that is watched only to its last ticket counts unless it has been quiet for too long."""
    line = timeline(log)
    quiet = now - line.closes
    tickets = tickets_by_asset(log)
    is_retired = log.assets["retired"].notna().to_numpy() if "retired" in log.assets else False
    is_just_quiet = (quiet * tickets < 5 * (line.closes - line.opens)) & ~np.asarray(is_retired)
    return (quiet <= 1e-9) | is_just_quiet


def silent_assets(log: Log, now: float = 0.0) -> np.ndarray:
    """The assets whose tickets stop so long before the watch does, or before `now`, that they have probably left it."""
    active = activity(log)
    return np.flatnonzero((active.left > 0.95) & (np.minimum(active.closes, now) - active.left_at > 0.25))


def late_assets(log: Log) -> np.ndarray:
    active = activity(log)
    return np.flatnonzero((active.joined > 0.95) & (active.joined_at - active.opens > 0.25))


@remembered
def _busy_weeks(log: Log) -> tuple[np.ndarray, np.ndarray]:
    """The asset and a time of each week in which one had an outage of any kind, by asset and time."""
    line = timeline(log)
    asset, times = log.outages.asset, line.times
    if log.all_starts is not None:
        asset = codes(log.all_starts["asset"]).astype(np.int64)
        times = (as_numbers(log.all_starts["start"]) - log.window.closes.max()) / line.year
        is_watched = (times >= line.opens[asset]) & (times <= line.closes[asset])
        asset, times = asset[is_watched], times[is_watched]
    week = np.floor((times - times.min(initial=0)) * _WEEKS_IN_YEAR).astype(np.int64)
    firsts = np.unique(asset * (week.max(initial=0) + 1) + week, return_index=True)[1]
    return asset[firsts], times[firsts]


def _chance_of_absence(silence: np.ndarray, span: np.ndarray, weeks: np.ndarray) -> np.ndarray:
    others, is_telling = weeks - 1, (weeks > 1) & (span > 0)
    density = np.ones(len(weeks))
    density[is_telling] = others[is_telling] * np.clip(1 - silence[is_telling] / span[is_telling], 0, 1) ** (
        others[is_telling] - 1
    )
    density = np.maximum(density, 1e-300)
    log_likelihoods = np.log(_SHARES[:, None] + np.outer(1 - _SHARES, density[is_telling])).sum(axis=1)
    if log_likelihoods.max() - log_likelihoods[0] < _EVIDENCE:
        return np.zeros(len(weeks))
    share = _SHARES[log_likelihoods.argmax()]
    return share / (share + (1 - share) * density) * (weeks > 0)


def silent_share(log: Log) -> float:
    """Among assets with many outages, the share of the watch that lies before the first or after the last."""
    busy = np.bincount(log.outages.asset, minlength=len(log.assets)) >= _ENOUGH_TO_JUDGE
    first, last = log.window.closes.copy(), log.window.opens.copy()
    np.minimum.at(first, log.outages.asset, log.outages.start)
    np.maximum.at(last, log.outages.asset, log.outages.start)
    watched = log.window.lengths[busy].sum()
    return float(1 - (last - first)[busy].sum() / watched) if watched else 0.0


def tickets_by_asset(log: Log) -> np.ndarray:
    """Of any kind, whatever the filter."""
    asset = log.outages.asset if log.all_starts is None else codes(log.all_starts["asset"])
    return np.bincount(asset, minlength=len(log.assets))
