"""Each estimation method against its textbook form."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, stats

import reliadash as rd
from reliadash.life.empirical import plotting_positions
from reliadash.life.estimators.curve import fit_curves
from reliadash.life.experiments.trials import TrialDesign, draw, summary, trial
from reliadash.life.methods import METHODS
from reliadash.life.uncertainty.bounds import bounds
from reliadash.locations import DATA_FOLDER
from tests.tables import published

FIBRES, FANS = published("carbon_fibres"), published("generator_fans")


def johnson_ranks(data):
    """Johnson's recurrence, one unit at a time."""
    rank, times, shares = 0.0, [], []
    for position, (time, suspended) in enumerate(sorted(zip(data.lower, ~data.failed, strict=True))):
        if not suspended:
            rank += (data.units + 1 - rank) / (data.units - position + 1)
            times.append(time)
            shares.append((rank - 0.3) / (data.units + 0.4))
    return np.array(times), np.array(shares)


def test_rank_regression_is_a_straight_line_through_johnsons_ranks():
    times, shares = johnson_ranks(FANS)
    assert_allclose(plotting_positions(FANS, 100), [times, shares])
    x, y = np.log(times), np.log(-np.log1p(-shares))
    slope, intercept = np.polyfit(y, x, 1)
    assert_allclose(rd.fit(FANS, "weibull", "rrx").life.values, [1 / slope, np.exp(intercept)], rtol=1e-5)
    slope, intercept = np.polyfit(x, y, 1)
    assert_allclose(rd.fit(FANS, "weibull", "rry").life.values, [slope, np.exp(-intercept / slope)], rtol=1e-5)
    slope, intercept = np.polyfit(stats.norm.ppf(shares), x, 1)
    assert_allclose(rd.fit(FANS, "lognormal", "rrx").life.values, [slope, np.exp(intercept)], rtol=1e-5)


def test_moments_of_a_complete_sample_match_closed_forms():
    mean, variance = FIBRES.lower.mean(), FIBRES.lower.var()
    assert_allclose(rd.fit(FIBRES, "gamma", "moments").life.values, [mean**2 / variance, variance / mean], rtol=1e-5)
    assert_allclose(rd.fit(FIBRES, "normal", "moments").life.values, [mean, variance**0.5], rtol=1e-5)


def test_censored_moments_match_the_partial_moments_by_quadrature():
    failures = published("nebulizers")
    life = rd.fit(failures.on_test(100), "weibull", "moments").life
    for order in (1, 2):
        partial = integrate.quad(lambda x, j=order: x**j * life.pdf(x), 0, failures.last)[0]
        assert partial == pytest.approx((failures.lower**order).sum() / 100, rel=1e-6)


def test_a_family_that_cannot_have_the_moments_says_so():
    fit = rd.fit(FIBRES, "lomax", "moments")  # a Lomax's standard deviation always exceeds its mean
    assert (fit.status, "comes closest" in fit.message) == ("boundary", True)


def test_quantile_matching_passes_through_the_quartiles():
    times, shares = johnson_ranks(FIBRES)
    assert_allclose(
        rd.fit(FIBRES, "weibull", "quantiles").life.ppf([0.25, 0.75]), np.interp([0.25, 0.75], shares, times), rtol=1e-5
    )


@pytest.mark.parametrize("method", ["cvm", "ks", "ad"])
def test_least_distance_matches_differential_evolution_on_scipys_statistic(method):
    x, weights = np.sort(FIBRES.lower), 2 * np.arange(1, 67) - 1

    def distance(parameters):
        u = -np.expm1(-((x / parameters[1]) ** parameters[0]))
        if method == "ad":
            return -66 - weights @ (np.log(u) + np.log1p(-u[::-1])) / 66
        return np.abs(u - weights / 132).max() + 1 / 132 if method == "ks" else ((u - weights / 132) ** 2).sum()

    best = optimize.differential_evolution(distance, [(2, 5), (2.7, 4)], rng=0, tol=1e-8)
    assert distance(rd.fit(FIBRES, "weibull", method).life.values) == pytest.approx(best.fun, rel=1e-5)


@pytest.mark.parametrize("failures", [0, 2])
def test_weibayes_matches_the_chi_square_formula(failures):
    times = np.array([300.0, 500, 900, 1200, 1500])
    data = rd.LifeData.from_times(times, np.arange(5) < failures)
    fit = rd.fit(data, "weibull", "weibayes", assumed_shape=2.5)
    assert fit.parameters["scale"] == pytest.approx(((times**2.5).sum() / max(failures, 1)) ** 0.4)
    lowest = (2 * (times**2.5).sum() / stats.chi2.ppf(0.9, 2 * failures + 2)) ** 0.4
    assert_allclose(np.ravel(bounds(fit, data, 0.9).life(1 - np.exp(-1))), [lowest, np.inf])


def test_the_bayesian_shape_matches_its_exact_marginal_posterior():
    """With a flat prior on the log scale, the scale integrates out."""
    shapes, failures = np.exp(np.linspace(-2, 2, 4001)), FANS.lower[FANS.failed]
    prior = stats.norm(np.log(4 * 0.8) / 2, np.log(4 / 0.8) / (2 * stats.norm.ppf(0.995))).logpdf(np.log(shapes))
    marginal = (
        11 * np.log(shapes) + shapes * np.log(failures).sum() - 12 * np.log((FANS.lower ** shapes[:, None]).sum(axis=1))
    )
    mass = np.cumsum(np.exp(prior + marginal - (prior + marginal).max()))
    fit = rd.fit(FANS, "weibull", "bayes", shape_range=(0.8, 4.0))
    low, high = bounds(fit, FANS).parameters()["shape"]
    assert_allclose(
        [low, fit.parameters["shape"], high], np.interp([0.025, 0.5, 0.975], mass / mass[-1], shapes), rtol=5e-3
    )


@pytest.mark.parametrize("method", METHODS)
def test_every_method_is_indifferent_to_unit_and_counts(method):
    times, counts = np.unique(FIBRES.lower, return_counts=True)
    again = rd.fit(rd.LifeData.from_times(1e9 * times[::-1], counts=counts[::-1]), "weibull", method)
    assert_allclose(again.life.rescaled(1e-9).values, rd.fit(FIBRES, "weibull", method).life.values, rtol=1e-4)


@pytest.mark.parametrize(
    ("data", "family", "method", "reason"),
    [
        (FANS, "weibull", "moments", "suspended at different ages"),
        (rd.LifeData.from_intervals([1, 3, 5], [2, 4, 6]), "weibull", "rrx", "exact failure times"),
        (rd.LifeData.from_times([2, 3, 5], entry=[1, 1, 1]), "weibull", "rry", "entered late"),
        (FANS, "gamma", "bayes", "Weibull only"),
    ],
)
def test_a_method_that_does_not_apply_says_why(data, family, method, reason):
    fit = rd.fit(data, family, method)
    assert (fit.status, reason in fit.message) == ("failed", True)


def test_curve_fits_of_the_pv_table_match_scipy_and_respect_nesting():
    days, reliability = pd.read_csv(DATA_FOLDER / "pv_reliability_table.csv").to_numpy().T
    rmse = {
        each.fit.family: each.rmse
        for each in fit_curves(days, reliability, ["lomax", "kies_lomax", "extended_lomax", "weibull"])
    }
    assert list(rmse) == ["extended_lomax", "kies_lomax", "weibull", "lomax"]
    peer = optimize.least_squares(lambda p: np.exp(-((days / p[1]) ** p[0])) - reliability, [1, 400], xtol=1e-12)
    assert rmse["weibull"] == pytest.approx(np.sqrt(np.mean(peer.fun**2)), rel=1e-6)


def test_an_estimator_study_matches_the_exponentials_theory():
    """The mean of n exponential lives is unbiased, with variance scale^2 / n."""
    design = TrialDesign(rd.distribution("exponential", scale=10.0), "none", 0.5, ("mle",), seed=1)
    (row,) = summary(pd.DataFrame([each for at in range(400) for each in trial(design, 25, at)])).itertuples()
    assert abs(row.bias) < 3 * row.bias_error
    assert abs(row.mse - 4) < 3 * row.mse_error
    exact_coverage = np.diff(stats.gamma(25, scale=1 / 25).cdf(np.exp(np.array([-1, 1]) * 1.96 / 5)))[0]
    assert abs(row.coverage - exact_coverage) < 3 * row.coverage_error
    assert row.failed == 0


@pytest.mark.parametrize("censoring", ["type1", "type2", "random"])
def test_each_censoring_scheme_lets_the_stated_share_fail(censoring):
    design = TrialDesign(rd.distribution("weibull", shape=2.0, scale=10.0), censoring, 0.3, ("mle",), seed=1)
    assert stats.binomtest(draw(design, 5000, 0).failures, 5000, 0.3).pvalue > 0.01
