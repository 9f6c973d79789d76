"""Maximum likelihood finds the best fit, whatever form the data come in."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats

import reliadash as rd
from reliadash.distributions import FAMILIES
from tests.references import reference
from tests.tables import published, read

BEST_KNOWN = reference("fits")


def direct_log_likelihood(life, data):
    """The definition, row by row."""
    lower, upper = np.where(data.lower > 0, data.lower, -np.inf), data.upper
    with np.errstate(divide="ignore"):
        rows = np.where(
            lower == upper, life.logpdf(lower), np.log(life.sf(lower) - np.where(upper < np.inf, life.sf(upper), 0))
        )
    return data.counts @ (rows - np.where(data.entry > 0, life.logsf(data.entry), 0))


def mixed_sample(seed, size):
    """Exact, right-, left- and interval-censored rows, some entering late."""
    rng = np.random.default_rng(seed)
    lives, entry = 100 * rng.weibull(1.7, size), rng.uniform(-60, 40, size).clip(0)
    lives, entry = lives[lives > entry], entry[lives > entry]
    stop, width = entry + rng.uniform(20, 250, lives.size), rng.uniform(5, 40, lives.size)
    cell, inspected = entry + np.floor((lives - entry) / width) * width, rng.random(lives.size) < 0.3
    lower, upper = np.where(inspected, cell, lives), np.where(inspected, cell + width, lives)
    alive = (lives > stop) & ~inspected
    return np.where(alive, stop, lower), np.where(alive, np.inf, upper), entry


@pytest.mark.parametrize("name", BEST_KNOWN)
def test_no_worse_than_differential_evolution_or_a_contained_family(name, request):
    data, known = read(name, request), BEST_KNOWN[name]
    assert (data.units, data.failures) == (known["units"], known["failures"])
    fits = {fit.family: fit for fit in rd.rank(data)}
    for family, best in known["fits"].items():
        assert fits[family].log_likelihood >= best["log_likelihood"] - (0.01 if best["interior"] else 0.1), family
    for fit in fits.values():
        assert fit.log_likelihood == pytest.approx(direct_log_likelihood(fit.distribution, data), abs=1e-6), fit.family
        for inner in FAMILIES[fit.family].contains:
            assert fit.log_likelihood >= fits[inner].log_likelihood - 1e-6, (fit.family, inner)


@pytest.mark.parametrize(
    ("family", "estimates", "errors", "minus_log_likelihood"),
    [
        ("weibull", [3.441, 3.062], [0.331, 0.115], 86.07),
        ("weibull_epsilon", [2.514, 0.223], [0.245, 0.008], 85.93),
        ("cauchy_weibull_logistic", [2.144, 7.932, 2.953], [0.722, 1.889, 0.108], 86.99),
    ],
)
def test_the_carbon_fibre_fits_of_gongsin_and_saporu(family, estimates, errors, minus_log_likelihood):
    """To the last printed digit."""
    fit = rd.fit(published("carbon_fibres"), family)
    assert_allclose(list(fit.parameters.values())[: len(estimates)], estimates, atol=1e-3)
    assert_allclose(np.sqrt(np.diag(fit.covariance))[: len(errors)], errors, atol=1e-3)
    assert -fit.log_likelihood == pytest.approx(minus_log_likelihood, abs=5e-3)


@pytest.mark.parametrize(
    ("table", "family", "name"),
    [("carbon_fibres", "weibull_epsilon", "delta"), ("nebulizers", "extended_lomax", "kappa")],
)
def test_a_limit_of_the_family_is_named_and_its_error_withheld(table, family, name):
    fit = rd.fit(published(table), family)
    assert fit.status == "boundary"
    assert name in fit.message
    assert fit.standard_errors[name] is None


@settings(max_examples=6)
@given(st.integers(0, 10_000), st.sampled_from([1e-6, 1e9]))
def test_the_unit_the_order_and_counts_do_not_matter(seed, factor):
    rng = np.random.default_rng(seed)
    lower, upper, entry = mixed_sample(seed, 40)
    counts = rng.integers(1, 4, lower.size)
    rows = rng.permutation(np.repeat(np.arange(lower.size), counts))
    fits = rd.rank(rd.LifeData.from_intervals(lower, upper, counts, entry))
    again = rd.rank(rd.LifeData.from_intervals(factor * lower[rows], factor * upper[rows], entry=factor * entry[rows]))
    shift = counts[lower == upper].sum() * np.log(factor)
    for fit in fits:
        other = next(each for each in again if each.family == fit.family)
        assert other.status == fit.status, fit.family
        assert other.log_likelihood + shift == pytest.approx(fit.log_likelihood, abs=1e-4), fit.family
        if fit.status == "ok":
            assert_allclose(other.distribution.rescaled(1 / factor).values, fit.distribution.values, rtol=1e-3)


@pytest.mark.parametrize("family", ["weibull", "lognormal", "exponentiated_weibull"])
def test_a_search_on_condensed_data_ends_at_the_optimum_of_all_of_it(family):
    """A simplex on the row-by-row likelihood finds nothing better."""
    lower, upper, entry = mixed_sample(1, 6000)
    data = rd.LifeData.from_intervals(lower, upper, entry=entry)
    fit = rd.fit(data, family)
    found = optimize.minimize(
        lambda logs: -direct_log_likelihood(fit.life.of(*np.exp(logs)), data),
        np.log(fit.life.values),
        method="Nelder-Mead",
    )
    assert fit.log_likelihood == pytest.approx(-found.fun, abs=1e-3)


@pytest.mark.parametrize("size", [30, 40_000])
def test_the_quick_weibull_matches_scipy_and_the_general_search(size):
    rng = np.random.default_rng(size)
    lives, stops = 50 * rng.weibull(2.5, size), rng.uniform(0, 90, size)
    times, failed = np.minimum(lives, stops), lives < stops
    quick = rd.fit(rd.LifeData.from_times(times, failed), "weibull")
    general = rd.fit(rd.LifeData.from_times(times, failed, entry=np.full(size, 1e-12)), "weibull")
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(times, ~failed), 2, floc=0, scale=50)
    assert_allclose(quick.life.values, [shape, scale], rtol=1e-4)
    assert_allclose(quick.life.values, general.life.values, rtol=1e-6)
    assert_allclose(quick.covariance, general.covariance, rtol=1e-3)
    assert quick.log_likelihood == pytest.approx(general.log_likelihood, abs=1e-6)
