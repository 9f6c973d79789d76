"""What each action would save at one site, as present values at the best estimates."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from reliadash.economics.appraisal import appraisal, operation_of, repair_cost_of
from reliadash.economics.decisions.designs import upgraded
from reliadash.economics.decisions.spares import waiting_removed
from reliadash.economics.decisions.terms import ActionCosts, Stocking
from reliadash.economics.decisions.upkeep import (
    can_be_stocked,
    hours_within,
    replacement_plan,
    repowering_plan,
    shelf_of,
)
from reliadash.economics.prices import Prices
from reliadash.plant.design.build import plant_of, used_rows, with_row
from reliadash.plant.design.schema import Design
from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.units import HOURS_IN, HOURS_PER_YEAR, as_figure, is_mean_time

Kind = Literal["shelf", "response", "inspection", "replacement", "repowering", "sites", "unit", "crew", "restoration"]
INSPECTION_DAYS = (30.0, 61.0, 91.0, 122.0, 182.0, 365.0, 730.0)


@dataclass(frozen=True)
class Effect:
    """The action buys `quantity` of something, discounted, at `price` each: spares, call-outs, years of a crew."""

    kind: Kind
    subsystem: int | None
    saved_revenue: float
    saved_repairs: float
    quantity: float
    price: float | None
    size: float = 0.0  # spares, hours sooner, days between inspections, an age in hours, or years until repowering
    design: Design | None = None  # the plant with the action, where the table can hold it
    demand: float = 0.0  # on a shelf, in one lead time

    @property
    def gain(self) -> float:
        """Before the price, where that is not known."""
        return self.saved_revenue + self.saved_repairs - self.quantity * (self.price or 0)


@dataclass(frozen=True)
class Question:
    design: Design
    prices: Prices
    costs: ActionCosts
    stocking: Stocking

    @property
    def annuity(self) -> float:
        return float(appraisal(self.design, self.prices).finance.discounts.sum())

    def savings(self, changed: Design, index: int | None) -> tuple[float, float]:
        """In revenue and in repairs. Faults that come from outside are not shortened by any action."""
        before, after = appraisal(self.design, self.prices), appraisal(changed, self.prices)
        logged = None if index is None else used_rows(self.design)[index].logged
        discounts = before.finance.discounts * (1 - logged.external if logged else 1)
        return float((after.revenue - before.revenue) @ discounts), float(
            (before.running_cost - after.running_cost) @ discounts
        )

    def with_repair_hours(self, index: int, hours: float) -> Design | None:
        """None where the repair time has no bearing on the output."""
        plant, row = plant_of(self.design), used_rows(self.design)[index]
        if not row.repair_unit or (plant.policy == "renew" and not plant.subsystems[index].spares):
            return None
        return with_row(self.design, index, repair=as_figure(1 / hours, row.repair_unit))


def shelf_spares(question: Question, index: int) -> Effect | None:
    """With a spare at hand no repair outlasts a swap. Every stock is tried; with no price, only the first spare."""
    design, stocking = question.design, question.stocking
    row, part = used_rows(design)[index], plant_of(design).subsystems[index]
    if not can_be_stocked(row) or not part.repair_rate:
        return None
    with_spare = hours_within(part, stocking.swap_days * HOURS_IN["days"])
    shelf, waiting = shelf_of(design, question.prices, stocking, index), 1 / part.repair_rate - with_spare
    if (
        waiting < 0.05 * with_spare
        or not shelf.yearly_demand
        or not (changed := question.with_repair_hours(index, with_spare))
    ):
        return None
    # A part cannot take less time to come than repairs are seen to wait for it.
    lead_time = max(stocking.lead_time_days * HOURS_IN["days"], waiting / shelf.part_share)
    demand, (revenue, repairs) = shelf.yearly_demand * lead_time / HOURS_PER_YEAR, question.savings(changed, index)
    each = (1 + stocking.holding * question.annuity) / shelf.sites
    stocks = np.ones(1) if row.unit_price is None else np.arange(1.0, min(demand + 8 * math.sqrt(demand) + 8, 1e5))
    removed = waiting_removed(stocks, demand)
    best = int(((revenue + repairs) * removed - stocks * each * (row.unit_price or 0)).argmax())
    stock, share = float(stocks[best]), float(removed[best])
    return Effect("shelf", index, revenue * share, repairs * share, stock * each, row.unit_price, stock, demand=demand)


def faster_response(question: Question, index: int) -> Effect | None:
    """Each repair ends `sooner_hours` earlier, but takes at least half as long as it did."""
    design, prices, costs = question.design, question.prices, question.costs
    row, part = used_rows(design)[index], plant_of(design).subsystems[index]
    if not part.repair_rate:
        return None
    saved_h = min(hours_within(part, 2 * costs.sooner_hours), 1 / part.repair_rate) / 2
    if (changed := question.with_repair_hours(index, 1 / part.repair_rate - saved_h)) is None:
        return None
    own_share = 1 - row.logged.external if row.logged else 1.0
    callouts = own_share * float(
        operation_of(changed, prices).repairs[index] @ appraisal(design, prices).finance.discounts
    )
    sooner_h = min(costs.sooner_hours, 1 / part.repair_rate / 2)
    effect = Effect("response", index, *question.savings(changed, index), callouts, costs.callout, sooner_h)
    if costs.callout is None or own_share < 1:
        return effect
    return replace(
        effect, design=with_row(changed, index, repair_cost=min(repair_cost_of(row, prices) + costs.callout, 1e12))
    )


def better_inspections(question: Question, index: int) -> Effect | None:
    """Every usual interval is tried. With no price, the one nearest to half the present one."""
    present, price = used_rows(question.design)[index].inspect_days, question.costs.inspection
    if not present or question.design.policy == "renew":
        return None
    intervals = [days for days in INSPECTION_DAYS if abs(days / present - 1) > 0.05]
    if price is None:
        intervals = sorted((days for days in intervals if days < present), key=lambda days: abs(2 * days - present))[:1]
    effects = []
    for days in intervals:
        changed, added = (
            with_row(question.design, index, inspect_days=days),
            (365 / days - 365 / present) * question.annuity,
        )
        effects.append(Effect("inspection", index, *question.savings(changed, index), added, price, days, changed))
    return max(effects, key=lambda effect: effect.gain, default=None)


def replacement(question: Question, index: int) -> Effect | None:
    design, prices = question.design, question.prices
    part = plant_of(design).subsystems[index]
    if part.life is None:
        return None
    if part.repair_to == "as_before":
        repowering = repowering_plan(design, prices, index)
        year = repowering.best_year
        revenue, repairs, units = (
            float(each[year]) for each in (repowering.saved_revenue, repowering.saved_repairs, repowering.units_bought)
        )
        return Effect("repowering", index, revenue, repairs, units, repowering.unit_price, year)
    plan = replacement_plan(design, prices, question.costs, index)
    if plan.result.best_age is None or plan.replacements < 1e-6:
        return None
    saved = plan.saved_revenue, plan.saved_repairs
    return Effect("replacement", index, *saved, plan.replacements, plan.planned_cost, plan.result.best_age)


def extra_unit(question: Question, index: int) -> Effect | None:
    row = used_rows(question.design)[index]
    if not row.can_add or not (changed := upgraded(question.design, question.prices, question.costs, index, units=1)):
        return None
    return Effect("unit", index, *question.savings(changed, index), 1.0, row.unit_price, design=changed)


def extra_crew(question: Question, index: int) -> Effect | None:
    part = plant_of(question.design).subsystems[index]
    if part.crews >= part.units:
        return None
    changed = with_row(question.design, index, crews=part.crews + 1.0)
    return Effect("crew", index, *question.savings(changed, index), question.annuity, None, design=changed)


def faster_restoration(question: Question) -> Effect | None:
    design = question.design
    old, hours = design.restoration, plant_of(design).mean_restoration
    if design.policy != "renew" or not 1e-6 < hours < 1e9:
        return None
    if old.kind == "distribution":
        faster = old.changed("law", DistributionSpec.of(old.law.distribution.rescaled(0.5)))
    else:
        unit = old.unit if old.kind == "ordinary" and is_mean_time(old.unit) else "hours MTTR"
        faster = old.updated(kind="ordinary", unit=unit, figure=as_figure(2 / hours, unit))
    changed = design.changed("restoration", faster)
    return Effect("restoration", None, *question.savings(changed, None), question.annuity, None, design=changed)
