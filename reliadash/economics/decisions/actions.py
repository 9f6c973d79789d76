"""Actions for a plant, each appraised alone and ranked by the money that it gains."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reliadash.cache import remembered
from reliadash.economics.appraisal import appraisal, costliest, outage_costs
from reliadash.economics.cashflow import payback_years
from reliadash.economics.decisions.designs import upgraded
from reliadash.economics.decisions.terms import ActionCosts
from reliadash.economics.decisions.upkeep import replacement_plan
from reliadash.economics.prices import Prices
from reliadash.errors import InputError
from reliadash.plant.design.build import plant_of, used_rows, with_row
from reliadash.plant.design.schema import Design
from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.plant.model import Subsystem
from reliadash.progress import Progress
from reliadash.units import HOURS_PER_YEAR, as_figure, is_mean_time

MOST_SUBSYSTEMS_TRIED = 8
_TRIFLING = 0.005  # of what failures cost: no price is worth asking for if an action could save less


@dataclass(frozen=True)
class Action:
    kind: Literal["unit", "rush", "crew", "restoration", "replacement"]
    gain: float  # in NPV; before the price, where that is not known
    price: Literal["given", "assumed", "unknown"]
    subsystem: Subsystem | None = None  # as it is now
    design: Design | None = None  # the plant with the action, where the table can hold it
    payback_years: float | None = None
    yearly_worth: float | None = None  # of a service that is paid for by the year
    age_hours: float | None = None  # of a preventive replacement

    @property
    def pays(self) -> bool:
        return self.price != "unknown" and self.gain > 0


@remembered
def rank_actions(
    design: Design, prices: Prices, costs: ActionCosts, *, progress: Progress | None = None
) -> tuple[Action, ...]:
    """Those that pay, then those that lack a price, then those that lose; each kind by its gain."""
    base = appraisal(design, prices)
    tried = [index for index in costliest(base, MOST_SUBSYSTEMS_TRIED) if outage_costs(base)[index] > 0]
    actions = [_faster_restoration(design, prices)] if design.policy == "renew" else []
    for done, index in enumerate(tried, start=1):
        for appraise_action in (_extra_unit, _faster_repair, _extra_crew, _replacement):
            with suppress(InputError):  # an action that cannot be appraised is not offered
                actions.append(appraise_action(design, prices, costs, index))
        if progress:
            progress(done / len(tried))
    trifle = _TRIFLING * float(outage_costs(base).sum() * base.finance.discounts.sum())
    telling = [action for action in actions if action and (action.price != "unknown" or action.gain > trifle)]
    return tuple(sorted(telling, key=lambda action: (not action.pays, action.price != "unknown", -action.gain)))


def _effect(design: Design, changed: Design | None, prices: Prices) -> tuple[float, np.ndarray] | None:
    """The gain and the change in each year's cash; None if no output to speak of is saved."""
    if changed is None:
        return None
    before, after = appraisal(design, prices), appraisal(changed, prices)
    if not before.loss - after.loss > 1e-4 * before.loss:
        return None
    return after.npv - before.npv, after.cash - before.cash


def _extra_unit(design: Design, prices: Prices, costs: ActionCosts, index: int) -> Action | None:
    subsystem, changed = plant_of(design).subsystems[index], upgraded(design, prices, costs, index, units=1)
    if (effect := _effect(design, changed, prices)) is None:
        return None
    gain, cash = effect
    if used_rows(design)[index].unit_price is not None:
        return Action("unit", gain, "given", subsystem, changed, payback_years=payback_years(cash))
    if gain <= 0:  # it loses even if free, so its price does not matter
        return Action("unit", gain, "given", subsystem)
    return Action("unit", gain, "unknown", subsystem, changed)


def _faster_repair(design: Design, prices: Prices, costs: ActionCosts, index: int) -> Action | None:
    changed = upgraded(design, prices, costs, index, halvings=1)
    if (effect := _effect(design, changed, prices)) is None:
        return None
    return Action("rush", effect[0], "assumed", plant_of(design).subsystems[index], changed)


def _extra_crew(design: Design, prices: Prices, costs: ActionCosts, index: int) -> Action | None:
    subsystem = plant_of(design).subsystems[index]
    if subsystem.crews >= subsystem.units:
        return None
    return _service("crew", design, with_row(design, index, crews=subsystem.crews + 1.0), prices, subsystem)


def _faster_restoration(design: Design, prices: Prices) -> Action | None:
    old, hours = design.restoration, plant_of(design).mean_restoration
    if not 1e-6 < hours < 1e9:
        return None
    if old.kind == "distribution":
        faster = old.changed("law", DistributionSpec.of(old.law.distribution.rescaled(0.5)))
    else:
        unit = old.unit if old.kind == "ordinary" and is_mean_time(old.unit) else "hours MTTR"
        faster = old.updated(kind="ordinary", unit=unit, figure=as_figure(2 / hours, unit))
    return _service("restoration", design, design.changed("restoration", faster), prices, None)


def _service(
    kind: Literal["crew", "restoration"], design: Design, changed: Design, prices: Prices, subsystem: Subsystem | None
) -> Action | None:
    """Something that is paid for by the year, at a price that only the user can know."""
    if (effect := _effect(design, changed, prices)) is None or effect[0] <= 0:
        return None
    yearly_worth = effect[0] / appraisal(design, prices).finance.discounts.sum()
    return Action(kind, effect[0], "unknown", subsystem, changed, yearly_worth=yearly_worth)


def _replacement(design: Design, prices: Prices, costs: ActionCosts, index: int) -> Action | None:
    subsystem = plant_of(design).subsystems[index]
    if subsystem.life is None:
        return None
    plan = replacement_plan(design, prices, costs, index)
    age = plan.result.best_age
    if age is None or age >= prices.years * HOURS_PER_YEAR or math.isclose(plan.gain, 0):
        return None
    return Action("replacement", plan.gain, "assumed", subsystem, age_hours=age)
