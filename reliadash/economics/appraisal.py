"""A plant's table and its prices, carried through to its cash flow."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reliadash.cache import remembered
from reliadash.economics.cashflow import Appraisal, Finance, appraise
from reliadash.economics.operation import YearlyOperation, operation
from reliadash.economics.prices import Prices
from reliadash.plant.design.build import output_plant_of, plant_of, used_rows
from reliadash.plant.design.schema import Design, Row
from reliadash.units import HOURS_PER_YEAR

_FEWEST_ASSUMED_YEARS = 5


def years_left(design: Design, prices: Prices) -> int:
    """An assumed life never leaves under five years. A plant that has outlived a typed one is valued for one more."""
    left = round(prices.under(design.facts).years - design.present_age)
    return max(left, min(_FEWEST_ASSUMED_YEARS, prices.years) if prices.is_assumed("years") else 1)


def operation_of(design: Design, prices: Prices) -> YearlyOperation:
    return operation(output_plant_of(design), years_left(design, prices), design.is_operating)


def repair_cost_of(row: Row, prices: Prices) -> float:
    """The row's own; or else the one that was typed for all such rows; or else a typical one."""
    if row.repair_cost is not None:
        return row.repair_cost
    typical = row.logged.typical_cost if row.logged and prices.is_assumed("repair_cost") else None
    return prices.repair_cost if typical is None else typical


def finance_of(design: Design, prices: Prices) -> Finance:
    rows, parts = used_rows(design), plant_of(design).subsystems
    units_price = sum(part.units * (row.unit_price or 0) for row, part in zip(rows, parts, strict=True))
    finance = finance_at(
        prices.under(design.facts), [repair_cost_of(row, prices) for row in rows], design.facts.is_solar
    )
    return replace(
        finance,
        first_year_energy=finance.first_year_energy * (1 - design.facts.planned_loss),
        capital=finance.capital + units_price,
        years=years_left(design, prices),
        warranty_years=tuple(max((row.warranty_years or 0) - design.present_age, 0) for row in rows),
    )


@remembered
def appraisal(design: Design, prices: Prices) -> Appraisal:
    return appraise(operation_of(design, prices), finance_of(design, prices))


def outage_costs(flows: Appraisal) -> np.ndarray:
    """Each subsystem's lost revenue and repair bill in an average year."""
    return (flows.lost_revenue + flows.repair_bills).mean(axis=1)


def costliest(flows: Appraisal, most: int) -> list[int]:
    return np.argsort(-outage_costs(flows), kind="stable")[:most].tolist()


def finance_at(prices: Prices, repair_costs: Sequence[float], is_solar: bool = True) -> Finance:
    """Equipment that is not solar "produces" its hours in service, each worth the cost of an hour down."""
    return Finance(
        first_year_energy=prices.capacity * prices.specific_yield if is_solar else HOURS_PER_YEAR,
        degradation=prices.degradation if is_solar else 0.0,
        tariff=prices.tariff if is_solar else prices.hour_down,
        fixed_cost=prices.capacity * prices.fixed_cost if is_solar else 0.0,
        capital=prices.capacity * prices.capital if is_solar else 0.0,
        discount_rate=prices.discount_rate,
        years=prices.years,
        repair_costs=tuple(repair_costs),
        warranty_share=prices.warranty_share,
    )
