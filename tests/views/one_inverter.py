"""A plant small enough for closed forms: one inverter that fails once a year and is down for 1 % of the time."""

import numpy as np

from reliadash.economics.prices import Prices
from reliadash.plant.design.schema import Design, Row
from reliadash.study.document import Study

INVERTER = Row(
    name="Inverters",
    units=1,
    needed=1,
    failure=8672.4,
    failure_unit="hours MTBF",
    repair=87.6,
    repair_unit="hours MTTR",
    standby="cold",
    repair_cost=400,
    unit_price=3000,
    can_add=True,
)
PRICES = Prices(
    capacity=200,
    specific_yield=1500,
    tariff=0.2,
    degradation=0.01,
    fixed_cost=30,
    capital=1000,
    discount_rate=0.05,
    years=20,
    typed=("capacity", "specific_yield", "tariff"),
)
POSSIBLE_KWH = 200 * 1500 * 0.99 ** np.arange(20)
DISCOUNTS = 1.05 ** -np.arange(1.0, 21)


def study_of(*rows, **fields):
    return (
        Study()
        .changed("plant.design", Design(rows=rows or (INVERTER.updated(**fields),)))
        .changed("money.prices", PRICES)
    )


def yearly_cash(down=0.01, repairs=1.0, repair_cost=400):
    return 0.2 * POSSIBLE_KWH * (1 - down) - 200 * 30 - repair_cost * repairs


def npv(capital=203_000, **operation):
    return yearly_cash(**operation) @ DISCOUNTS - capital
