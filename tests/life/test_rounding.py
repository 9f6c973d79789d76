"""Ages in whole years. The lives are a stated truth's own quantiles, so the bounds must hold its figures."""

import numpy as np
import pytest
from scipy import stats

import reliadash as rd
from reliadash.life.averaging.rounding import rounding_of

RANDOM = stats.expon(scale=3)


def quantiles(truth, size=300):
    return truth.ppf((np.arange(size) + 0.5) / size)


def assert_holds(summary, truth):
    for figure, share in ((summary.b10, 0.1), (summary.median, 0.5)):
        assert figure.lower < truth.ppf(share) < figure.upper


@pytest.mark.parametrize("rounded", [np.ceil, np.round, np.floor])
@pytest.mark.parametrize("watched", [np.inf, 5, np.random.default_rng(0).uniform(0, 9, 300)])
def test_a_constant_hazard_does_not_pass_for_wear_out(rounded, watched):
    lives = quantiles(RANDOM)
    summary = rd.summarize(rd.LifeData.from_times(rounded(np.minimum(lives, watched)), lives < watched))
    assert summary.verdict in ("constant", "undetermined")
    assert summary.shape.lower < 1 < summary.shape.upper
    assert_holds(summary, RANDOM)


@pytest.mark.parametrize(("shape", "verdict"), [(3, "wear_out"), (0.5, "early_failures")])
def test_a_true_shape_shows_through_the_rounding(shape, verdict):
    truth = stats.weibull_min(shape, scale=5)
    summary = rd.summarize(rd.LifeData.from_times(np.ceil(quantiles(truth))))
    assert summary.verdict == verdict
    assert_holds(summary, truth)


def test_failures_found_at_uneven_inspections():
    lives, inspections = quantiles(RANDOM), np.array([1, 2, 4, 8, 16, 32.0])
    summary = rd.summarize(rd.LifeData.from_times(inspections[np.searchsorted(inspections, lives)]))
    assert summary.verdict in ("constant", "undetermined")
    assert_holds(summary, RANDOM)


def test_a_regression_allows_for_rounding():
    years = np.ceil(np.r_[quantiles(stats.expon(scale=8), 150), quantiles(RANDOM, 150)])
    data = rd.LifeData.from_times(years, covariates={"maker": np.repeat([*"AB"], 150)})
    at_b = rd.regress(data, {"maker": "factor"}).at({"maker": "B"})
    assert {rd.summarize(data).verdict, at_b.verdict} <= {"constant", "undetermined"}
    assert_holds(at_b, RANDOM)


def test_two_whole_years_show_no_spread():
    assert "other ages" in rd.summarize(rd.LifeData.from_times([1, 2], counts=[12, 9])).message


def test_fine_steps_are_exact():
    assert rounding_of(rd.LifeData.from_times(np.ceil(quantiles(stats.expon(scale=500), 5000)))) is None
