"""How often 95 % bounds hold the truth, by simulation. Run `python benchmarks/calibration.py`; it takes some minutes.

Censored samples have random suspensions and twice as many units, so that the stated number fail on average.
"""

import argparse
import itertools

import numpy as np

import reliadash as rd
from reliadash.life.experiments.trials import TrialDesign, draw
from reliadash.life.uncertainty.bounds import KINDS, bounds

TRUTHS = (rd.distribution("weibull", shape=2.0, scale=1000.0), rd.distribution("lognormal", sigma=0.8, median=1000.0))


def coverage(design: TrialDesign, units: int, kind: str, samples: int) -> np.ndarray:
    """Of the first parameter (shape or sigma) and of B10."""
    truth, hits = design.truth, []
    for replication in range(samples):
        data = draw(design, units, replication)
        fit = rd.fit(data, truth.name)
        if fit.status == "ok":
            found = bounds(fit, data, 0.95, kind, resamples=199)
            intervals = np.array([next(iter(found.parameters().values())), np.ravel(found.life(0.1))])
            values = np.array([truth.values[0], truth.ppf(0.1)])
            hits.append((intervals[:, 0] <= values) & (values <= intervals[:, 1]))
    return np.mean(hits, axis=0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=2000)
    parser.add_argument("--bootstrap-samples", type=int, default=300, help="each is resampled 199 times")
    arguments = parser.parse_args()
    print(f"| Family | Failures | Censoring | {' | '.join(KINDS.values())} |\n{'|---' * 6}|")
    for truth, failures, censoring in itertools.product(TRUTHS, (10, 30, 100), ("none", "random")):
        design = TrialDesign(truth, censoring, 0.5, ("mle",), seed=1)
        units = failures * (1 + (censoring == "random"))
        sizes = (arguments.bootstrap_samples if kind == "bootstrap" else arguments.samples for kind in KINDS)
        cells = (coverage(design, units, kind, size) for kind, size in zip(KINDS, sizes, strict=True))
        shown = " | ".join(f"{100 * first:.1f} / {100 * b10:.1f}" for first, b10 in cells)
        print(f"| {truth.label} | {failures} | {'half' if censoring == 'random' else 'none'} | {shown} |", flush=True)
