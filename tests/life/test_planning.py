"""The survivors' forecast and the demonstration plan, against closed forms."""

import math

import numpy as np
import pytest
from scipy import stats

import reliadash as rd
from reliadash.life.averaging.ensemble import Ensemble
from reliadash.life.averaging.evidence import summarize
from reliadash.life.planning import survivors
from reliadash.life.planning.demonstration import demonstration_plan
from reliadash.life.result import Fit

KNOWN = Ensemble.of_fit(Fit("weibull", "mle", "ok", distribution=rd.distribution("weibull", shape=2, scale=100)))
TRUTH = stats.weibull_min(2, scale=100)


def forecast(ensemble, data, *arguments, **options):
    return survivors.forecast([survivors.Cohort(ensemble, data, data.last)], *arguments, **options)


def test_a_known_distribution_gives_the_sum_of_binomials():
    ages, units = np.array([0, 20, 60.0]), np.array([100, 300, 50])
    data = rd.LifeData.from_times([*ages, 70], [0, 0, 0, 1], [*units, 9])
    result = forecast(KNOWN, data, horizon=30, periods=3, cost=250)
    chances = 1 - TRUTH.sf(ages + 30) / TRUTH.sf(ages)
    masses = [1.0]
    for count, chance in zip(units, chances, strict=True):
        masses = np.convolve(masses, stats.binom.pmf(np.arange(count + 1), count, chance))
    assert result.survivors == 450
    assert result.expected == pytest.approx(units @ chances)
    assert [result.lower, result.upper] == np.searchsorted(np.cumsum(masses), [0.025, 0.975]).tolist()
    second = units @ ((TRUTH.sf(ages + 10) - TRUTH.sf(ages + 20)) / TRUTH.sf(ages))
    assert result.table.loc[1, ["until", "expected", "cost"]].tolist() == pytest.approx([20, second, 250 * second])
    assert (result.cost.lower, result.cost.upper) == (250 * result.lower, 250 * result.upper)
    assert result.beyond == pytest.approx(50 * (TRUTH.sf(70) - TRUTH.sf(90)) / TRUTH.sf(60) / result.expected)


def test_failures_after_an_age_limit_do_not_count():
    data = rd.LifeData.from_times([20, 60, 5], [0, 0, 1], [300, 50, 1])
    result = forecast(KNOWN, data, horizon=100, age_limit=36)
    assert (result.survivors, result.expected) == (300, pytest.approx(300 * (1 - TRUTH.sf(36) / TRUTH.sf(20))))


def test_many_distinct_ages_give_the_same_sum():
    ages = np.random.default_rng(0).uniform(0, 150, 5000)
    result = forecast(KNOWN, rd.LifeData.from_times(ages, np.zeros(5000)), horizon=12)
    assert result.expected == pytest.approx((1 - TRUTH.sf(ages + 12) / TRUTH.sf(ages)).sum(), rel=1e-4)


def test_a_horizon_far_beyond_the_data_leaves_the_upper_end_open():
    result = forecast(KNOWN, rd.LifeData.from_times([10, 5], [0, 1], [500, 1]), horizon=40, periods=4)
    assert [each.upper == 500 for each in result.cumulative] == [False, False, True, True]


def test_each_survivor_is_forecast_at_its_own_condition():
    """The hot units have nearly all failed, so the pooled lives would promise the cool survivors a falling hazard."""
    scales = np.repeat([100.0, 1000.0], 2000)
    lives = scales * np.tile(stats.weibull_min(2).ppf((np.arange(2000) + 0.5) / 2000), 2)
    data = rd.LifeData.from_times(np.minimum(lives, 300), lives < 300, covariates={"site": scales.astype(str)})
    expected = np.count_nonzero((lives > 300) & (lives < 500))
    assert summarize(data).forecast(200).expected == pytest.approx(expected, rel=0.02)


def test_the_interval_holds_what_then_happens():
    """A backtest on lognormal lives. 38 of 40 are expected."""
    rng, held = np.random.default_rng(0), []
    for _ in range(40):
        ages, lives = rng.uniform(0, 500, 400), rng.lognormal(math.log(1000), 0.8, 400)
        result = summarize(rd.LifeData.from_times(np.minimum(ages, lives), lives <= ages)).forecast(250)
        held.append(result.lower <= np.count_nonzero((lives > ages) & (lives <= ages + 250)) <= result.upper)
    assert sum(held) >= 35


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"horizon": 0}, "horizon"),
        ({"horizon": 5, "periods": 0}, "periods"),
        ({"horizon": 5, "cost": -1}, "cost"),
        ({"horizon": 5, "age_limit": 10}, "age limit"),
    ],
)
def test_a_forecast_names_a_bad_input(options, words):
    with pytest.raises(rd.InputError, match=words):
        forecast(KNOWN, rd.LifeData.from_times([20, 5], [0, 1]), **options)


def test_a_forecast_needs_survivors():
    with pytest.raises(rd.InputError, match="no survivors"):
        forecast(KNOWN, rd.LifeData.from_times([20, 5]), 10)


@pytest.mark.parametrize(
    ("reliability", "confidence", "failures", "units"),
    [(0.9, 0.9, 0, 22), (0.95, 0.95, 0, 59), (0.99, 0.95, 0, 299), (0.9, 0.9, 1, 38), (0.95, 0.95, 2, 124)],
)
def test_the_well_known_success_run_sizes(reliability, confidence, failures, units):
    assert demonstration_plan(reliability, 1000, confidence, 2.0, failures).units == units


def test_a_longer_test_needs_fewer_units_by_the_closed_form():
    assert demonstration_plan(0.9, 1000, 0.9, 2.0, test_time=2000).units == math.ceil(math.log(0.1) / math.log(0.9) / 4)
    plan = demonstration_plan(0.9, 1000, 0.9, 2.0, units=10)
    assert plan.test_time == pytest.approx(1000 * math.sqrt(math.log(0.1) / (10 * math.log(0.9))))


def test_a_plan_passes_marginal_units_as_seldom_as_it_claims():
    plan = demonstration_plan(0.95, 500, 0.8, 1.7, failures=2, units=25)

    def passing(reliability):
        scale = 500 / (-math.log(reliability)) ** (1 / 1.7)
        return stats.binom.cdf(2, 25, stats.weibull_min.cdf(plan.test_time, 1.7, scale=scale))

    assert passing(0.95) == pytest.approx(0.2)
    assert plan.chance_of_passing(0.99) == pytest.approx(passing(0.99))
    assert passing(plan.reliability_to_pass(0.9)) == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"reliability": 1}, "reliability"),
        ({"shape": 0}, "shape"),
        ({"units": 2, "failures": 2}, "above the 2 failures"),
        ({"units": 5, "test_time": 9}, "either"),
        ({"test_time": 1e-6, "shape": 5}, "more than 1,000,000,000 units"),
    ],
)
def test_a_plan_names_a_bad_input(options, words):
    with pytest.raises(rd.InputError, match=words):
        demonstration_plan(**{"reliability": 0.9, "life": 100} | options)
