"""What holds for any distribution, over the whole catalogue. The oracles are SciPy's quadrature and KS test."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

from reliadash.distributions import FAMILIES

pytestmark = pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
few = settings(max_examples=8)
factors = st.lists(st.floats(0.4, 2.5), min_size=5, max_size=5)
SHARES = np.array([0.01, 0.1, 0.5, 0.9, 0.99])


def varied(family, factors):
    values = [p.typical * factor for p, factor in zip(family.declared, factors, strict=False)]
    return family.of(
        *(min(v, 0.9) if p.domain == "fraction" else v for p, v in zip(family.declared, values, strict=True))
    )


@few
@given(factors)
def test_the_density_integrates_to_the_cdf(family, factors):
    life = varied(family, factors)
    x = life.ppf(np.linspace(0.1, 0.9, 17) * life.cdf(np.inf))
    assert_allclose(integrate.tanhsinh(life.pdf, x[:-1], x[1:], minlevel=5).integral, np.diff(life.cdf(x)), rtol=1e-7)


@few
@given(factors)
def test_the_quantile_inverts_the_cdf_and_the_hazard_is_f_over_r(family, factors):
    life = varied(family, factors)
    p = SHARES * life.cdf(np.inf)
    x = life.ppf(p)
    assert_allclose(life.cdf(x), p, rtol=1e-8)
    assert_allclose(life.isf(1 - p), x, rtol=1e-8)
    assert_allclose(life.hazard(x), life.pdf(x) / life.sf(x), rtol=1e-10)
    assert_allclose(life.rescaled(1e6).cdf(1e6 * x), p, rtol=1e-8)


@few
@given(factors, st.integers(0, 1000))
def test_samples_follow_the_cdf(family, factors, seed):
    life = varied(family, factors)
    sample = life.rvs(2000, seed)
    assert_allclose(sample, life.rvs(2000, np.random.default_rng(seed)))
    assert stats.kstest(life.cdf(sample[sample < np.inf]) / life.cdf(np.inf), "uniform").pvalue > 1e-4


@few
@given(factors)
def test_no_nan_and_no_warning_at_the_edges(family, factors):
    life = varied(family, factors)
    x = np.sort([-np.inf, -1.0, 0.0, 1e-300, *life.support(), 1e30, 1e300, np.inf])
    for name in ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "hazard", "cumulative_hazard", "mean_residual_life"):
        assert not np.isnan(getattr(life, name)(x)).any(), name
        assert np.ndim(getattr(life, name)(1.0)) == 0
    assert not np.isnan([*life.order_statistic_pdf(x, 2, 3), *life.conditional_reliability(1.0, x), life.mode()]).any()
    assert not np.isnan([life.mean(), life.variance(), life.skewness(), life.kurtosis()]).any()
    assert life.cdf(-np.inf) == 0
    assert (np.diff(life.cdf(x)) >= -1e-15).all()


def test_the_mean_residual_life_is_the_area_under_the_reliability(family):
    life = varied(family, [1.0] * 5)
    if life.cdf(np.inf) < 1:
        assert life.mean_residual_life(1.0) == np.inf
        return
    x = life.ppf([0.3, 0.6, 0.9, 0.999, 1 - 1e-7, 1 - 1e-15])
    area = integrate.tanhsinh(life.sf, x[:-1], x[1:], minlevel=6).integral.sum()
    assert_allclose(life.mean_residual_life(x[0]), area / 0.7, rtol=1e-6)
