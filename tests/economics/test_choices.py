import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

from reliadash.economics.appraisal import appraisal
from reliadash.economics.decisions.redundancy import Option, efficient_front
from reliadash.economics.decisions.replacement import age_replacement, yearly_costs
from reliadash.economics.decisions.spares import stock_for, waiting_removed
from reliadash.economics.risk.outcomes import sample_outcomes
from reliadash.plant.design.build import with_row
from reliadash.plant.design.schema import Design
from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.plant.model import Plant, Subsystem
from tests.plant.brute_force import joint
from tests.views.one_inverter import INVERTER, PRICES


def law(family, **parameters):
    return DistributionSpec(family=family, parameters=parameters)


@pytest.mark.parametrize(("shape", "failed"), [(2.5, 5), (1.5, 100), (12, 1.5)])
def test_the_best_age_solves_the_weibull_condition(shape, failed):
    """At the best age, hazard x (integral of R) - F = Cp / (Cf - Cp), and the cost is (Cf - Cp) x hazard."""

    def condition(x):
        lived = special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, x**shape)
        return shape * x ** (shape - 1) * lived + math.expm1(-(x**shape)) - 1 / (failed - 1)

    best = optimize.brentq(condition, 1e-6, 5)
    found = age_replacement(law("weibull", shape=shape, scale=1000), 1, failed)
    assert found.best_age == pytest.approx(1000 * best, rel=1e-5)
    assert found.best_cost == pytest.approx((failed - 1) * shape * best ** (shape - 1) / 1000, rel=1e-8)
    assert found.run_to_failure_cost == pytest.approx(failed / 1000 / special.gamma(1 + 1 / shape))


@pytest.mark.parametrize(
    ("life", "planned"),
    [
        (law("exponential", scale=100), 0.01),
        (law("weibull", shape=0.6, scale=100), 0.01),
        (law("lomax", shape=0.8, scale=100), 0.01),
        (law("weibull", shape=4, scale=100), 1.0),
    ],
)
def test_run_to_failure_where_the_hazard_does_not_rise_or_planning_saves_nothing(life, planned):
    assert age_replacement(life, planned, 1).best_age is None


def test_yearly_costs_follow_the_renewal_function():
    """Two exponential stages of rate r give M(t) = r t / 2 - (1 - exp(-2 r t)) / 4."""
    rate, years = 1 / 3, np.arange(11)
    life = law("gamma", shape=2, scale=3 * 8760).distribution
    expected = np.diff(rate * years / 2 + np.expm1(-2 * rate * years) / 4)
    assert_allclose(yearly_costs(life, math.inf, 1, 7, 10), 7 * expected, rtol=1e-4)


def test_yearly_costs_with_planned_work_match_a_simulation():
    rng, age = np.random.default_rng(1), 2.3
    lives = 4 * rng.weibull(3, (100_000, 20))
    ends, costs = np.minimum(lives, age).cumsum(axis=1), np.where(lives < age, 6.0, 1.0)
    expected = np.histogram(ends, np.arange(11), weights=costs)[0] / len(lives)
    found = yearly_costs(law("weibull", shape=3, scale=4 * 8760).distribution, age * 8760, 1, 6, 10)
    assert_allclose(found, expected, atol=0.025)  # four standard errors


@pytest.mark.parametrize(("demand", "level"), [(0, 0.95), (0.04, 0.95), (2.5, 0.9), (40, 0.999)])
def test_the_stock_is_the_first_whose_poisson_sum_reaches_the_level(demand, level):
    sums = list(itertools.accumulate(math.exp(-demand) * demand**k / math.factorial(k) for k in range(100)))
    found = stock_for(demand, level)
    assert found.stock == next(stock for stock, total in enumerate(sums) if total >= level)
    assert found.service == pytest.approx(sums[found.stock])


def test_doubt_about_the_rate_calls_for_more_stock():
    rng = np.random.default_rng(1)
    demands = rng.poisson(10 * rng.gamma(4.5, size=400_000) / 4)
    found = stock_for(10 * 4.5 / 4, 0.95, rate_variance=1 / 4.5)
    assert found.stock == np.quantile(demands, 0.95, method="inverted_cdf") > found.stock_if_exact


@pytest.mark.parametrize("policy", ["independent", "renew"])
def test_the_front_is_that_of_an_exhaustive_search(policy):
    parts = (
        Subsystem(units=2, needed=2, failure_rate=0.02, repair_rate=0.5, partial=True),
        Subsystem(failure_rate=0.03, repair_rate=0.2, standby="cold"),
        Subsystem(units=2, failure_rate=0.1, repair_rate=0.3),
    )
    options = [
        [
            Option(
                part.scaled(repairs=speed).model_copy(update={"units": part.units + extra}),
                price * extra + (speed - 1) * price**0.5,
            )
            for extra in range(3)
            for speed in (1, 2)
        ]
        for part, price in zip(parts, (7, 11, 5), strict=True)
    ]
    plant, designs = Plant(policy=policy, subsystems=parts, restore_rate=0.4), []
    for picks in itertools.product(*options):
        chain = joint(plant.model_copy(update={"subsystems": tuple(pick.subsystem for pick in picks)}))
        designs.append((sum(pick.cost for pick in picks), chain.steady() @ (1 - chain.output)))
    unbeaten = [
        (c, loss) for c, loss in designs if not any(d < c and other < loss * (1 + 1e-9) for d, other in designs)
    ]
    front = efficient_front(plant, options)
    assert_allclose(np.column_stack([front.costs, front.losses]), sorted(unbeaten), rtol=1e-7)
    assert_allclose([sum(options[i][pick].cost for i, pick in enumerate(row)) for row in front.choices], front.costs)


@pytest.mark.parametrize("repair_hours", [200, 20_000])  # one settles within weeks, and one over years
def test_one_doubtful_rate_gives_the_results_at_its_own_quantiles(repair_hours):
    """The loss rises with the rate, and Jeffreys' posterior for 6 failures is chi-square with 13 degrees of freedom."""
    design = Design(rows=(INVERTER.updated(failure=25_000, repair=repair_hours, failures_seen=6),))
    outcomes = sample_outcomes(design, PRICES, 1)
    factors = stats.chi2.ppf([0.1, 0.5, 0.9], 13) / 12
    exact = [appraisal(with_row(design, 0, failure=25_000 / factor), PRICES) for factor in factors]
    assert_allclose(
        np.quantile(outcomes.losses, [0.1, 0.5, 0.9], method="hazen"), [each.loss for each in exact], rtol=1e-3
    )
    assert_allclose(outcomes.swings[0], [exact[0].npv, exact[2].npv], rtol=1e-5)


def test_a_stock_removes_the_wait_that_a_simulated_shelf_does():
    """A repair waits until the part that was ordered `stock` failures earlier has come."""
    failures = np.random.default_rng(1).exponential(1 / 2.5, 400_000).cumsum()
    for stock in (1, 3, 5):
        wait = np.maximum(failures[:-stock] + 1 - failures[stock:], 0).mean()
        assert waiting_removed(stock, 2.5) == pytest.approx(1 - wait, abs=0.003)


def test_yearly_costs_from_a_present_age_match_a_simulation():
    rng, age, present = np.random.default_rng(1), 2.3, 1.5
    hazards = rng.exponential(size=(100_000, 20))
    hazards[:, 0] += (present / 4) ** 3
    lives = 4 * hazards ** (1 / 3)
    ends, costs = np.minimum(lives, age).cumsum(axis=1) - present, np.where(lives < age, 6.0, 1.0)
    expected = np.histogram(ends, np.arange(8), weights=costs)[0] / len(lives)
    life = law("weibull", shape=3, scale=4 * 8760).distribution
    assert_allclose(yearly_costs(life, age * 8760, 1, 6, 7, present * 8760), expected, atol=0.025)
