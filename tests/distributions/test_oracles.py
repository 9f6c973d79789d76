"""Each family against values from outside the product."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from reliadash.distributions import distribution
from reliadash.distributions.hazard_shape import hazard_shape
from reliadash.errors import InputError
from tests.references import reference

SCIPY_TWINS = [
    ("exponential", {"scale": 7.0}, stats.expon(scale=7)),
    ("weibull", {"shape": 0.6, "scale": 7.0}, stats.weibull_min(0.6, scale=7)),
    ("weibull", {"shape": 40.0, "scale": 7.0}, stats.weibull_min(40, scale=7)),
    ("gamma", {"shape": 0.4, "scale": 7.0}, stats.gamma(0.4, scale=7)),
    ("gamma", {"shape": 55.0, "scale": 7.0}, stats.gamma(55, scale=7)),
    ("loglogistic", {"shape": 4.5, "scale": 7.0}, stats.fisk(4.5, scale=7)),
    ("lomax", {"shape": 4.5, "scale": 7.0}, stats.lomax(4.5, scale=7)),
    ("lognormal", {"sigma": 0.8, "median": 7.0}, stats.lognorm(0.8, scale=7)),
    ("exponentiated_weibull", {"power": 3.0, "shape": 0.8, "scale": 7.0}, stats.exponweib(3, 0.8, scale=7)),
    ("weibull_3p", {"shape": 1.7, "scale": 7.0, "location": 3.0}, stats.weibull_min(1.7, 3, 7)),
    ("normal", {"mean": 3.0, "sd": 7.0}, stats.norm(3, 7)),
    ("normal", {"mean": 300.0, "sd": 0.5}, stats.norm(300, 0.5)),
    ("gumbel", {"location": 3.0, "scale": 7.0}, stats.gumbel_l(3, 7)),
    ("gompertz", {"shape": 0.2, "scale": 7.0}, stats.gompertz(0.2, scale=7)),
]


@pytest.mark.parametrize("case", reference("distributions"), ids=lambda case: case["family"])
def test_the_papers_families_match_mpmath(case):
    life, x = distribution(case["family"], **case["params"]), np.array(case["x"])
    for ours, key in [
        (life.logcdf, "log_cdf"),
        (life.logsf, "log_sf"),
        (life.logpdf, "log_pdf"),
        (life.hazard, "hazard"),
    ]:
        assert_allclose(ours(x), case[key], rtol=1e-8)
    if "raw_moments_1_to_4" in case:
        assert_allclose([life.moment(order) for order in (1, 2, 3, 4)], case["raw_moments_1_to_4"], rtol=1e-6)
        assert_allclose(life.mean_residual_life(x[2]), case["mean_residual_life_at_third_x"], rtol=1e-6)


@pytest.mark.parametrize(("name", "parameters", "twin"), SCIPY_TWINS)
def test_matches_scipy(name, parameters, twin):
    life, p = distribution(name, **parameters), np.array([1e-7, 1e-3, 0.2, 0.5, 0.9, 1 - 1e-6])
    x = twin.ppf(p)
    assert_allclose(life.ppf(p), x, rtol=1e-8)
    for function in ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf"):
        assert_allclose(getattr(life, function)(x), getattr(twin, function)(x), rtol=1e-8)
    ours = [life.mean(), life.variance(), life.skewness(), life.kurtosis()]
    assert_allclose(ours, twin.stats("mvsk"), rtol=1e-6, atol=1e-9)
    assert_allclose(life.mean_residual_life(x[3]), twin.expect(lambda t: t - x[3], lb=x[3]) / 0.5, rtol=1e-6)


@pytest.mark.parametrize(("shape", "x"), [(3.0, 2000.0), (0.5, 1e7), (400.0, 10.0), (3.0, 1e-150)])
def test_gamma_tails_beyond_scipy_match_mpmath(shape, x):
    life = distribution("gamma", shape=shape, scale=1.0)
    with mpmath.workdps(50):
        if x > shape:
            assert_allclose(life.logsf(x), float(mpmath.log(mpmath.gammainc(shape, x, regularized=True))), rtol=1e-11)
        else:
            assert_allclose(
                life.logcdf(x), float(mpmath.log(mpmath.gammainc(shape, 0, x, regularized=True))), rtol=1e-11
            )


def test_the_families_of_weibull_parts_match_their_definitions_in_scipy():
    first, second, x = stats.weibull_min(0.7, scale=5), stats.weibull_min(6, scale=20), np.array([1e-9, 1, 15, 30, 90])
    both = {"shape1": 0.7, "scale1": 5, "shape2": 6, "scale2": 20}
    assert_allclose(distribution("weibull_mixture", fraction=0.3, **both).sf(x), 0.3 * first.sf(x) + 0.7 * second.sf(x))
    assert_allclose(distribution("weibull_competing", **both).logsf(x), first.logsf(x) + second.logsf(x))
    defective = distribution("weibull_defective", fraction=0.3, shape=0.7, scale=5)
    assert_allclose(defective.cdf([*x, np.inf]), 0.3 * first.cdf([*x, np.inf]))
    assert defective.ppf(0.5) == defective.mean() == np.inf


def test_a_moment_near_the_tail_index_matches_mpmath_and_one_beyond_it_is_infinite():
    beta, k, order = 2.0, 2.1, 2

    def integrand(log_x):
        sf = mpmath.atan2(beta, mpmath.exp(k * log_x) if log_x > 5 else mpmath.log(mpmath.expm1(mpmath.exp(k * log_x))))
        return order * mpmath.exp(order * log_x) * sf / mpmath.pi

    life = distribution("cauchy_weibull_logistic", beta=beta, k=k, lam=1.0)
    assert_allclose(life.moment(order), float(mpmath.quad(integrand, [-30, -3, 0, 2, 5, 50, 500])), rtol=1e-6)
    assert life.moment(3) == life.skewness() == life.kurtosis() == np.inf


def test_a_mean_beyond_the_range_of_a_number_is_infinite():
    life = distribution("extended_lomax", a=0.24, b=0.05, kappa=0.05, lam=0.01)  # nearly a Weibull of shape 0.0025
    assert life.mean() == life.mean_residual_life(1.0) == life.skewness() == np.inf


@pytest.mark.parametrize(
    ("name", "parameters", "closed_form"),
    [
        ("weibull", {"shape": 2.0, "scale": 10.0}, 10 * 0.5**0.5),
        ("weibull", {"shape": 0.8, "scale": 10.0}, 0.0),
        ("exponential", {"scale": 10.0}, 0.0),
        ("gamma", {"shape": 3.0, "scale": 10.0}, 20.0),
        ("lognormal", {"sigma": 1.5, "median": 10.0}, 10 * np.exp(-2.25)),
        ("gumbel", {"location": -4.0, "scale": 10.0}, -4.0),
    ],
)
def test_mode_matches_its_closed_form(name, parameters, closed_form):
    assert_allclose(distribution(name, **parameters).mode(), closed_form, rtol=1e-5)


def test_order_statistics_and_conditional_reliability_match_closed_forms():
    life, x = distribution("weibull", shape=2.0, scale=10.0), np.array([0.0, 3.0, 12.0])
    assert_allclose(life.order_statistic_pdf(x, 1, 4), stats.weibull_min(2, scale=5).pdf(x))
    assert_allclose(life.order_statistic_pdf(x, 3, 7), stats.beta(3, 5).pdf(life.cdf(x)) * life.pdf(x))
    assert_allclose(life.conditional_reliability(10.0, age=10.0), np.exp(1 - 4))


@pytest.mark.parametrize(("shape", "at_zero", "at_infinity"), [(0.5, np.inf, 0.0), (1.0, 0.1, 0.1), (2.0, 0.0, np.inf)])
def test_the_weibull_hazard_takes_its_limits_at_the_ends(shape, at_zero, at_infinity):
    assert_allclose(distribution("weibull", shape=shape, scale=10.0).hazard([0, np.inf]), [at_zero, at_infinity])
    assert_allclose(distribution("weibull_3p", shape=shape, scale=10.0, location=2.0).hazard([1, 2]), [0, at_zero])


@pytest.mark.parametrize(
    ("name", "parameters", "known_shape"),
    [
        ("exponential", {"scale": 1.0}, "constant"),
        ("weibull", {"shape": 2.0, "scale": 1.0}, "rising"),
        ("lomax", {"shape": 2.0, "scale": 1.0}, "falling"),
        ("lognormal", {"sigma": 0.8, "median": 1.0}, "hump"),
        ("exponentiated_weibull", {"power": 0.2, "shape": 3.0, "scale": 1.0}, "bathtub"),
    ],
)
def test_hazard_shape_in_words(name, parameters, known_shape):
    assert hazard_shape(distribution(name, **parameters)) == known_shape


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("weibull", {"shape": -1.0, "scale": 1.0}, "shape must be a number above 0"),
        ("weibull", {"shape": np.nan, "scale": 1.0}, "shape must be"),
        ("weibull", {"shape": "2", "scale": 1.0}, "shape must be"),
        ("weibull", {"shape": 1.0}, "takes the parameters shape, scale"),
        ("weibull_defective", {"fraction": 1.5, "shape": 1.0, "scale": 1.0}, "at most 1"),
        ("tlew", {"alpha": 1, "theta": -1, "eta": -1, "beta": 1, "gamma": 1}, "theta and eta"),
        ("weibul", {}, "Choose one of"),
    ],
)
def test_bad_parameters_are_named(name, parameters, message):
    with pytest.raises(InputError, match=message):
        distribution(name, **parameters)
