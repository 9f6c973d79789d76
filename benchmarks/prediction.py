"""How often the survivors' forecast and a regression's bounds hold the truth, on synthetic lives.

Run `python -m benchmarks.prediction`. No method is told which family the lives come from.
"""

import argparse
import itertools
from collections.abc import Callable

import numpy as np

import reliadash as rd
from benchmarks.headline import OUTSIDERS, TRUTHS, holds
from reliadash.distributions import Distribution
from reliadash.life.averaging.evidence import summarize
from reliadash.life.regression.model import regress

Trial = Callable[[Distribution, int, np.random.Generator], list[float]]


def fleet(truth: Distribution, failures: int, rng: np.random.Generator) -> list[float]:
    """Units sold steadily, the oldest at the age by which 20 % fail; the forecast is for half that age more."""
    oldest = truth.ppf(0.2)
    ages = rng.uniform(0, oldest, round(failures / truth.cdf(np.linspace(0, oldest, 100)).mean()))
    lives = truth.rvs(ages.size, rng)
    return backtest(rd.LifeData.from_times(np.minimum(lives, ages), lives <= ages), lives - ages, oldest / 2)


def triangle(truth: Distribution, failures: int, rng: np.random.Generator) -> list[float]:
    """Twelve monthly shipments whose returns are counted by month; the forecast is for six more."""
    month = truth.ppf(0.05) / 12
    ages = np.repeat(np.arange(1, 13), round(failures / truth.cdf(month * np.arange(1, 13)).sum()))
    lives = truth.rvs(ages.size, rng) / month
    returned = lives <= ages
    data = rd.LifeData.from_intervals(
        np.where(returned, np.floor(lives), ages), np.where(returned, np.ceil(lives), np.inf)
    )
    return backtest(data, lives - ages, 6)


def backtest(data: rd.LifeData, left: np.ndarray, horizon: float) -> list[float]:
    """Whether the interval held the count, and the expected and the actual count."""
    if (summary := summarize(data)).message:
        return [np.nan] * 3
    forecast, actual = summary.forecast(horizon), np.count_nonzero((left > 0) & (left <= horizon))
    return [forecast.lower <= actual <= forecast.upper, forecast.expected, actual]


def accelerated(truth: Distribution, units: int, rng: np.random.Generator) -> list[float]:
    """Three ovens and two makers, stopped when 60 % have failed: were B10 at 40 °C and the makers' ratio held?"""
    celsius, maker = np.resize([80.0, 100, 120], units), np.resize(["A", "B"], units)
    lives = truth.rvs(units, rng) * np.exp(0.5 * 11604.518 * (1 / (celsius + 273.15) - 1 / 313.15))
    lives *= np.where(maker == "B", 0.6, 1.0)
    stop = np.quantile(lives, 0.6)
    data = rd.LifeData.from_times(np.minimum(lives, stop), lives <= stop, covariates={"c": celsius, "maker": maker})
    try:
        model = regress(data, {"c": "arrhenius", "maker": "factor"})
    except rd.InputError:
        return [np.nan] * 3
    b10s = (model.life(0.1, {"c": 40, "maker": "A"}, wald=wald) for wald in (False, True))
    return [*(holds(b10, truth.ppf(0.1)) for b10 in b10s), holds(model.effects()[1].ratio, 0.6)]


def repeated(trial: Trial, name: str, size: int, samples: int) -> np.ndarray:
    rng = np.random.default_rng(size)
    return np.array([trial((TRUTHS | OUTSIDERS)[name], size, rng) for _ in range(samples)], dtype=float)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200)
    samples = parser.parse_args().samples
    names = ("Weibull 0.7", "Weibull 3", "Lognormal 0.8")
    print(f"| Truth | Data | Failures so far | Held | Expected over actual, median |\n{'|---' * 5}|")
    for name, trial, failures in itertools.product(names, (fleet, triangle), (10, 100)):
        held, expected, actual = repeated(trial, name, failures, samples).T
        ratio = np.nanmedian(expected / np.maximum(actual, 0.5))
        print(f"| {name} | {trial.__name__} | {failures} | {100 * np.nanmean(held):.1f} | {ratio:.2f} |", flush=True)
    print(f"\n| Truth | Units | B10 at 40 °C | The same by Wald | The makers' ratio |\n{'|---' * 5}|")
    for name, units in itertools.product(names, (24, 120)):
        shares = np.nanmean(repeated(accelerated, name, units, 5 * samples), axis=0)
        print(f"| {name} | {units} | {' | '.join(f'{100 * share:.1f}' for share in shares)} |", flush=True)
