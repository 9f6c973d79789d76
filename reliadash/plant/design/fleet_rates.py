"""Each site's failure rate for each component, shrunk toward the fleet's, and how much a rate swings between years."""

from dataclasses import dataclass

import numpy as np

from reliadash.cache import remembered
from reliadash.fleet.log import Log
from reliadash.fleet.peers.shrinkage import shrunk_rates
from reliadash.fleet.rates import downtime_watched
from reliadash.fleet.replay.impacts import Impacts
from reliadash.units import HOURS_PER_YEAR

_WIDEST_SWING = 10.0


@dataclass(frozen=True, eq=False)
class ComponentFleet:
    """Arrays have an entry for each asset. Rates are a unit's, per hour.

    `rate` is the fleet's failures over its exposure, and `spread` the squared coefficient of variation of the sites'
    true rates. Given its own failures, a site's rate is gamma with the mean `site_rates` and the shape `site_shapes`.
    """

    name: str
    units: np.ndarray
    failures: np.ndarray
    exposure_h: np.ndarray  # of all its units
    rate: float
    spread: float
    site_rates: np.ndarray
    site_shapes: np.ndarray
    site_swing: float
    fleet_swing: float


@remembered
def component_fleets(log: Log, impacts: Impacts) -> tuple[ComponentFleet, ...]:
    """In the order of the log's components. One with no failures is counted as 0.5, so that its rate is not zero."""
    downtime, hours, assets = downtime_watched(log), log.hours_per_unit or 1.0, len(log.assets)
    year_edges = np.arange(log.window.closes.max(), log.window.opens.min(), -HOURS_PER_YEAR / hours)[:40][::-1]
    watched = np.diff(np.clip(year_edges, log.window.opens[:, None], log.window.closes[:, None]))
    fleets = []
    for index, name in enumerate(log.components):
        rows, units = log.rows_of(index), impacts.rows[index].counts * (log.counted_units(index) > 0)
        asset, failed = log.outages.asset[rows], log.outages.failed[rows]
        failures = np.bincount(asset, failed, assets)
        exposure = np.maximum(units * log.window.lengths - np.bincount(asset, downtime[rows], assets), 0) * hours
        rate = max(failures.sum(), 0.5) / exposure.sum() if exposure.any() else 0.0
        by_year = (
            np.histogram2d(asset[failed], log.outages.start[rows][failed], (np.arange(assets + 1), year_edges))[0]
            if len(year_edges) > 2
            else np.zeros_like(watched)
        )
        shrunk = shrunk_rates(failures, exposure if rate else np.ones(assets))
        unit_time = watched * units[:, None]
        fleets.append(
            ComponentFleet(
                name=name,
                units=units,
                failures=failures,
                exposure_h=exposure,
                rate=rate,
                spread=shrunk.spread**2 if np.count_nonzero(exposure) > 1 else 0.0,
                site_rates=shrunk.mean,
                site_shapes=shrunk.shape,
                site_swing=_swing(by_year, unit_time),
                fleet_swing=_swing(by_year.sum(axis=0, keepdims=True), unit_time.sum(axis=0, keepdims=True)),
            )
        )
    return tuple(fleets)


def _swing(failures: np.ndarray, exposure: np.ndarray) -> float:
    """The variance of a year's rate over its row's mean rate, beyond Poisson's, by moments. A column is a year."""
    total = exposure.sum(axis=1, keepdims=True)
    share = exposure / np.where(total > 0, total, 1)
    count = failures.sum(axis=1, keepdims=True)
    excess = (failures - count * share) ** 2 - count * share * (1 - share)
    scale = count * (count - 1) * share**2 * (1 - 2 * share + (share**2).sum(axis=1, keepdims=True))
    return float(np.clip(excess.sum() / scale.sum(), 0, _WIDEST_SWING)) if scale.sum() > 1e-9 else 0.0
