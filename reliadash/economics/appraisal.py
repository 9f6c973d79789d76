"""A plant's table and its prices, carried through to its cash flow."""

from collections.abc import Sequence

import numpy as np

from reliadash.cache import remembered
from reliadash.economics.cashflow import Appraisal, Finance, appraise
from reliadash.economics.operation import operation
from reliadash.economics.prices import Prices
from reliadash.plant.design.build import plant_of, used_rows
from reliadash.plant.design.schema import Design


def finance_of(design: Design, prices: Prices) -> Finance:
    rows, parts = used_rows(design), plant_of(design).subsystems
    units_price = sum(part.units * (row.unit_price or 0) for row, part in zip(rows, parts, strict=True))
    return finance_at(prices, [row.repair_cost for row in rows], units_price)


@remembered
def appraisal(design: Design, prices: Prices) -> Appraisal:
    return appraise(operation(plant_of(design), prices.years), finance_of(design, prices))


def outage_costs(found: Appraisal) -> np.ndarray:
    """Each subsystem's lost revenue and repair bill in an average year."""
    return (found.lost_revenue + found.repair_bills).mean(axis=1)


def costliest(found: Appraisal, most: int) -> list[int]:
    return np.argsort(-outage_costs(found), kind="stable")[:most].tolist()


def finance_at(prices: Prices, repair_costs: Sequence[float | None], units_price: float = 0.0) -> Finance:
    """A subsystem with no cost of its own has that of `prices`. `units_price` adds to the capital."""
    return Finance(
        first_year_energy=prices.capacity * prices.specific_yield,
        degradation=prices.degradation,
        tariff=prices.tariff,
        fixed_cost=prices.capacity * prices.fixed_cost,
        capital=prices.capacity * prices.capital + units_price,
        discount_rate=prices.discount_rate,
        years=prices.years,
        repair_costs=tuple(prices.repair_cost if cost is None else cost for cost in repair_costs),
    )
