"""From an optimum to a fit with an honest status."""

from dataclasses import replace

import numpy as np

from reliadash.distributions.logspace import Array
from reliadash.life.data import LifeData
from reliadash.life.optimize.newton import information_at
from reliadash.life.optimize.search import Criterion, Optimum, objective_in
from reliadash.life.result import Fit, Solution, Space, admissible, failed_fit

NO_FAILURES = (
    "There are no failures, so no distribution can be fitted. Check the status column, "
    "or use Weibayes, which gives a lower bound on life from an assumed shape."
)
# Less curvature than this is a standard error of over 20 in a log coordinate: the data say nothing.
_FLAT = 2.5e-3
_CLIFF = 1.25  # times the oldest age


def obstacle(data: LifeData, parameters: int) -> str | None:
    """Why no family with this many parameters has a best fit, if none has."""
    if not data.failed.any():
        return NO_FAILURES
    latest_alive = data.lower.max()
    if latest_alive == 0 or (data.has_entry and (data.lower == data.entry).all()):
        return (
            "The likelihood has no finite maximum: every unit had already failed when it was first seen. "
            "Add units that were seen working."
        )
    if parameters > 1 and latest_alive <= data.upper.min():
        return (
            "The likelihood has no finite maximum: all the failures could have come at one time that no unit is known "
            "to have outlived, so the spread of lives cannot be estimated. Use the exponential, or Weibayes."
        )
    return None


def judged(space: Space, optimum: Optimum | None, criterion: Criterion, method: str, units: int) -> Fit:
    """The fit at an optimum. Its covariance is that of a likelihood; a caller with another criterion drops it."""
    family = space.family
    if optimum is None or not admissible(family, values := space.parameters(optimum.point[None])[0]):
        return failed_fit(family.name, method, "No parameters within the range of a number describe these data.")
    with np.errstate(all="ignore"):
        information = information_at(objective_in(space, criterion), optimum.point)
        held = _open_coordinates(space, optimum, information)
        free = np.ix_(~held, ~held)
        covariance = np.zeros_like(information)
        covariance[free] = np.linalg.inv(information[free])
        jacobian = _jacobian(space, optimum.point)
        unknown = _open_parameters(space, jacobian / np.abs(values)[:, None], held)
        natural = jacobian @ covariance @ jacobian.T
    natural[unknown, :] = natural[:, unknown] = np.nan
    names = [parameter.name for parameter, is_open in zip(family.declared, unknown, strict=True) if is_open]
    message = ""
    if optimum.spike:
        message = f"{family.guard_note} Its likelihood cannot be compared with other families'."
        natural = natural if names else np.full_like(natural, np.nan)
    elif names:
        listed = " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
        message = f"The data do not determine {listed}: the best fit lies at a limit of the family."
    return Fit(
        family.name,
        method,
        "boundary" if message else "ok",
        message,
        family.of(*values),
        covariance=natural,
        units=units,
        undetermined=tuple(names),
        spike=optimum.spike,
        solution=Solution(space, optimum.point, covariance),
    )


def without_cliff(fit: Fit, data: LifeData) -> Fit:
    """Marked as a spike if it has every survivor fail just after the data end, which is only where the test stopped."""
    if fit.spike or fit.life.support()[1] > _CLIFF * data.last or not (data.lower[~data.failed] == data.last).any():
        return fit
    message = (
        "It has every survivor fail just after the data end, which is only where the watching stopped. "
        "Its likelihood cannot be compared with other families'."
    )
    return replace(fit, status="boundary", message=message, spike=True)


def without_covariance(fit: Fit) -> Fit:
    return replace(fit, covariance=None, solution=fit.solution and replace(fit.solution, covariance=None))


def _open_coordinates(space: Space, optimum: Optimum, information: Array) -> np.ndarray:
    """Coordinates at an edge of the box, and then the flattest, until what is left has a proper summit."""
    low, high = space.box
    held = (optimum.point <= low + 1e-6) | (optimum.point >= high - 1e-6) | ~np.isfinite(np.diag(information))
    held |= ~np.isfinite(np.where(held, 0, information)).all(axis=1)
    while not held.all():
        curvatures, directions = np.linalg.eigh(information[np.ix_(~held, ~held)])
        # A search that ran out of steps on a gentle slope was following a ridge.
        still_on_ridge = not optimum.converged and not held.any() and curvatures[0] < 0.1
        if curvatures[0] > _FLAT and not still_on_ridge:
            break
        held[np.flatnonzero(~held)[np.abs(directions[:, 0]).argmax()]] = True
    return held


def _jacobian(space: Space, point: Array, step: float = 1e-6) -> Array:
    moves = step * np.eye(point.size)
    return (space.parameters(point + moves) - space.parameters(point - moves)).T / (2 * step)


def _open_parameters(space: Space, elasticities: Array, held: np.ndarray) -> np.ndarray:
    """The parameters that move with an open coordinate."""
    names = np.array([parameter.name for parameter in space.family.declared])
    unknown = np.zeros(names.size, dtype=bool)
    for axis, is_held, moves in zip(space.family.axes(space.sketch), held, np.abs(elasticities.T), strict=True):
        if is_held:
            unknown |= (names == axis.governs) if axis.governs else ~(moves < min(0.05, np.max(moves)))
    return unknown
