"""What a log says about each component and each asset: rates, repair times, costs and lives."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from reliadash.fleet.log import Log
from reliadash.life import LifeData

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Component:
    """Times are in the log's unit, and are per unit of the component. None is what the log cannot tell."""

    index: int
    name: str
    failures: int
    units_per_asset: int
    exposure: float
    mtbf: float | None
    mtbf_lower: float | None
    mtbf_upper: float | None
    repairs: int
    mttr: float | None
    downtime: float | None
    unavailability: float | None
    cost: float | None
    mean_cost: float | None


@dataclass(frozen=True, eq=False)
class AssetTotals:
    """One entry for each asset. `expected` is its share of all failures by time watched."""

    failures: np.ndarray
    expected: np.ndarray
    watched: np.ndarray
    downtime: np.ndarray
    cost: np.ndarray


def summarise(log: Log) -> tuple[Component, ...]:
    """Every component, most failures first."""
    watched = log.watch.closes - log.watch.opens
    downtime, whole_fleet = _downtime(log), float(watched.sum())
    found = []
    for index in range(len(log.components)):
        own = float(watched[log.assets_with(index)].sum()) if log.own_components else whole_fleet
        found.append(_component(log, index, own, float(downtime[log.rows_of(index)].sum())))
    return tuple(sorted(found, key=lambda component: -component.failures))


def _component(log: Log, index: int, watched: float, downtime: float) -> Component:
    rows, units = log.rows_of(index), int(log.units_per_asset[index])
    failed, costs = log.outages.failed[rows], log.outages.cost[rows]
    failures, repairs = int(failed.sum()), repair_times(log, index)
    exposure = max(units * watched - downtime, 0.0)
    lower, upper = mtbf_bounds(failures, exposure)
    is_timed = bool(log.outages.is_timed[rows].any()) and watched > 0
    failure_costs = costs[failed & ~np.isnan(costs)]
    return Component(
        index=index,
        name=log.components[index],
        failures=failures,
        units_per_asset=units,
        exposure=exposure,
        mtbf=exposure / failures if failures and exposure else None,
        mtbf_lower=lower,
        mtbf_upper=upper,
        repairs=len(repairs),
        mttr=float(repairs.mean()) if len(repairs) else None,
        downtime=downtime if is_timed else None,
        unavailability=downtime / (units * watched) if is_timed else None,
        cost=None if np.isnan(costs).all() else float(np.nansum(costs)),
        mean_cost=float(failure_costs.mean()) if len(failure_costs) else None,
    )


def mtbf_bounds(failures: int, exposure: float) -> tuple[float | None, float | None]:
    """Two-sided chi-square bounds for a test that ends at a time, not at a failure."""
    if not exposure:
        return None, None
    tail = (1 - CONFIDENCE) / 2
    upper = float(exposure / gammaincinv(failures, tail)) if failures else None
    return float(exposure / gammaincinv(failures + 1, 1 - tail)), upper


def repair_times(log: Log, component: int) -> np.ndarray:
    outages, rows = log.outages, log.rows_of(component)
    return (outages.end[rows] - outages.start[rows])[outages.failed[rows] & outages.is_timed[rows]]


def lives(log: Log, component: int) -> LifeData:
    """From the end of each outage to the start of the next, or to the end of the watch.

    Only a failure ends a life; and an asset's first interval is a whole life only if it starts at commissioning.
    """
    outages, watch, rows = log.outages, log.watch, log.rows_of(component)
    asset, start, end = outages.asset[rows], outages.start[rows], outages.end[rows]
    is_first = np.append(True, asset[1:] != asset[:-1])
    born = np.where(is_first, watch.opens[asset], np.roll(end, 1))
    is_whole = ~is_first | (watch.opens == watch.commissioned)[asset]
    last_born = watch.opens.copy()
    np.maximum.at(last_born, asset, end)
    running = (watch.closes - last_born)[log.assets_with(component)]
    times = np.concatenate([start - born, running])
    failed = np.concatenate([outages.failed[rows] & is_whole, np.zeros(len(running), bool)])
    informative = failed | (times > 0)
    return LifeData.from_times(_to_the_second(times[informative], log), failed=failed[informative])


def repairs(log: Log, component: int) -> LifeData:
    return LifeData.from_times(_to_the_second(repair_times(log, component), log))


def _to_the_second(times: np.ndarray, log: Log) -> np.ndarray:
    """Differences of dates carry rounding error, which would hide ties."""
    return np.round(times * 3600) / 3600 if log.is_dated else times


def asset_totals(log: Log, component: int | None = None) -> AssetTotals:
    rows = slice(None) if component is None else log.rows_of(component)
    asset, count = log.outages.asset[rows], len(log.assets)
    failures = np.bincount(asset, log.outages.failed[rows], count).astype(int)
    watched = log.watch.closes - log.watch.opens
    return AssetTotals(
        failures=failures,
        expected=failures.sum() * watched / (watched.sum() or 1),
        watched=watched,
        downtime=np.bincount(asset, _downtime(log)[rows], count),
        cost=np.bincount(asset, np.nan_to_num(log.outages.cost[rows]), count),
    )


def _downtime(log: Log) -> np.ndarray:
    """Each outage's length within the watch."""
    return np.minimum(log.outages.end, log.watch.closes[log.outages.asset]) - log.outages.start
