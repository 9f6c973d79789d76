"""What a replay adds to a plant's rates: when in the day and the year its faults come, and its planned work."""

from dataclasses import dataclass

import numpy as np

from reliadash.cache import remembered
from reliadash.fleet.log import Log
from reliadash.fleet.rates import repair_times
from reliadash.fleet.replay.availability import ReplayRules, has_usable_ends, replay
from reliadash.fleet.replay.columns import all_tickets, capacities_kwp
from reliadash.fleet.replay.impacts import Impacts
from reliadash.fleet.times import codes
from reliadash.plant.production import ProductionProfile
from reliadash.plant.sunlight import Sunlight, production_for
from reliadash.units import HOURS_PER_YEAR

_FEWEST_TICKETS, _LEAST_DIFFERENCE, _STANDARD_ERRORS = 20, 0.05, 2.5
_LEAST_WEIGHT = 0.01


@dataclass(frozen=True, eq=False)
class Timing:
    """`hour_weights` is by component: what an hour of its downtime loses, over what an average hour produces."""

    hour_weights: tuple[float, ...] = ()
    planned_loss: float = 0.0  # the share of a site's output
    planned_contract_loss: float = 0.0  # the part of that which is not excused
    is_clock_in_doubt: bool = False


@remembered
def timing_of(
    log: Log, impacts: Impacts, rules: ReplayRules, profile: ProductionProfile | None, sunlight: Sunlight
) -> Timing:
    """Of the whole fleet, since one site seldom has enough tickets of its own."""
    if not has_usable_ends(log):
        return Timing()
    production = production_for(log, impacts, profile, sunlight)
    played, sizes = replay(log, impacts, production.shape, rules), capacities_kwp(log)
    sizes = np.ones(len(sizes)) if np.isnan(sizes).all() else np.nan_to_num(sizes, nan=np.nanmedian(sizes))
    asset, component = (codes(all_tickets(log, name)) for name in ("asset", "component"))
    is_planned = (all_tickets(log, "work") == "preventive").to_numpy()
    lost = played.ticket_lost * sizes[asset] * is_planned / (played.expected @ sizes or 1)

    loss = np.nan_to_num(impacts.site_loss) * ~is_planned
    by_energy, by_time = loss * played.ticket_expected, loss * played.ticket_hours / HOURS_PER_YEAR

    def summed(values: np.ndarray) -> np.ndarray:
        return np.bincount(component, values, len(log.components))

    if log.merge_gap:  # the repair times also hold the gaps between joined tickets, which lose nothing
        repairs = np.array([repair_times(log, index).sum() for index in range(len(log.components))])
        by_time *= np.maximum(repairs / np.maximum(summed(played.ticket_hours * ~is_planned), 1e-300), 1)[component]
    times = np.maximum(summed(by_time), 1e-300)
    weights = summed(by_energy) / times
    errors = np.sqrt(summed((by_energy - weights[component] * by_time) ** 2)) / times
    is_clear = (summed(by_time > 0) >= _FEWEST_TICKETS) & (
        np.abs(weights - 1) > np.maximum(_STANDARD_ERRORS * errors, _LEAST_DIFFERENCE)
    )
    return Timing(
        hour_weights=tuple(np.where(is_clear, np.maximum(weights, _LEAST_WEIGHT), 1.0).round(3).tolist()),
        planned_loss=min(float(lost.sum()), 0.99),
        planned_contract_loss=min(float(lost @ ~played.is_excused), 0.99),
        is_clock_in_doubt=production.clock_doubt is not None,
    )
