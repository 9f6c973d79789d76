"""Regression and accelerated life, against published fits, closed forms and a direct search."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import reliadash as rd
from reliadash.life.regression.checks import checks, groups
from reliadash.life.regression.model import regress
from reliadash.life.regression.screening import influential_covariates

ERRORS = {"weibull": stats.gumbel_l, "lognormal": stats.norm, "loglogistic": stats.logistic}


def field_data(field, name):
    table = pd.read_csv(field / "regression" / name)
    others = table.drop(columns=["time", "status", "count"], errors="ignore")
    return rd.LifeData.from_times(table.time, table.status, table.get("count"), covariates=others)


def lives(seed=0, size=60, **columns):
    rng = np.random.default_rng(seed)
    return rd.LifeData.from_times(100 * rng.weibull(2, size), covariates=columns)


@pytest.mark.parametrize("number", range(10))
def test_the_fits_that_were_checked_against_lifelines_and_r(field, number):
    expected = json.loads((field / "regression" / "expected.json").read_text())["fits"][number]
    model = regress(field_data(field, expected["file"]), expected["covariates"], expected["family"])
    assert model.coefficients == pytest.approx(expected["coefficients"], rel=2e-6)
    assert model.standard_errors == pytest.approx(expected["standard_errors"], rel=1e-3)  # given to 4 figures
    assert (model.sigma, model.log_likelihood) == pytest.approx((expected["sigma"], expected["log_likelihood"]))
    b10 = model.life(0.1, expected["b10"]["at"], wald=True)
    assert [b10.estimate, b10.lower, b10.upper] == pytest.approx(
        [expected["b10"]["value"], *expected["b10"]["wald_95"]], rel=1e-4
    )


@pytest.mark.parametrize("family", ERRORS)
def test_every_kind_of_censoring_and_late_entry_against_a_direct_search(family):
    """The oracle is scipy.stats' distributions, row by row, under Nelder-Mead, with a Hessian by differences."""
    rng, error = np.random.default_rng(3), ERRORS[family]
    x = rng.normal(size=400)
    times, entry = np.exp(3 + 0.5 * x + 0.6 * error.rvs(size=400, random_state=rng)), rng.uniform(-10, 8, 400).clip(0)
    x, times, entry = (column[times > entry] for column in (x, times, entry))
    kind, cell = rng.integers(3, size=x.size), entry + np.floor((times - entry) / 9) * 9
    lower = np.select([kind == 0, kind == 1], [times, cell], np.minimum(times, 25))
    upper = np.select([kind == 0, kind == 1], [times, cell + 9], np.where(times < 25, times, np.inf))
    counts = rng.integers(1, 4, x.size)

    def minus_log_likelihood(point):
        log_life = error(point[0] + point[1] * x, np.exp(point[2]))
        with np.errstate(all="ignore"):
            exact = log_life.logpdf(np.log(lower)) - np.log(lower)
            between = np.log(log_life.sf(np.log(lower)) - log_life.sf(np.log(upper)))
            return -counts @ (np.where(lower == upper, exact, between) - log_life.logsf(np.log(entry)))

    best = optimize.minimize(minus_log_likelihood, [3, 0.5, -0.5], method="Nelder-Mead", tol=1e-7)
    moves = 1e-4 * np.eye(3)
    hessian = [
        [sum(s * t * minus_log_likelihood(best.x + s * a + t * b) for s in (1, -1) for t in (1, -1)) for a in moves]
        for b in moves
    ]
    data = rd.LifeData.from_intervals(lower, upper, counts, entry, covariates={"x": x})
    (fit,) = regress(data, {"x": "linear"}, family).fits
    assert_allclose([*fit.coefficients.values(), np.log(fit.sigma)], best.x, atol=1e-5)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    assert_allclose(fit.covariance, np.linalg.inv(np.array(hessian) / 4e-8), rtol=2e-3, atol=1e-8)


def test_many_rows_give_least_squares_on_the_logs():
    rng = np.random.default_rng(1)
    x = rng.normal(500, 2, 50_000)
    logs = 0.2 * x - 95 + 0.4 * rng.normal(size=x.size)
    model = regress(rd.LifeData.from_times(np.exp(logs), covariates={"x": x}), {"x": "linear"}, "lognormal")
    line = stats.linregress(x, logs)
    assert list(model.coefficients.values()) == pytest.approx([line.intercept, line.slope], rel=1e-6)
    assert model.standard_errors["x"] == pytest.approx(line.stderr, rel=2e-3)


def test_a_ratio_of_two_lognormal_groups_has_students_bounds():
    a, b = np.array([120, 340, 410, 800, 950.0]), np.array([60, 110, 190, 420.0])
    data = rd.LifeData.from_times([*b, *a], covariates={"maker": ["B", "b ", "B", "B", *"AAAAA"]})
    (effect,) = regress(data, {"maker": "factor"}, "lognormal").effects()
    assert (effect.base, effect.to) == ("A", "B")
    expected = np.exp(stats.ttest_ind(np.log(b), np.log(a)).confidence_interval())
    assert [effect.ratio.lower, effect.ratio.upper] == pytest.approx(expected, rel=1e-5)
    assert effect.ratio.estimate == pytest.approx(stats.gmean(b) / stats.gmean(a))


def test_a_temperature_is_read_on_the_scale_that_its_column_names():
    celsius = np.repeat([40.0, 80, 120], 20)
    data = lives(**{"temp": celsius, "Temp (K)": celsius + 273.15, "temp_F": 1.8 * celsius + 32})
    energies = [regress(data, {name: "arrhenius"}, "weibull").coefficients[name] for name in data.covariates]
    assert energies == pytest.approx([energies[0]] * 3)


@pytest.mark.parametrize(
    ("columns", "kinds", "words"),
    [
        ({"t": [-300] + [20] * 59}, {"t": "arrhenius"}, "“t” has a temperature of -300 °C.*absolute zero"),
        ({"v": range(60)}, {"v": "log"}, "above 0.*“v” has 0"),
        (
            {"a": range(60), "b": range(5, 125, 2), "c": [0, 1] * 30},
            dict.fromkeys("abc", "linear"),
            "“a”, “b” are coll",
        ),
        ({"a": [7] * 60}, {"a": "linear"}, "“a” is 7 in every row"),
        ({"a": ["x", "y"] * 30}, {"a": "linear"}, "needs numbers.*“x”"),
        ({"a": range(60)}, {"a": "factor"}, "60 values"),
        ({"a": range(60)}, {"b": "linear"}, "no one covariate named “b”.*“a”"),
        ({"a": range(60)}, {"a": "cubic"}, "no kind"),
    ],
)
def test_a_column_that_cannot_be_used_is_named(columns, kinds, words):
    with pytest.raises(rd.InputError, match=words):
        regress(lives(**columns), kinds)


def test_a_level_with_no_failures_is_named_and_gets_no_coefficient():
    times, makers = [5, 8, 12, 20, 3, 4, 9, 30, 30, 7], [*"BBBBCCCAA", None]
    data = rd.LifeData.from_times(times, [each != "A" for each in makers], covariates={"maker": makers})
    model = regress(data, {"maker": "factor"}, "lognormal")
    assert model.status == "boundary"
    assert "“A” has no failures" in model.message
    assert "1 unit with no “maker” left out" in model.message
    assert np.exp(model.coefficients["maker=C"]) == pytest.approx(stats.gmean([3, 4, 9]) / stats.gmean([5, 8, 12, 20]))


def test_failures_at_only_one_stress_determine_no_slope():
    data = rd.LifeData.from_times([5, 8, 12, 20, 30, 30], [1, 1, 1, 1, 0, 0], covariates={"kv": [9, 9, 9, 9, 5, 5]})
    with pytest.raises(rd.InputError, match="effect of “kv”"):
        regress(data, {"kv": "log"})


def test_the_checks_find_a_changing_shape_and_a_bent_relation_and_seldom_otherwise():
    stress = np.repeat([1.0, 2, 3], 12)

    def p_values(seed, shapes, bend):
        times = np.random.default_rng(seed).weibull(np.repeat(shapes, 12)) * np.exp(-stress + bend * (stress == 2))
        model = regress(rd.LifeData.from_times(times, covariates={"s": stress}), {"s": "linear"}, "weibull")
        result = checks(model, groups(model))
        return result.common_shape, result.relation

    alarms = (np.array([p_values(seed, [2, 2, 2], 0) for seed in range(200)]) < 0.05).mean(axis=0)
    assert (alarms < 0.09).all()  # 5 %, with a standard error of 1.5
    assert p_values(0, [0.7, 2, 6], 0)[0] < 1e-4
    assert p_values(0, [2, 2, 2], 1.5)[1] < 1e-4


def test_columns_that_change_the_life_are_found_and_echoes_of_the_outcome_are_not():
    rng = np.random.default_rng(5)
    celsius, maker = rng.choice([60, 90, 120], 150), rng.choice(["A", "B"], 150)
    times = np.exp(0.4 * 11604.518 / (celsius + 273.15) - 8) * np.where(maker == "B", 0.5, 1) * rng.weibull(2, 150)
    failed = times < np.quantile(times, 0.8)
    times = np.minimum(times, np.quantile(times, 0.8))
    columns = {
        "row": stats.rankdata(times, "ordinal"),
        "days": times / 24,
        "cause": np.where(failed, rng.choice(["crack", "short"], 150), "none"),
        "repair cost": np.where(failed, times + rng.uniform(0, 300, 150), np.nan),
        "colour": rng.choice(["red", "blue", "green"], 150),
        "Oven temperature": celsius,
        "maker": maker,
    }
    data = rd.LifeData.from_times(times, failed, covariates=columns)
    assert influential_covariates(data) == {"Oven temperature": "arrhenius", "maker": "factor"}
    assert influential_covariates(data, {"maker": "factor"}) == {"Oven temperature": "arrhenius"}


def test_a_maker_with_many_units_and_no_failures_is_found():
    times, makers = [*range(10, 160, 10), 300, 300], ["A"] * 16 + ["B"]
    data = rd.LifeData.from_times(times, np.less(times, 300), [1] * 15 + [15, 30], covariates={"maker": makers})
    assert influential_covariates(data) == {"maker": "factor"}


def test_columns_of_noise_are_seldom_blamed():
    rng = np.random.default_rng(0)
    blamed = [
        influential_covariates(lives(seed, 20, a=rng.normal(size=20), b=rng.choice(list("xyz"), 20)))
        for seed in range(1, 150)
    ]
    assert sum(map(bool, blamed)) <= 5  # 1.5 are expected
