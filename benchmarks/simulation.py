"""The simulation beside its own random draws and beside repyability's compiled engine, in one run.

python benchmarks/simulation.py [--alone]    (the peer is in the "peers" extra, and first spends a minute compiling)
"""

import importlib.util
import itertools
import sys
import time
import tracemalloc

import numpy as np

from reliadash.plant.design.build import plant_of
from reliadash.plant.design.solar_form import SolarForm, solar_design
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
    import surpyval
    from repyability import RepairableRBD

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
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return min(seconds), result


def solar_plant():
    """25 years of 100 MWp, beside a life for each unit, and a repair and a further life for each failure."""
    model, runs = plant_of(solar_design(SolarForm(mwp=100, has_trackers=True, age_years=5))), 300
    ours, histories = timed(lambda: simulate(model, HORIZON, runs, 1, periods=25))
    units, rng = sum(part.units for part in model.subsystems), np.random.default_rng(1)
    failures = round(histories.failures.overall * 25 * runs)
    each_unit, _ = timed(lambda: rng.weibull(SHAPE, units * runs))
    each_failure, _ = timed(lambda: (rng.weibull(SHAPE, failures), rng.lognormal(np.log(MEDIAN), SIGMA, failures)))
    print(f"100 MWp, {units:,} units, {runs} histories, {failures:,} failures: {ours:.2f} s; ", end="")
    print(f"{ours / (each_unit + each_failure):.1f} times its draws (target: 3 or less), ", end="")
    print(f"{ours / each_failure:.1f} times those of the failures alone")


def main():
    solar_plant()
    first, _ = timed(lambda: simulate(plant(), HORIZON, RUNS, 1), repeats=1)
    ours, found = timed(lambda: simulate(plant(), HORIZON, RUNS, 1))
    count, rng = round(found.failures.overall * RUNS), np.random.default_rng(1)
    draws, _ = timed(lambda: (rng.weibull(SHAPE, count), rng.lognormal(np.log(MEDIAN), SIGMA, count)))
    availability = f"{1 - found.unavailability.overall:.5f} ± {found.unavailability.overall_error:.5f}"
    print(f"reliadash: {ours:.2f} s ({first:.2f} s the first time), mean availability {availability}")
    print(f"drawing its {count:,} lives and repairs: {draws:.2f} s; ratio {ours / draws:.1f} (target: 3 or less)")
    if importlib.util.find_spec("repyability") is None or "--alone" in sys.argv:
        return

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
