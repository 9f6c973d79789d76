"""What a log measured in its last 12 months, beside the 12 before."""

from dataclasses import dataclass

import numpy as np

from reliadash.cache import remembered
from reliadash.fleet.activity import activity, timeline
from reliadash.fleet.log import Log


@dataclass(frozen=True)
class PeriodTotals:
    """`downtime` is summed over units, and it and `cost` are None where the log has none."""

    failures: int
    downtime: float | None
    cost: float | None
    asset_years: float


@dataclass(frozen=True, eq=False)
class YearOnYear:
    """`before` is None where the log does not reach back 24 months; `latest` is then the whole log if it is shorter.

    The last two are each period's failures on only those assets that were reporting throughout both.
    """

    latest: PeriodTotals
    before: PeriodTotals | None
    is_whole_log: bool
    steady_assets: int = 0
    steady_failures: tuple[int, int] = (0, 0)


@remembered
def year_on_year(log: Log) -> YearOnYear:
    line, outages = timeline(log), log.outages
    span = -line.opens.min()
    if not log.is_dated or span < 1.02:
        return YearOnYear(_totals(log, -np.inf, 0), None, is_whole_log=True)
    # A log's first ticket comes a little after its export begins, but by no more than a few gaps between tickets.
    if span < 2 - min(0.02 + 3 * span / max(len(line.times), 1), 0.1):
        return YearOnYear(_totals(log, -1, 0), None, is_whole_log=False)
    active = activity(log)
    joined = np.where(active.joined > 0.5, active.joined_at, active.opens)
    left = np.where(active.left > 0.5, active.left_at, active.closes)
    is_steady = (joined <= -1.9) & (left >= -0.1)
    counted = outages.failed & is_steady[outages.asset]
    latest, before = (int((counted & (line.times > end - 1) & (line.times <= end)).sum()) for end in (0, -1))
    return YearOnYear(_totals(log, -1, 0), _totals(log, -2, -1), False, int(is_steady.sum()), (latest, before))


def _totals(log: Log, since: float, until: float) -> PeriodTotals:
    line, outages = timeline(log), log.outages
    inside = (line.times > since) & (line.times <= until)
    ends = line.times + (outages.end - outages.start) / line.year
    down = np.minimum(ends, np.minimum(line.closes, until)[outages.asset]) - np.maximum(
        line.times, np.maximum(line.opens, since)[outages.asset]
    )
    return PeriodTotals(
        failures=int((inside & outages.failed).sum()),
        downtime=float(np.maximum(down, 0).sum() * line.year) if outages.is_timed.any() else None,
        cost=None if np.isnan(outages.cost).all() else float(np.nansum(outages.cost[inside])),
        asset_years=float((np.clip(line.closes, since, until) - np.clip(line.opens, since, until)).sum()),
    )
