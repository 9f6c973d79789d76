"""A small plant written out as one chain, for its state diagram."""

import itertools
import math

from reliadash.system.chain import Chain, Transition
from reliadash.system.model import Plant, Subsystem
from reliadash.system.subsystem import transition_rates

MOST_DRAWN_STATES = 24


def joint_state_count(plant: Plant) -> int:
    if plant.policy == "renew":
        return math.prod(part.spares + 1 for part in plant.subsystems) + len(plant.subsystems)
    return math.prod(part.units + 1 for part in plant.subsystems)


def joint_chain(plant: Plant) -> Chain | None:
    """States are named by the units down in each subsystem, as in "0·1·0". None if too large, or if nothing fails.

    A restoration is drawn at the rate that has its mean, which leaves the long-run probabilities exact.
    """
    parts = plant.subsystems
    if joint_state_count(plant) > MOST_DRAWN_STATES or not any(part.failure_rate for part in parts):
        return None
    renew = plant.policy == "renew"
    rates = [transition_rates(part) for part in parts]
    moves: list[tuple[str, str, float]] = []
    down: dict[str, None] = {}
    for state in itertools.product(*(range(_most_down(part, renew) + 1) for part in parts)):
        for index, (part, count) in enumerate(zip(parts, state, strict=True)):
            worse, better = (_name((*state[:index], count + change, *state[index + 1 :])) for change in (1, -1))
            if renew and count == part.spares and part.failure_rate:
                worse = f"{part.name or index + 1} down"
                down[worse] = None
            if count > part.spares:
                down[_name(state)] = None
            moves += [(_name(state), worse, rates[index][0][count]), (_name(state), better, rates[index][1][count])]
    if renew:
        moves += [(state, _name((0,) * len(parts)), 1 / plant.mean_restoration) for state in down]
    transitions = tuple(Transition.model_construct(source=a, target=b, rate=rate) for a, b, rate in moves if rate)
    return Chain(transitions=transitions, down=tuple(down))


def _most_down(subsystem: Subsystem, renew: bool) -> int:
    return 0 if subsystem.failure_rate == 0 else subsystem.spares if renew else subsystem.units


def _name(state: tuple[int, ...]) -> str:
    return "·".join(map(str, state))
