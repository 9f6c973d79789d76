"""The solar PV system of Maihulla and Yusuf's Markov model with copula repair."""

from reliadash.plant.markov.chain import Chain, Transition
from reliadash.plant.model import Copula, Plant, Subsystem

_LAYOUT = (
    ("Panels", 2, 0.0001),
    ("Charge controller", 1, 0.0002),
    ("Batteries", 3, 0.0003),
    ("Inverters", 2, 0.0004),
    ("Distributor", 1, 0.0005),
)


def published_plant() -> Plant:
    """As its equations have it: hot spares, one unit needed of each subsystem, and restoration at the rate e."""
    subsystems = tuple(
        Subsystem(name=name, units=units, failure_rate=rate, repair_rate=1.0) for name, units, rate in _LAYOUT
    )
    return Plant(policy="renew", subsystems=subsystems, copula=Copula())


def published_chain() -> Chain:
    """Its 14-state diagram, which leaves out the distributor and most failures from degraded states."""
    panel, controller, battery, inverter = (rate for _, _, rate in _LAYOUT[:4])
    down = (2, 3, 6, 8)
    moves = (
        (2 * panel, [(0, 1), (4, 9), (7, 13)]),
        (panel, [(1, 2)]),
        (controller, [(0, 3)]),
        (3 * battery, [(0, 4), (1, 9), (7, 11)]),
        (2 * battery, [(4, 5), (9, 10), (11, 12)]),
        (battery, [(5, 6), (10, 6), (12, 6)]),
        (2 * inverter, [(0, 7), (4, 11)]),
        (inverter, [(7, 8)]),
        (1.0, [(1, 0), (4, 0), (7, 0), (5, 4), (9, 1), (9, 4), (10, 9), (11, 4), (11, 7), (12, 11), (13, 1), (13, 7)]),
        (Copula().rate, [(state, 0) for state in down]),
    )
    rows = sorted((source, target, round(rate, 15)) for rate, pairs in moves for source, target in pairs)
    transitions = tuple(Transition(source=f"S{a}", target=f"S{b}", rate=rate) for a, b, rate in rows)
    return Chain(transitions=transitions, down=tuple(f"S{state}" for state in down))
