"""Preventive replacement and the stock of spares, for the subsystems of a plant's table."""

import math
from dataclasses import dataclass

import pandas as pd

from reliadash.cache import remembered
from reliadash.economics.appraisal import appraisal
from reliadash.economics.decisions.replacement import Replacement, age_replacement, yearly_costs
from reliadash.economics.decisions.spares import SparesStock, stock_for
from reliadash.economics.decisions.terms import ActionCosts, Stocking
from reliadash.economics.operation import operation
from reliadash.economics.prices import Prices
from reliadash.economics.risk import failures_behind
from reliadash.errors import InputError
from reliadash.plant.design.build import plant_of, used_rows
from reliadash.plant.design.schema import Design
from reliadash.plant.distribution_spec import exponential
from reliadash.units import HOURS_PER_YEAR

_MOST_DEMAND = 1e9


@dataclass(frozen=True, eq=False)
class ReplacementPlan:
    name: str
    units: float  # that wear, counting a warm spare as its fraction
    is_constant: bool
    planned_cost: float
    failure_cost: float
    result: Replacement
    gain: float  # in NPV, for units that start new

    def yearly(self, hourly: float) -> float:
        """A cost per hour and unit, as one per year for the subsystem."""
        return hourly * HOURS_PER_YEAR * self.units


@remembered
def replacement_plan(design: Design, prices: Prices, terms: ActionCosts, index: int) -> ReplacementPlan:
    """A failure costs its repair and the revenue that it loses. Planned work is taken to lose none."""
    plant, found = plant_of(design), appraisal(design, prices)
    part, repair_cost = plant.subsystems[index], found.finance.repair_costs[index]
    if not part.failure_rate:
        raise InputError(f"{part.name} has a failure rate of zero, so there is nothing to prevent.")
    repairs = operation(plant, prices.years).repairs[index].sum()
    if not repairs > 0:
        raise InputError(f"{part.name} is never repaired, so there is no cost of a failure to weigh against.")
    planned, failed = terms.planned_share * repair_cost, repair_cost + float(found.lost_revenue[index].sum() / repairs)
    if planned == 0:
        raise InputError(f"Give the cost of a repair for {part.name}: if work is free, any age is too late.")
    law, units = part.life or exponential(part.failure_rate), part.needed + part.spare_fraction * part.spares
    result, gain = age_replacement(law, planned, failed), 0.0
    if result.best_age:
        without, within = (
            yearly_costs(law.distribution, age, planned, failed, prices.years) for age in (math.inf, result.best_age)
        )
        gain = units * float((without - within) @ found.finance.discounts)
    return ReplacementPlan(part.name, units, part.life is None, planned, failed, result, gain)


def replacement_curve(plan: ReplacementPlan) -> pd.DataFrame:
    """The part of the cost curve that is worth seeing."""
    result = plan.result
    ceiling = 2.5 * max(result.run_to_failure_cost, result.costs.min())
    frame = pd.DataFrame({"Age (years)": result.ages / HOURS_PER_YEAR, "Cost a year": result.costs * plan.yearly(1.0)})
    worthwhile = frame[result.costs <= ceiling]
    return worthwhile[
        worthwhile["Age (years)"]
        <= max(40 * worthwhile["Age (years)"].iloc[0], 2 * (result.best_age or 0) / HOURS_PER_YEAR)
    ]


@remembered
def stocks(design: Design, years: int, stocking: Stocking) -> tuple[SparesStock, ...]:
    """Every repair is taken to use one spare, at the rate of the plant's busiest year."""
    plant = plant_of(design)
    demands = operation(plant, years).repairs.max(axis=1) * stocking.lead_time_days * 24 / HOURS_PER_YEAR
    if demands.max() > _MOST_DEMAND:
        raise InputError("These rates would use over a billion spares in one lead time. Check their units.")
    return tuple(
        stock_for(demand, stocking.service_level, failures_behind(row, part))
        for demand, row, part in zip(demands.tolist(), used_rows(design), plant.subsystems, strict=True)
    )
