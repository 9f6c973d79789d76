"""The simulation beside its own random draws and beside repyability's compiled engine, in one run.

python benchmarks/simulation.py    (needs the "peers" extra; the peer first spends a minute or more compiling)
"""

import itertools
import time
import tracemalloc

import numpy as np
import surpyval
from repyability import RepairableRBD

from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.plant.model import Plant, Subsystem
from reliadash.plant.simulation import simulate

UNITS = (2, 1, 3, 2, 1)
SCALES = tuple(20_000 / number for number in range(1, 6))
SHAPE, MEDIAN, SIGMA = 1.5, 48.0, 0.8
HORIZON, RUNS = 219_000.0, 10_000


def plant(**changes):
    repair = DistributionSpec(family="lognormal", parameters={"sigma": SIGMA, "median": MEDIAN})
    lives = [DistributionSpec(family="weibull", parameters={"shape": SHAPE, "scale": scale}) for scale in SCALES]
    parts = [
        Subsystem(**{"units": units, "crews": units, "life": life, "repair": repair} | changes)
        for units, life in zip(UNITS, lives, strict=True)
    ]
    return Plant(subsystems=parts)


def peer_model():
    stages = [[f"{stage}.{unit}" for unit in range(units)] for stage, units in enumerate(UNITS)]
    edges = [
        pair
        for before, after in itertools.pairwise([["in"], *stages, ["out"]])
        for pair in itertools.product(before, after)
    ]
    repair = surpyval.LogNormal.from_params([np.log(MEDIAN), SIGMA])
    parts = {
        name: {"reliability": surpyval.Weibull.from_params([scale, SHAPE]), "repairability": repair}
        for names, scale in zip(stages, SCALES, strict=True)
        for name in names
    }
    return RepairableRBD(edges, parts)


def timed(work, repeats=3):
    """The shortest of a few runs, and the last result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def main():
    first, _ = timed(lambda: simulate(plant(), HORIZON, RUNS, 1), repeats=1)
    ours, found = timed(lambda: simulate(plant(), HORIZON, RUNS, 1))
    count, rng = round(found.failures.overall * RUNS), np.random.default_rng(1)
    draws, _ = timed(lambda: (rng.weibull(SHAPE, count), rng.lognormal(np.log(MEDIAN), SIGMA, count)))
    availability = f"{1 - found.unavailability.overall:.5f} ± {found.unavailability.overall_error:.5f}"
    print(f"reliadash: {ours:.2f} s ({first:.2f} s the first time), mean availability {availability}")
    print(f"drawing its {count:,} lives and repairs: {draws:.2f} s; ratio {ours / draws:.1f} (target: 6 or less)")

    model = peer_model()

    def peer(runs):
        plain = {"control_variate": False, "conditional": False}
        return model.availability(HORIZON, mc_samples=runs, seed=1, engine="numba", curve_points=2, **plain)

    compiling, _ = timed(lambda: peer(10), repeats=1)
    theirs, result = timed(lambda: peer(RUNS))
    print(f"repyability, compiled: {theirs:.2f} s after {compiling:.0f} s of warm-up, ", end="")
    print(f"mean availability {float(result.system_uptime) / RUNS / HORIZON:.5f}")
    print(f"reliadash is {theirs / ours:.1f} times as fast (target: 2 or more)")

    renewed = plant().model_copy(update={"policy": "renew", "restore_rate": 1 / MEDIAN})
    for name, other in (("one crew", plant(crews=1)), ("cold spares", plant(standby="cold")), ("renew", renewed)):
        seconds, _ = timed(lambda other=other: simulate(other, HORIZON, RUNS, 1), repeats=1)
        print(f"with {name}: {seconds:.2f} s, {seconds / draws:.1f} times those draws")
    for runs in (RUNS, 10 * RUNS):
        tracemalloc.start()
        simulate(plant(), HORIZON, runs, 1)
        print(f"peak memory with {runs:,} histories: {tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB")
        tracemalloc.stop()


if __name__ == "__main__":
    main()
