"""Expected values are worked by hand, as each test shows."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from reliadash.economics.cashflow import Finance, appraise, internal_rate, payback_years
from reliadash.economics.expected_profit import expected_profit
from reliadash.economics.operation import YearlyOperation, operation
from reliadash.plant.markov.availability import solve_transient
from reliadash.plant.model import Plant, Subsystem
from reliadash.plant.published import published_plant
from tests.references import reference


def test_two_years_worked_by_hand():
    """1,000 then 900 kWh are possible and a tenth is lost; at 2 a kWh, less 100 fixed and 110 of repairs."""
    finance = Finance(
        1000,
        degradation=0.1,
        tariff=2,
        fixed_cost=100,
        capital=2000,
        discount_rate=0.25,
        years=2,
        repair_costs=(50, 10),
    )
    found = appraise(YearlyOperation(np.array([[0.08] * 2, [0.02] * 2]), np.array([[2.0] * 2, [1.0] * 2])), finance)
    assert_allclose(found.energy, [900, 810])
    assert_allclose(found.lost_revenue, [[160, 144], [40, 36]])
    assert_allclose(found.cash, [-2000, 1590, 1410])
    assert found.npv == pytest.approx(-2000 + 1590 * 0.8 + 1410 * 0.64)
    assert found.lcoe == pytest.approx((2000 + 210 * 1.44) / (900 * 0.8 + 810 * 0.64))
    assert payback_years(found.cash) == pytest.approx(1 + 410 / 1410)
    assert internal_rate(found.cash) == pytest.approx((1590 + math.sqrt(1590**2 + 4 * 2000 * 1410)) / 4000 - 1)


@pytest.mark.parametrize(
    ("cash", "rate", "payback"),
    [
        ([-100, 50], -0.5, None),
        ([-100, -5, -5], None, None),
        ([0, 10, 10], None, 0),
        ([-100, 230, -132], 0.2, None),  # its NPV is zero at 10 % too, and it ends in debt
    ],
)
def test_rates_and_paybacks_that_may_not_exist(cash, rate, payback):
    assert internal_rate(np.array(cash, dtype=float)) == pytest.approx(rate)
    assert payback_years(np.array(cash, dtype=float)) == payback


def test_a_single_unit_loses_a_little_less_in_its_first_year():
    """U(t) = U (1 - exp(-s t)), with U = a / s and s = a + b; repairs finish at the rate b U(t)."""
    fails, mends = 1e-4, 2e-3
    either, steady = fails + mends, fails / (fails + mends)
    first = steady * (1 - -math.expm1(-either * 8760) / (either * 8760))
    found = operation(Plant(subsystems=(Subsystem(failure_rate=fails, repair_rate=mends),)), 3)
    assert_allclose(found.losses[0], [first, steady, steady], rtol=1e-8)
    assert_allclose(found.repairs[0], np.array([first, steady, steady]) * mends * 8760, rtol=1e-8)


def test_losing_one_of_ten_inverters_costs_a_tenth():
    part = Subsystem(units=10, needed=10, crews=10, partial=True, failure_rate=1e-3, repair_rate=0.099)
    assert operation(Plant(subsystems=(part,)), 2).losses[0, 1] == pytest.approx(0.01)


def test_the_papers_profit_follows_the_reference_up_time():
    uptime = reference("systems")["published"]["expected"]["uptime"][2]
    times = np.array([0.0, 100.0])
    found = expected_profit(times, solve_transient(published_plant(), times).uptime, 1.0, np.array([0.1, 0.6]))
    assert_allclose(found.profits, [[0, uptime - 10], [0, uptime - 60]], rtol=1e-10)
    assert found.break_even == pytest.approx(uptime / 100, rel=1e-10)
