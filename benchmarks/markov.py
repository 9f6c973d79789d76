"""How the exact solver's cost grows, beside scipy.linalg.expm on the joint chain.

python benchmarks/markov.py
"""

import functools
import itertools
import time

import numpy as np
from scipy import linalg

from reliadash.plant.markov.subsystem import transition_rates
from reliadash.plant.measures import measures
from reliadash.plant.model import Plant, Subsystem

TIMES = np.linspace(0, 10_000, 201)
MOST_JOINT_STATES = 2500
_NUDGES = itertools.count()


def one_of_three(count, policy):
    """Rates that no earlier call has used, so that no cache helps."""
    rate = 1e-3 * (1 + 1e-6 * next(_NUDGES))
    parts = [Subsystem(units=3, failure_rate=rate * (1 + index / 10), repair_rate=0.05) for index in range(count)]
    return Plant(policy=policy, subsystems=parts, restore_rate=0.1)


def strings(policy, needed, repair_hours, crews):
    rate = 0.006 / 8760 * (1 + 1e-6 * next(_NUDGES))
    part = Subsystem(units=2000, needed=needed, crews=crews, failure_rate=rate, repair_rate=1 / repair_hours)
    return Plant(policy=policy, subsystems=[part], restore_rate=0.1)


def joint_availability(plant):
    """At the last time only, from one matrix exponential."""
    renew = plant.policy == "renew"
    size = 3 if renew else 4
    blocks = []
    for part in plant.subsystems:
        failures, repairs = transition_rates(part)
        blocks.append(
            (np.diag(failures[:-1], 1) + np.diag(repairs[1:], -1) - np.diag(failures + repairs))[:size, :size]
        )
    generator = functools.reduce(lambda a, b: np.kron(a, np.eye(len(b))) + np.kron(np.eye(len(a)), b), blocks)
    up = functools.reduce(np.kron, [np.arange(size) < 3] * len(blocks))
    if renew:
        generator = np.pad(generator, (0, 1))
        generator[:, -1] = -generator.sum(axis=1)
        generator[-1, [0, -1]] = plant.restore_rate, -plant.restore_rate
    return linalg.expm(generator * TIMES[-1])[0, : len(up)] @ up


def solve(make, times=TIMES):
    """The best of three, with the last plant and its result."""
    seconds = []
    for _ in range(3):
        plant, start = make(), time.perf_counter()
        found = measures(plant, times)
        seconds.append(time.perf_counter() - start)
    return min(seconds), plant, found


def main():
    print(f"Ours is every measure with curves at {len(TIMES)} times; expm is the availability at one time.")
    for policy, size in (("independent", 4), ("renew", 3)):
        for count in (1, 3, 5, 7, 10, 20, 40, 80):
            ours, plant, found = solve(functools.partial(one_of_three, count, policy))
            line = f"{policy:11} {count:2} subsystems {float(size) ** count:8.3g} states  ours {ours:.3f} s"
            if size**count <= MOST_JOINT_STATES:
                start = time.perf_counter()
                difference = abs(joint_availability(plant) - found["availability"][-1])
                theirs = time.perf_counter() - start
                line += f"  expm {theirs:.3f} s  ratio {theirs / ours:.3g}  difference {difference:.0e}"
            print(line)
    for needed, repair_hours, crews in ((2000, 168, 2), (1950, 168, 2), (1000, 2000, 1), (1, 2000, 1), (1, np.inf, 1)):
        both = [
            solve(functools.partial(strings, policy, needed, repair_hours, crews), 21.9 * TIMES)[0]
            for policy in ("independent", "renew")
        ]
        print(
            f"{needed} of 2,000 strings, MTTR {repair_hours:g} h, {crews} crews: {both[0]:.3f} s, renew {both[1]:.3f} s"
        )


if __name__ == "__main__":
    main()
