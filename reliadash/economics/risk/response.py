"""How a subsystem's yearly losses and repairs respond to its rates, for many cases at once and with few solutions."""

import numpy as np
from scipy.interpolate import CubicSpline

from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.economics.operation import settles_quickly, subsystem_operation
from reliadash.economics.risk.inputs import Cases
from reliadash.plant.markov.subsystem import ExpectedCondition, mean_time_to_outage, state_values, steady_probabilities
from reliadash.plant.model import Plant, Subsystem

_STEADY_NODES, _SOLVED_NODES = np.linspace(-7, 7, 57), np.array([-4.0, -2, -1, -0.5, 0, 0.5, 1, 2, 3])
_TINY = 1e-300


def drag_of(loss: Array, policy: str) -> Array:
    """A measure of loss that adds up over subsystems: -ln(1 - loss), or under "renew" the odds of being down."""
    loss = np.minimum(loss, 1 - 1e-16)
    return loss / (1 - loss) if policy == "renew" else -np.log1p(-loss)


def loss_of(drag: Array, policy: str) -> Array:
    return drag / (1 + drag) if policy == "renew" else -np.expm1(-drag)


def responses(plant: Plant, index: int, years: int, is_running: bool, cases: Cases) -> tuple[Array, Array]:
    """A subsystem's drag and repairs over their best estimates: a row per case, and a column per year, or just one."""
    part, failures, repairs = plant.subsystems[index], cases.of(index, "failures"), cases.of(index, "repairs")
    impact = cases.of(index, "impact")[:, None]
    if not part.failure_rate or ((failures == 1).all() and (repairs == 1).all()):
        return impact, np.ones_like(impact)
    if plant.policy == "renew":
        hazard = _along(_outage_hazards(part), _STEADY_NODES, failures / repairs) * repairs[:, None]
        return hazard * impact, failures[:, None]
    is_plain = not (part.life or part.repair or part.inspect_every)
    if not part.repair_rate or (is_plain and not is_running and not settles_quickly(Plant(subsystems=(part,)))):
        by_failures, by_repairs = (
            [_along(table, _SOLVED_NODES, factors) for table in _solved(part, years, rate)]
            for rate, factors in (("failures", failures), ("repairs", repairs))
        )
        return by_failures[0] * by_repairs[0] * impact, by_failures[1] * by_repairs[1]
    # A faster repair does not shorten the wait for an inspection.
    speed = (part.unseen_time + 1 / part.repair_rate) / (part.unseen_time + 1 / part.repair_rate / repairs)
    drags, flows = (_along(table, _STEADY_NODES, failures / speed) for table in _long_runs(part.at_constant_rates()))
    return drags * impact, flows * speed[:, None]


def _along(table: Array, nodes: Array, factors: Array) -> Array:
    """`table` has a row for each node, the logarithm of a factor. Past the ends it goes on in a straight line."""
    logs = np.log(np.maximum(table, _TINY))
    curve, at = CubicSpline(nodes, logs - logs[nodes == 0]), np.log(factors)
    within = np.clip(at, nodes[0], nodes[-1])
    return np.exp(np.clip(curve(within) + curve(within, 1) * (at - within)[:, None], -300, 300))


@remembered
def _long_runs(part: Subsystem) -> tuple[Array, Array]:
    conditions = []
    for factor in np.exp(_STEADY_NODES):
        varied = part.scaled(failures=factor)
        probabilities = steady_probabilities(varied)
        conditions.append(probabilities @ state_values(varied, len(probabilities)))
    each = ExpectedCondition(*np.array(conditions).T)
    return drag_of(each.loss, "independent")[:, None], each.repairs[:, None]


@remembered
def _outage_hazards(part: Subsystem) -> Array:
    return np.array([[1 / mean_time_to_outage(part.scaled(failures=factor))] for factor in np.exp(_STEADY_NODES)])


@remembered
def _solved(part: Subsystem, years: int, rate: str) -> tuple[Array, Array]:
    plain = part.model_copy(update={"life": None, "repair": None, "inspect_every": None})
    solutions = [subsystem_operation(plain.scaled(**{rate: factor}), years, False) for factor in np.exp(_SOLVED_NODES)]
    losses, repairs = np.array(solutions).swapaxes(0, 1)
    return drag_of(losses, "independent"), repairs
