"""Ordinary data on which a fitter is tempted to give a wrong number."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import reliadash as rd
from reliadash.life.ranking import akaike_weights, gain_per_point
from tests.tables import published


def test_99_percent_suspensions_match_scipy():
    lives = 1000 * np.random.default_rng(0).weibull(2, 5000)
    times, failed = np.minimum(lives, 100), lives < 100
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(times, ~failed), 2, floc=0, scale=900)
    fits = rd.rank(rd.LifeData.from_times(times, failed))
    assert_allclose(next(fit for fit in fits if fit.family == "weibull").life.values, [shape, scale], rtol=1e-4)
    assert all(fit.status != "failed" for fit in fits)


def test_thousands_of_ties_match_scipy_and_no_spike_wins():
    times, counts = np.array([1.0, 2, 3, 4, 5]), np.array([900, 4000, 5200, 2500, 400])
    fits = rd.rank(rd.LifeData.from_times(times, counts=counts))
    by_name = {fit.family: fit for fit in fits}
    shape, _, scale = stats.weibull_min.fit(np.repeat(times, counts), floc=0)
    assert_allclose(by_name["weibull"].life.values, [shape, scale], rtol=1e-4)
    assert not fits[0].spike
    assert fits[0].family not in ("weibull_mixture", "weibull_competing")
    mixture = by_name["weibull_mixture"]  # an interior maximum, or else flagged
    assert mixture.spike or max(mixture.parameters["shape1"], mixture.parameters["shape2"]) < 10


@pytest.mark.parametrize(
    "data",
    [
        rd.LifeData.from_times([1, 2, 3, 9], [False, False, False, True]),
        rd.LifeData.from_times([7, 7, 7, 7, 7]),
        rd.LifeData.from_times([7]),
        rd.LifeData.from_intervals([1, 2, 3], [5, 6, 7]),
    ],
    ids=["the failure comes last", "all equal", "one row", "intervals that overlap"],
)
def test_no_finite_maximum_is_said_and_the_exponential_still_fits(data):
    first, *others = rd.rank(data)
    assert (first.family, first.status) == ("exponential", "ok")
    assert all(fit.status == "failed" and "no finite maximum" in fit.message and not fit.parameters for fit in others)
    if not data.has_intervals:  # the closed form
        assert first.parameters["scale"] == pytest.approx(data.lower.sum() / data.failures, rel=1e-6)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (rd.LifeData.from_intervals([0, 0, 0], [1, 2, 3]), "already failed"),
        (rd.LifeData.from_times([1, 2], [0, 0]), "no failures"),
    ],
)
def test_data_that_allow_no_fit_say_why(data, words):
    assert all(fit.status == "failed" and words in fit.message for fit in rd.rank(data))


def test_a_failure_at_time_zero_is_left_censored_and_says_so():
    data = rd.LifeData.from_times([0, 0, 2, 3, 5, 9], [1, 0, 1, 1, 1, 1])
    assert (data.units, data.failures) == (6, 5)
    assert "1 failure at time 0" in data.notes[0]
    assert "1 suspension at time 0" in data.notes[1]
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData([2, 3, 5, 9], left=[2]), floc=0)
    assert_allclose(rd.fit(data, "weibull").life.values, [shape, scale], rtol=1e-4)


def test_a_location_that_runs_to_the_first_failure_is_flagged_and_cannot_win():
    times = 100 + 50 * np.random.default_rng(3).weibull(0.6, 40)
    fits = rd.rank(rd.LifeData.from_times(times))
    shifted = next(fit for fit in fits if fit.family == "weibull_3p")
    assert (shifted.status, shifted.spike, shifted.standard_errors["location"]) == ("boundary", True, None)
    assert shifted.parameters["location"] < times.min()
    assert shifted.aicc < fits[0].aicc
    assert akaike_weights(fits)[fits.index(shifted)] is None


@pytest.mark.parametrize(
    "truth",
    [
        rd.distribution("weibull_3p", shape=2.5, scale=50, location=100),
        rd.distribution("weibull_mixture", fraction=0.3, shape1=3, scale1=10, shape2=5, scale2=60),
        rd.distribution("weibull_competing", shape1=0.5, scale1=300, shape2=6, scale2=70),
        rd.distribution("weibull_defective", fraction=0.2, shape=2, scale=20),
        rd.distribution("gompertz", shape=0.05, scale=20),
    ],
    ids=lambda truth: truth.name,
)
def test_known_parameters_are_recovered_within_their_errors(truth):
    lives = truth.rvs(3000, 5)
    fit = rd.fit(rd.LifeData.from_times(np.minimum(lives, 200), lives < 200), truth.name)
    assert fit.status == "ok"
    assert (np.abs(np.subtract(fit.life.values, truth.values)) < 3.5 * np.sqrt(np.diag(fit.covariance))).all()


def test_lives_that_hardly_vary_match_the_closed_form():
    times = 1e6 + np.random.default_rng(0).normal(size=50)
    fits = {fit.family: fit for fit in rd.rank(rd.LifeData.from_times(times))}
    assert_allclose(fits["normal"].life.values, [times.mean(), times.std()], rtol=1e-4)
    assert fits["lognormal"].parameters["sigma"] == pytest.approx(np.log(times).std(), rel=1e-4)


@settings(max_examples=25)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([0, 1e-9, 0.5, 1, 1, 2, 3, 1e3, 1e12]),
            st.sampled_from([0, 0, 1, np.inf]),
            st.integers(1, 10**6),
        ),
        min_size=1,
        max_size=6,
    )
)
def test_any_small_table_ranks_without_a_crash(rows):
    lower, widths, counts = np.array(rows, dtype=float).T
    for fit in rd.rank(rd.LifeData.from_intervals([*lower, 1], [*(lower + widths), np.inf], [*counts, 1])):
        assert bool(fit.message) == (fit.status != "ok")
        assert fit.status == "failed" or np.isfinite([fit.log_likelihood, *fit.parameters.values()]).all()


def test_the_ranking_on_the_papers_data():
    fibres = published("carbon_fibres")
    fits = rd.rank(fibres, ["weibull", "weibull_epsilon", "cauchy_weibull_logistic"])
    assert_allclose([fit.aic for fit in fits], [176.1, 177.9, 180.0], atol=0.05)
    assert gain_per_point(fits[1], fits[2]) == pytest.approx(0.0162, abs=5e-5)  # printed by Gongsin and Saporu
    assert sum(akaike_weights(fits)) == pytest.approx(1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"times": []}, "at least one"),
        ({"times": [1, -2]}, "Row 2: the time must not be negative"),
        ({"times": [1, np.nan]}, "Row 2: the time must be a finite number"),
        ({"times": [1, "x"]}, "must be a number"),
        ({"times": [0, 0]}, "Every time is 0"),
        ({"times": [1, 2], "failed": [True]}, "2 rows, but 1 values"),
        ({"times": [1, 2], "failed": [1, 2]}, "Row 2: failed must be true or false"),
        ({"times": [1, 2], "counts": [1, 0.5]}, "Row 2: a count must be a whole number"),
        ({"times": [1, 2], "entry": [0, 3]}, "Row 2: the entry age"),
    ],
)
def test_bad_life_data_names_the_row(arguments, message):
    with pytest.raises(rd.InputError, match=message):
        rd.LifeData.from_times(**arguments)


def test_type_one_and_type_two_entry():
    nebulizers = published("nebulizers")
    for stopped_at, stop in ((None, nebulizers.last), (40.0, 40.0)):
        data = nebulizers.on_test(100, stopped_at)
        assert (data.units, data.failures) == (100, 30)
        closed_form = (nebulizers.lower.sum() + 70 * stop) / 30
        assert rd.fit(data, "exponential").parameters["scale"] == pytest.approx(closed_form, rel=1e-6)
    with pytest.raises(rd.InputError, match="below the 30 units"):
        nebulizers.on_test(20)
    with pytest.raises(rd.InputError, match="cannot have stopped"):
        nebulizers.on_test(100, 5.0)


def test_time_differences_become_hours_and_dates_are_refused():
    days = pd.Series(pd.to_timedelta([1, 2.5], unit="D"))
    assert rd.LifeData.from_times(days).lower.tolist() == rd.LifeData.from_times(list(days)).lower.tolist() == [24, 60]
    with pytest.raises(rd.InputError, match="not a date"):
        rd.LifeData.from_times(pd.Timestamp("2020-01-01") + days)


def test_one_family_may_be_named_without_a_list():
    assert [fit.family for fit in rd.rank([3, 5, 9], "weibull")] == ["weibull"]
