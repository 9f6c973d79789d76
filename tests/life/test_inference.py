"""Bounds, goodness of fit, and estimates without a model."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import reliadash as rd
from reliadash.life.empirical import empirical
from reliadash.life.goodness import _anderson_darling_tail, bootstrap_p_values, goodness
from reliadash.life.groups import compare_groups
from reliadash.life.uncertainty.bounds import KINDS, bounds
from reliadash.life.uncertainty.resampling import redrawn
from tests.references import reference
from tests.tables import published, read

FIBRES, FANS = published("carbon_fibres"), published("generator_fans")
PROFILED = reference("inference")["weibull_likelihood_ratio"]


@pytest.mark.parametrize("name", PROFILED)
def test_the_default_bounds_with_few_failures_match_the_direct_profile_likelihood(name, request):
    data = read(name, request)
    found = bounds(rd.fit(data, "weibull"), data)
    assert_allclose(found.parameters()["shape"], PROFILED[name]["shape_95"], rtol=1e-3)
    assert_allclose(np.ravel(found.life(0.1)), PROFILED[name]["b10_95"], rtol=1e-3)


def test_likelihood_ratio_bounds_on_three_parameters_match_a_profile_in_scipy():
    data = rd.LifeData.from_times(stats.exponweib(2, 1.2).rvs(150, random_state=1))
    fit = rd.fit(data, "exponentiated_weibull")
    for shape in bounds(fit, data, kind="likelihood").parameters()["shape"]:
        profile = optimize.minimize(
            lambda logs, c=shape: -stats.exponweib.logpdf(data.lower, np.exp(logs[0]), c, scale=np.exp(logs[1])).sum(),
            [0.5, 0.0],
            method="Nelder-Mead",
        )
        assert np.sqrt(2 * (fit.log_likelihood + profile.fun)) == pytest.approx(1.96, rel=0.01)


def test_wald_bounds_match_the_lognormals_closed_form():
    logs, z = np.log(FIBRES.lower), np.array([-1, 1]) * stats.norm.ppf(0.95)
    found = bounds(rd.fit(FIBRES, "lognormal"), FIBRES, 0.9, "wald")
    assert_allclose(np.ravel(found.life(0.5)), np.exp(logs.mean() + z * logs.std() / 66**0.5), rtol=1e-5)
    assert_allclose(found.parameters()["sigma"], logs.std() * np.exp(z / 132**0.5), rtol=1e-5)
    spread = np.sqrt(logs.var() / 66 + logs.var() ** 2 / 132)
    assert_allclose(np.ravel(found.mean()), np.exp(logs.mean() + logs.var() / 2 + z * spread), rtol=1e-5)


def test_bootstrap_bounds_on_a_small_lognormal_sample_match_students_t():
    logs = np.random.default_rng(0).normal(3, 0.5, 6)
    data = rd.LifeData.from_times(np.exp(logs))
    found = bounds(rd.fit(data, "lognormal"), data, 0.9, "bootstrap", resamples=999)
    scores = (np.log(np.ravel(found.life(0.5))) - logs.mean()) / stats.sem(logs)
    assert_allclose(stats.t(5).cdf(scores), [0.05, 0.95], atol=0.021)  # three Monte Carlo errors; Wald gives 0.097


@pytest.mark.parametrize("kind", KINDS)
def test_a_band_stays_between_0_and_1_and_holds_the_estimate(kind):
    fit, times = rd.fit(FANS, "weibull"), np.array([0, 1e-3, 1e3, 1e5, 1e9])
    low, high = bounds(fit, FANS, 0.99, kind).reliability(times)
    assert ((low >= 0) & (low <= fit.life.sf(times)) & (fit.life.sf(times) <= high) & (high <= 1)).all()


def test_a_bound_that_the_data_leave_open_is_infinite():
    """The exponential, which is the Lomax's limit, lies inside the region."""
    data = rd.LifeData.from_times(stats.lomax(5).ppf((np.arange(40) + 0.5) / 40))
    fit = rd.fit(data, "lomax")
    assert fit.status == "ok"
    assert 2 * (fit.log_likelihood - rd.fit(data, "exponential").log_likelihood) < 3.84
    assert bounds(fit, data).parameters()["shape"][1] == np.inf


def test_draws_spread_as_the_covariance_says():
    fit = rd.fit(FIBRES, "weibull")
    spread = np.std(fit.draws(3000, np.random.default_rng(0)), axis=0)
    assert_allclose(spread, [0.331, 0.115], rtol=0.05)  # the printed standard errors


def test_contours_and_the_test_of_equal_groups_match_the_normals_closed_form():
    rng = np.random.default_rng(0)
    samples = {"a": rng.normal(50, 2, 30), "b": rng.normal(51, 3, 20)}
    found = compare_groups({name: rd.LifeData.from_times(x) for name, x in samples.items()}, "normal", 0.9)
    deviance = 50 * np.log(np.concatenate(list(samples.values())).var()) - sum(
        x.size * np.log(x.var()) for x in samples.values()
    )
    assert found.p_value == pytest.approx(stats.chi2.sf(deviance, 2), rel=1e-5)
    heights = [stats.norm.logpdf(samples["a"], *point).sum() for point in found.contours[0][::20]]
    assert_allclose(2 * (found.fits[0].log_likelihood - np.array(heights)), stats.chi2.ppf(0.9, 2), rtol=1e-4)


def test_distances_match_scipy_and_the_paper():
    life = rd.fit(FIBRES, "normal").life
    tests = goodness(life, FIBRES)
    for name in ("ks", "cvm", "ad"):
        known = {"loc": life.values[0], "scale": life.values[1]}
        peer = stats.goodness_of_fit(
            stats.norm, FIBRES.lower, known_params=known, statistic=name, n_mc_samples=4000, rng=0
        )
        assert tests[name].statistic == pytest.approx(peer.statistic, rel=1e-9)
        assert tests[name].textbook == pytest.approx(peer.pvalue, abs=0.04)  # its Monte Carlo error, and KS's ties
    printed = goodness(rd.fit(FIBRES, "cauchy_weibull_logistic").life, FIBRES)["ks"]
    assert_allclose([printed.statistic, printed.textbook], [0.057, 0.983], atol=5e-4)
    assert_allclose(
        [_anderson_darling_tail(x) for x in (1.933, 2.492, 3.878)], [0.1, 0.05, 0.01], atol=1e-4
    )  # tabulated


def test_bootstrap_p_values_match_scipys():
    ours = bootstrap_p_values(rd.fit(FIBRES, "exponential"), FIBRES, 99)
    assert max(ours.values()) == 0.01
    logs = stats.norm.rvs(size=40, random_state=4)
    data = rd.LifeData.from_times(np.exp(logs))
    peer = stats.goodness_of_fit(stats.norm, logs, statistic="ad", n_mc_samples=4000, rng=0)
    ours = bootstrap_p_values(rd.fit(data, "lognormal"), data)
    assert ours["ad"] == pytest.approx(peer.pvalue, abs=0.07)  # 3 errors


def test_the_bootstrap_repeats_the_censoring():
    rng, nebulizers = np.random.default_rng(0), published("nebulizers")
    life = rd.fit(nebulizers.on_test(100), "weibull").life
    assert redrawn(life, nebulizers.on_test(100), rng).failures == 30
    again = redrawn(life, nebulizers.on_test(100, 40.0), rng)
    assert set(again.lower[~again.failed]) == {40.0}
    again = redrawn(rd.fit(FANS, "weibull").life, FANS, rng)
    assert set(again.lower[~again.failed]) <= set(FANS.lower[~FANS.failed])


def test_kaplan_meier_matches_scipy():
    steps = empirical(FANS)
    peer = stats.ecdf(stats.CensoredData.right_censored(FANS.lower, ~FANS.failed))
    assert_allclose(steps.reliability, peer.sf.evaluate(steps.times))


def test_late_entry_nelson_aalen_and_time_on_test_match_cases_worked_by_hand():
    steps = empirical(rd.LifeData.from_times([2, 4, 5, 6], [1, 1, 0, 1], entry=[0, 0, 3, 4]))
    assert_allclose(steps.at_risk, [2, 2, 1])
    assert_allclose(steps.reliability, [0.5, 0.25, 0])
    assert_allclose(steps.cumulative_hazard, [0.5, 1, 2])
    assert_allclose(
        empirical(rd.LifeData.from_times([1, 2, 6])).total_time_on_test(), [[0, 1 / 3, 2 / 3, 1], [0, 3 / 9, 5 / 9, 1]]
    )


def test_turnbull_on_one_inspection_each_matches_isotonic_regression():
    rng = np.random.default_rng(0)
    seen = np.sort(rng.integers(1, 15, 200)).astype(float)
    dead = 8 * rng.weibull(2, 200) < seen
    steps = empirical(rd.LifeData.from_intervals(np.where(dead, 0, seen), np.where(dead, seen, np.inf)))
    times, counts = np.unique(seen, return_counts=True)
    peer = optimize.isotonic_regression([dead[seen == time].mean() for time in times], weights=counts).x
    assert_allclose(1 - np.r_[1, steps.reliability][np.searchsorted(steps.times, times, side="right")], peer, atol=1e-4)
