"""An oracle that shares nothing with the solvers: the whole joint chain, written from the definitions."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from hypothesis import strategies as st
from scipy import linalg

from reliadash.plant.model import Plant, Subsystem


@dataclass
class Joint:
    states: list
    generator: np.ndarray
    up: np.ndarray
    output: np.ndarray

    def at(self, time):
        return linalg.expm(self.generator * time)[0]

    def until(self, time):
        """The expected time in each state, from Van Loan's block matrix."""
        size = len(self.states)
        block = np.block([[self.generator, np.eye(size)], [np.zeros((size, 2 * size))]])
        return linalg.expm(block * time)[0, size:]

    def steady(self):
        balance = np.vstack([self.generator.T[:-1], np.ones(len(self.states))])
        return linalg.solve(balance, np.eye(len(self.states))[-1])

    def alive(self):
        return self.generator[self.up][:, self.up]

    def reliability(self, time):
        return linalg.expm(self.alive() * time)[0].sum()

    def mttf(self):
        return linalg.solve(-self.alive(), np.ones(self.up.sum()))[0]


def joint(plant, repair=True, stages=1):
    """Under renew, restoration passes through `stages` equal exponential stages."""
    parts, renew = plant.subsystems, plant.policy == "renew"
    states = list(itertools.product(*(range(p.units - p.needed + 1 if renew else p.units + 1) for p in parts)))
    index = {state: number for number, state in enumerate(states)}
    size = len(states) + stages * renew
    generator, output = np.zeros((size, size)), np.zeros(size)
    up = np.zeros(size, dtype=bool)
    for state, row in index.items():
        up[row] = all(p.units - d >= p.needed for p, d in zip(parts, state, strict=True))
        shares = [min(1, (p.units - d) / p.needed) for p, d in zip(parts, state, strict=True)]
        output[row] = math.prod(s if p.partial else s == 1 for p, s in zip(parts, shares, strict=True))
        for at, (p, d) in enumerate(zip(parts, state, strict=True)):
            fraction = {"hot": 1, "cold": 0}.get(p.standby, p.standby)
            working = min(p.units - d, p.needed)
            if d < p.units:
                worse = index.get((*state[:at], d + 1, *state[at + 1 :]), len(states))
                generator[row, worse] += p.failure_rate * (working + fraction * (p.units - d - working))
            if d and repair:
                generator[row, index[(*state[:at], d - 1, *state[at + 1 :])]] += p.repair_rate * min(d, p.crews)
    for row in range(len(states), size):
        generator[row, (row + 1) % size] = stages / plant.mean_restoration
    generator -= np.diag(generator.sum(axis=1))
    return Joint(states + ["down"] * (size - len(states)), generator, up, output)


@st.composite
def subsystems(draw, repair_rates=(0.0, 0.05, 0.2, 1.0, 3.0)):
    units = draw(st.integers(1, 4))
    return Subsystem(
        units=units,
        needed=draw(st.integers(1, units)),
        failure_rate=draw(st.sampled_from([0.02, 0.05, 0.2, 1.0])),  # few values, so that eigenvalues repeat
        repair_rate=draw(st.sampled_from(repair_rates)),
        crews=draw(st.integers(1, 3)),
        standby=draw(st.sampled_from(["hot", "cold", 0.3])),
        partial=draw(st.booleans()),
    )


def plants(**choices):
    return st.builds(
        Plant,
        policy=st.sampled_from(["renew", "independent"]),
        subsystems=st.lists(subsystems(**choices), min_size=1, max_size=3).map(tuple),
        restore_rate=st.sampled_from([0.1, 1.0, 5.0]),
    )
