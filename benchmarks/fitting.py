"""Plain fits, regression and the whole ranking beside the peers, on synthetic right-censored lives.

Run `python benchmarks/fitting.py` with the `peers` extra installed. Every timing starts from raw arrays. Ours includes
the covariance; SciPy computes none. Each figure is the least processor time of several runs.
"""

import argparse
import time
import warnings
from collections.abc import Callable

import lifelines
import matplotlib
import numpy as np
import pandas as pd
import surpyval
from reliability import Fitters
from scipy import stats

import reliadash as rd
from reliadash.life.regression.model import regress

QUIET = {"print_results": False, "show_probability_plot": False}


def sample(rows: int) -> tuple[np.ndarray, np.ndarray]:
    rng = np.random.default_rng(rows)
    lives, stops = 1000 * rng.weibull(1.8, rows), rng.uniform(0, 2500, rows)
    return np.minimum(lives, stops), lives <= stops


def best_time(work: Callable[[], object], budget: float = 2.0) -> tuple[float, object]:
    """At least two runs, since the first may pay for imports; then as many as fit the budget."""
    timings: list[float] = []
    while len(timings) < 2 or (sum(timings) < budget and len(timings) < 200):
        start = time.process_time()
        result = work()
        timings.append(time.process_time() - start)
    return min(timings), result


def bare_newton(times: np.ndarray, failed: np.ndarray) -> float:
    """The least that a Weibull fit can do: no checks and no covariance."""
    logs = np.log(times / times.max())
    centre, shape = logs[failed].mean(), 1.0
    while True:
        powers = np.exp(shape * logs)
        weighted = powers * logs
        total = powers.sum()
        mean = weighted.sum() / total
        step = (1 / shape + centre - mean) / (1 / shape**2 + weighted @ logs / total - mean**2)
        shape += step
        if abs(step) < 1e-8:
            return shape


def weibull(rows: int) -> None:
    t, failed = sample(rows)
    peers = {
        "surpyval": lambda: surpyval.Weibull.fit(x=t, c=(~failed).astype(int)).beta,
        "reliability": lambda: Fitters.Fit_Weibull_2P(t[failed], t[~failed], **QUIET).beta,
        "lifelines": lambda: lifelines.WeibullFitter().fit(t, failed).rho_,
        "scipy": lambda: stats.weibull_min.fit(stats.CensoredData(t[failed], right=t[~failed]), floc=0)[0],
    }
    ours, shape = best_time(lambda: rd.fit(rd.LifeData.from_times(t, failed), "weibull").parameters["shape"])
    bare, _ = best_time(lambda: bare_newton(t, failed))
    timed = {name: best_time(work) for name, work in peers.items()}
    for name, (_, theirs) in timed.items():
        assert np.isclose(theirs, shape, rtol=1e-2), f"{name} found another shape: {theirs}"
    print(f"Weibull, {rows:,} rows: ours {1e3 * ours:.3g} ms, {ours / bare:.2f} x the bare iteration")
    print(
        "  "
        + "; ".join(f"{name} {1e3 * took:,.0f} ms ({took / ours:,.0f} x ours)" for name, (took, _) in timed.items())
    )


def other_families(rows: int) -> None:
    t, failed = sample(rows)
    censored, entry = (~failed).astype(int), t * np.random.default_rng(1).uniform(0, 0.8, rows)
    cases = {
        "Lognormal": ("lognormal", None, lambda: surpyval.LogNormal.fit(x=t, c=censored).sigma),
        "Loglogistic": ("loglogistic", None, lambda: surpyval.LogLogistic.fit(x=t, c=censored).beta),
        "Weibull, late entry": ("weibull", entry, lambda: surpyval.Weibull.fit(x=t, c=censored, tl=entry).beta),
    }
    for label, (family, entered, peer) in cases.items():
        ours, fit = best_time(lambda f=family, e=entered: rd.fit(rd.LifeData.from_times(t, failed, entry=e), f))
        theirs, first = best_time(peer)
        assert np.isclose(first, fit.life.values[0], rtol=1e-2), f"surpyval found another shape: {first}"
        print(
            f"{label}, {rows:,} rows: ours {1e3 * ours:.3g} ms; surpyval {1e3 * theirs:.0f} ms ({theirs / ours:.0f} x)"
        )


def regression(rows: int) -> None:
    """Two numbers and a factor of two levels, from one DataFrame."""
    rng = np.random.default_rng(rows)
    table = pd.DataFrame({"a": rng.normal(size=rows), "b": rng.uniform(size=rows), "c": rng.integers(2, size=rows)})
    lives, stops = 1000 * rng.weibull(1.8, rows) * np.exp(table @ [0.3, -0.8, 0.4]), rng.uniform(0, 2500, rows)
    table = table.assign(time=np.minimum(lives, stops), failed=lives <= stops)
    peers = {
        "weibull": lifelines.WeibullAFTFitter,
        "lognormal": lifelines.LogNormalAFTFitter,
        "loglogistic": lifelines.LogLogisticAFTFitter,
    }

    def fit(family: str) -> float:
        data = rd.LifeData.from_times(table.time, table.failed, covariates=table)
        return regress(data, {"a": "linear", "b": "linear", "c": "factor"}, family).log_likelihood

    for family, peer in peers.items():
        ours, height = best_time(lambda family=family: fit(family))
        theirs, reached = best_time(lambda peer=peer: peer().fit(table, "time", "failed").log_likelihood_, 4)
        assert abs(reached - height) < 1e-2, f"lifelines reached {reached}, and we {height}"
        print(
            f"Regression, {family}, {rows:,} rows: ours {1e3 * ours:.3g} ms; "
            f"lifelines {1e3 * theirs:,.0f} ms ({theirs / ours:.0f} x)"
        )


def ranking(rows: int) -> None:
    t, failed = sample(rows)
    plots = ("show_histogram_plot", "show_PP_plot", "show_best_distribution_probability_plot")
    ours, _ = best_time(lambda: rd.rank(rd.LifeData.from_times(t, failed)))
    peer, _ = best_time(
        lambda: Fitters.Fit_Everything(t[failed], t[~failed], **QUIET, **dict.fromkeys(plots, False)), 6
    )
    print(f"Ranking, {rows:,} rows: ours {ours:.3f} s; Fit_Everything {peer:.2f} s ({peer / ours:.1f} x ours)")


if __name__ == "__main__":
    matplotlib.use("Agg")
    warnings.simplefilter("ignore")
    parts = {
        "ranking": (ranking, (100, 10_000)),
        "weibull": (weibull, (100, 10_000, 1_000_000)),
        "families": (other_families, (100, 10_000)),
        "regression": (regression, (1000, 100_000)),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append")
    for name in parser.parse_args().only or parts:
        for size in parts[name][1]:
            parts[name][0](size)
