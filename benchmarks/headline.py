"""How often the headline's 95 % bounds hold the truth when the family is unknown, on synthetic lives.

Run `python benchmarks/headline.py`. With `--harder`, the truths and the censoring go beyond the averaged families.
"""

import argparse
import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy import special

import reliadash as rd
from reliadash.distributions import Distribution
from reliadash.life.averaging.evidence import summarize
from reliadash.life.result import Estimate

TRUTHS = {
    "Weibull 0.7": rd.distribution("weibull", shape=0.7, scale=1000.0),
    "Weibull 1.5": rd.distribution("weibull", shape=1.5, scale=1000.0),
    "Weibull 3": rd.distribution("weibull", shape=3.0, scale=1000.0),
    "Lognormal 0.8": rd.distribution("lognormal", sigma=0.8, median=1000.0),
    "Gamma 2": rd.distribution("gamma", shape=2.0, scale=500.0),
    "Loglogistic 3": rd.distribution("loglogistic", shape=3.0, scale=1000.0),
}
OUTSIDERS = {
    "Bathtub": rd.distribution("weibull_competing", shape1=0.6, scale1=5000.0, shape2=5.0, scale2=1000.0),
    "Weak batch": rd.distribution(
        "weibull_mixture", fraction=0.15, shape1=2.0, scale1=100.0, shape2=3.0, scale2=1000.0
    ),
    "Gompertz": rd.distribution("gompertz", shape=0.1, scale=400.0),
}
Scheme = Callable[[Distribution, int, np.random.Generator], rd.LifeData]


def complete(truth: Distribution, failures: int, rng: np.random.Generator) -> rd.LifeData:
    return rd.LifeData.from_times(truth.rvs(failures, rng))


def stopped(truth: Distribution, failures: int, rng: np.random.Generator) -> rd.LifeData:
    """A test that stops when 5 % have failed."""
    return rd.LifeData.from_times(np.sort(truth.rvs(20 * failures, rng))[:failures]).on_test(20 * failures)


def timed(truth: Distribution, failures: int, rng: np.random.Generator) -> rd.LifeData:
    """A test that stops at the age by which 5 % fail on average."""
    lives, stop = truth.rvs(20 * failures, rng), truth.ppf(0.05)
    return rd.LifeData.from_times(np.minimum(lives, stop), lives <= stop)


def inspected(truth: Distribution, failures: int, rng: np.random.Generator) -> rd.LifeData:
    """Six inspections, up to the age by which 80 % fail."""
    edges = np.r_[np.linspace(0, truth.ppf(0.8), 7), np.inf]
    cell = np.searchsorted(edges, truth.rvs(round(failures / 0.8), rng))
    return rd.LifeData.from_intervals(edges[cell - 1], edges[cell])


def seen_once(truth: Distribution, failures: int, rng: np.random.Generator) -> rd.LifeData:
    ages = truth.ppf(rng.uniform(0.02, 0.98, 2 * failures))
    failed = truth.rvs(ages.size, rng) <= ages
    return rd.LifeData.from_intervals(np.where(failed, 0, ages), np.where(failed, ages, np.inf))


def late(truth: Distribution, failures: int, rng: np.random.Generator) -> rd.LifeData:
    """Units first seen at ages up to the median."""
    entry = rng.uniform(0, truth.ppf(0.5), failures)
    lives = truth.at_cumulative_hazard(truth.cumulative_hazard(entry) + rng.standard_exponential(failures))
    return rd.LifeData.from_times(lives, entry=entry)


SCHEMES: dict[str, Scheme] = {"none": complete, "95 %": stopped}
HARDER: dict[str, Scheme] = {"95 %, timed": timed, "inspected": inspected, "seen once": seen_once, "late entry": late}


def wald_log_width(data: rd.LifeData) -> float:
    """Of the Weibull's 95 % Wald interval for B10."""
    fit = rd.fit(data, "weibull")
    if fit.status != "ok":
        return math.nan
    shape, scale = fit.life.values
    gradient = np.array([-math.log(-math.log(0.9)) / shape**2, 1 / scale])
    return 2 * special.ndtri(0.975) * math.sqrt(gradient @ fit.covariance @ gradient)


def holds(figure: Estimate | None, truth: float) -> float:
    return math.nan if figure is None else float(figure.lower <= truth <= (figure.upper or math.inf))


def trials(truth: Distribution, scheme: Scheme, failures: int, samples: int, seed: int) -> Iterator[list[float]]:
    """For each sample: whether B10, the median, the mean and R(B5) were held, and the ratio of widths."""
    rng = np.random.default_rng(seed)
    b5, b10, median = truth.ppf([0.05, 0.1, 0.5])
    mean = truth.mean()
    for _ in range(samples):
        data = scheme(truth, failures, rng)
        summary = summarize(data)
        figures = zip((summary.b10, summary.median, summary.mean), (b10, median, mean), strict=True)
        closed = summary.b10 and summary.b10.upper and summary.b10.lower
        width = math.log(summary.b10.upper / summary.b10.lower) if closed else math.inf
        yield [*(holds(*pair) for pair in figures), holds(summary.reliability(b5), 0.95), width / wald_log_width(data)]


def row(label: str, results: np.ndarray) -> str:
    cells = []
    for column in results.T[:4]:
        given = column[~np.isnan(column)]
        share = f" ({100 * given.size / column.size:.0f} % given)" if given.size < 0.995 * column.size else ""
        cells.append(f"{100 * given.mean():.1f}{share}" if given.size else "withheld")
    return f"| {label} | {' | '.join(cells)} | {np.nanmedian(results[:, 4]):.2f} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=400)
    parser.add_argument("--harder", action="store_true")
    arguments = parser.parse_args()
    settings = list(itertools.product(TRUTHS, (10, 30), SCHEMES))
    if arguments.harder:
        settings = [
            *itertools.product(("Weibull 1.5", "Lognormal 0.8"), (10, 30), HARDER),
            *itertools.product(OUTSIDERS, (30, 300, 10_000), ("none",)),
        ]
    print(f"| Truth | Failures | Censoring | B10 | Median | Mean | R at B5 | B10's width |\n{'|---' * 8}|")
    everything = []
    for seed, (name, failures, scheme) in enumerate(settings):
        truth = (TRUTHS | OUTSIDERS)[name]
        everything.append(np.array(list(trials(truth, (SCHEMES | HARDER)[scheme], failures, arguments.samples, seed))))
        print(row(f"{name} | {failures:,} | {scheme}", everything[-1]), flush=True)
    print(row("All | | ", np.vstack(everything)))
