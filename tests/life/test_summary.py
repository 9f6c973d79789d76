"""The averaged headline: its bounds against exact theory and coverage, and its verdict on the cases that misled."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reliadash as rd
from reliadash.distributions import FAMILIES
from reliadash.life.averaging.evidence import summarize
from reliadash.life.averaging.families import FLEXIBLE
from reliadash.life.averaging.plausible import sampler
from reliadash.life.likelihood import Likelihood
from tests.tables import published

CASES = Path(__file__).parents[1] / "cases" / "headlines"


def holds(figure, truth):
    return figure.lower <= truth <= (figure.upper or math.inf)


@pytest.mark.parametrize("size", [5, 10, 60])
def test_one_familys_bounds_are_the_exact_ones_of_a_normal_sample(size):
    """B10 has a noncentral t, and sigma a chi-square. The tolerance is 2 % of the interval, for 4,000 draws."""
    logs = np.random.default_rng(size).normal(5, 0.3, size)
    data = rd.LifeData.from_times(np.exp(logs))
    sigma, median = sampler(rd.fit(data, "lognormal"), Likelihood.of(data))(4000).T
    z, tails, spread = stats.norm.ppf(0.1), np.array([0.025, 0.5, 0.975]), logs.std(ddof=1)
    exact = logs.mean() + spread / size**0.5 * stats.nct.ppf(tails, size - 1, z * size**0.5)
    assert np.quantile(np.log(median) + z * sigma, tails) == pytest.approx(exact, abs=0.02 * np.ptp(exact))
    exact = np.log(spread * np.sqrt((size - 1) / stats.chi2.isf(tails, size - 1)))
    assert np.quantile(np.log(sigma), tails) == pytest.approx(exact, abs=0.02 * np.ptp(exact))


def test_the_weights_are_the_families_likelihoods():
    times = pd.read_csv(CASES / "ten_weibull.csv").time
    peers = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "loglogistic": stats.fisk, "gamma": stats.gamma}
    likelihoods = {name: peer.pdf(times, *peer.fit(times, floc=0)).prod() for name, peer in peers.items()}
    expected = {name: each / sum(likelihoods.values()) for name, each in likelihoods.items()}
    assert summarize(rd.LifeData.from_times(times)).weights == pytest.approx(expected, abs=1e-3)


def test_three_close_lives_wear_out():
    summary = summarize(rd.LifeData.from_times(pd.read_csv(CASES / "three_wearout.csv").time))
    assert summary.verdict == "wear_out"
    assert 850 < summary.b10.lower < 975 < summary.b10.estimate < 990 < summary.b10.upper < 1005


def test_ten_lives_cannot_tell():
    summary = summarize(rd.LifeData.from_times(pd.read_csv(CASES / "ten_weibull.csv").time))
    assert summary.verdict == "undetermined"
    truth = stats.weibull_min(1.5, scale=1000)
    assert all(map(holds, (summary.b10, summary.median, summary.mean), (*truth.ppf([0.1, 0.5]), truth.mean())))


def test_a_censored_test_ends_in_no_cliff():
    table = pd.read_csv(CASES / "cliff.csv")
    summary = summarize(rd.LifeData.from_times(table.hours, table.status == "F", table["count"]))
    truth = stats.lognorm(0.8, scale=1000)
    assert (summary.median, summary.mean) == (None, None)
    assert rd.rank(summary.reach.data)[0].life.sf(320) > 0.8
    assert holds(summary.b10, truth.ppf(0.1))
    assert summary.reliability(307).lower > 0.85
    assert summary.forecast(11).upper < 10
    assert summary.reliability(1000).lower == 0


def test_unequal_sites_that_each_fail_at_random_are_not_early_failures():
    log = pd.read_csv(CASES / "unequal_sites.csv", parse_dates=["start"])
    following = log.groupby("site").start.shift(-1)
    hours = (following.fillna(log.start.max()) - log.start).dt.total_seconds() / 3600
    assert summarize(rd.LifeData.from_times(hours, following.notna())).verdict == "early_failures"
    summary = summarize(rd.LifeData.from_times(hours, following.notna(), assets=log.site))
    assert summary.spread.unequal
    assert summary.verdict in ("constant", "undetermined")
    assert holds(summary.shape, 1)


@pytest.mark.parametrize(("shape", "verdict"), [(0.6, "early_failures"), (2.0, "wear_out")])
def test_a_true_shape_is_seen_through_unequal_assets(shape, verdict):
    rng = np.random.default_rng(2)
    assets = np.repeat(np.arange(25), 16)
    times = rng.weibull(shape, assets.size) * rng.lognormal(5, 1.2, 25)[assets]
    summary = summarize(rd.LifeData.from_times(times, assets=assets))
    assert summary.verdict == verdict
    assert holds(summary.shape, shape)


def test_units_at_several_stresses_do_not_pass_for_early_failures():
    rng = np.random.default_rng(0)
    volts = np.repeat([10.0, 20, 40], 20)
    times = rng.weibull(2.5, 60) * 1e7 / volts**3
    assert summarize(rd.LifeData.from_times(times)).verdict != "wear_out"
    summary = summarize(rd.LifeData.from_times(times, covariates={"volts": volts}))
    assert (summary.verdict, summary.covariates) == ("wear_out", {"volts": "log"})
    assert holds(summary.shape, 2.5)


@pytest.mark.parametrize(
    ("name", "verdict"), [("aarset_devices", "mixed"), ("generator_fans", "undetermined"), ("nebulizers", "wear_out")]
)
def test_the_verdicts_of_the_published_data(name, verdict):
    assert summarize(published(name)).verdict == verdict


@pytest.mark.parametrize(
    ("truth", "verdict"),
    [
        (stats.expon(scale=100), "constant"),
        (stats.weibull_min(0.7, scale=100), "early_failures"),
        (stats.gamma(3, scale=100), "wear_out"),
        (stats.lognorm(1.0, scale=100), "mixed"),
        (stats.uniform(50, 100), "wear_out"),
        (stats.beta(0.5, 1, scale=100), "mixed"),
    ],
)
@pytest.mark.parametrize("inspected", [False, True])
def test_many_lives_give_the_true_figures_even_where_no_family_fits(truth, verdict, inspected):
    """The lives are the truth's own quantiles, so the bounds must hold it, and be within a few percent."""
    times = truth.ppf((np.arange(20_000) + 0.5) / 20_000)
    edges = np.r_[0, truth.ppf(np.linspace(0.01, 0.99, 50)), np.inf]
    cell = np.searchsorted(edges, times)
    data = rd.LifeData.from_intervals(edges[cell - 1], edges[cell]) if inspected else rd.LifeData.from_times(times)
    summary = summarize(data)
    assert summary.verdict == verdict
    figures = (summary.b10, summary.median, summary.mean, summary.reliability(truth.ppf(0.3)))
    for figure, value in zip(figures, (*truth.ppf([0.1, 0.5]), truth.mean(), 0.7), strict=True):
        assert 0.85 * value < figure.lower < value < figure.upper < 1.15 * value


def test_a_weak_few_among_sound_units_give_no_b10():
    times = np.r_[stats.weibull_min(0.8, scale=20).ppf((np.arange(40) + 0.5) / 40), 2000]
    summary = summarize(rd.LifeData.from_times(times, times < 2000, [1] * 40 + [3960]))
    assert (summary.verdict, summary.leader.family, summary.b10) == ("early_failures", "weibull_defective", None)
    assert summary.reliability(1500).estimate == pytest.approx(0.99, abs=5e-4)


def test_bounds_hold_when_the_family_is_unknown():
    """A small part of benchmarks/headline.py: 95 % of 96 has a standard error of 2.2."""
    rng, held = np.random.default_rng(0), []
    for truth in (stats.weibull_min(1.5), stats.lognorm(0.8), stats.gamma(2), stats.fisk(3)):
        for units in (10, 200) * 12:
            data = rd.LifeData.from_times(np.sort(truth.rvs(units, random_state=rng))[:10]).on_test(units)
            held.append(holds(summarize(data).b10, truth.ppf(0.1)))
    assert np.mean(held) >= 0.89


def test_the_order_of_rows_and_the_unit_of_time_do_not_matter():
    data = published("generator_fans")
    first, again = summarize(data), summarize(data)
    assert first.to_dict() == again.to_dict()
    other = summarize(rd.LifeData.from_times(data.lower[::-1] * 3600, data.failed[::-1]))
    assert [other.b10.lower, other.b10.upper] == pytest.approx([3600 * first.b10.lower, 3600 * first.b10.upper], 1e-3)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (rd.LifeData.from_times([5, 9], [0, 0]), "At least 3 failures"),
        (rd.LifeData.from_times([5, 9]), "At least 3 failures"),
        (rd.LifeData.from_times([7, 7, 7]), "no finite maximum"),
        (rd.LifeData.from_intervals([0, 5, 0, 9], [5, np.inf, 9, np.inf], [10, 20, 5, 25]), "other ages"),
    ],
)
def test_data_that_cannot_show_a_spread_get_no_figures(data, words):
    summary = summarize(data)
    assert (summary.verdict, summary.b10, summary.median, summary.mean) == ("undetermined", None, None, None)
    assert words in summary.message


def test_no_family_with_an_end_to_its_support_can_lead():
    for family in map(FAMILIES.get, FLEXIBLE):
        assert family.of(*(parameter.typical for parameter in family.declared)).support()[1] == math.inf


def test_a_lull_at_the_end_of_a_test_is_not_the_end_of_failures():
    times = stats.weibull_min(6, scale=205).ppf((np.arange(25) + 0.5) / 25)
    assert summarize(rd.LifeData.from_times(times).on_test(600, stopped_at=275)).b10.upper is not None


def test_the_python_results_have_tables_and_plots():
    volts = np.repeat([10.0, 20, 40], 5)
    times = np.tile([3, 5, 6, 8, 11], 3) * 8000 / volts**3
    model = rd.regress(rd.LifeData.from_times(times, covariates={"volts": volts}), {"volts": "log"}, "weibull")
    assert model.summary.loc[0, ["value", "against", "ratio"]].tolist() == pytest.approx([10, 40, 64])
    assert model.checks().common_shape == pytest.approx(1)
    in_use = model.at({"volts": 5})
    assert in_use.summary.loc["b10", "estimate"] == pytest.approx(8 * model.life(0.1, {"volts": 10}).estimate)
    assert model.plot("volts", at={"volts": 5}).data[1].y[0] == pytest.approx(in_use.median.estimate)
    assert sorted(x for trace in model.plot().data if trace.mode == "markers" for x in trace.x) == sorted(times)
    summary = rd.summarize(times[:5])
    assert summary.plot().data[-1].x == (summary.b10.estimate, summary.median.estimate)


def test_a_few_weak_units_that_no_family_notices_still_bound_b10():
    """Of 30 lives, the second lies below the true B10 only 82 % of the time (binomial), so a bound must reach it."""
    times = np.r_[150, 190, stats.weibull_min(3, scale=1000).ppf((np.arange(2, 30) + 0.5) / 30)]
    summary = summarize(rd.LifeData.from_times(times))
    assert stats.binom.sf(1, 30, 0.1) < 0.9 < stats.binom.sf(0, 30, 0.1)
    assert summary.b10.lower < 190
    assert summary.reliability(190).lower <= 1.001 * stats.beta.ppf(0.1, 29, 2)
