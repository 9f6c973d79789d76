"""Age replacement: renew a unit at a set age, or when it fails if that comes first."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, signal

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array
from reliadash.plant.distribution_spec import DistributionSpec, survival_panels
from reliadash.units import HOURS_PER_YEAR

_WORTH_HAVING = 1e-3  # a smaller share saved than this is no reason to leave "run to failure"
_STEPS = 2400


@dataclass(frozen=True)
class Replacement:
    """Costs are per hour and per unit, in the long run."""

    ages: Array
    costs: Array
    run_to_failure_cost: float
    best_age: float | None  # None is "run to failure"
    best_cost: float


def age_replacement(law: DistributionSpec, planned: float, failed: float) -> Replacement:
    """Minimises (planned R(T) + failed F(T)) / (the integral of R to T)."""
    life = law.distribution
    ages = life.at_cumulative_hazard(np.geomspace(1e-9, 20, 700))
    ages = np.unique(ages[(ages > 1e-100) & (ages < 1e100)])
    if len(ages) < 2:  # next to none of them ever fails
        ages = np.geomspace(1, 100, 50) * HOURS_PER_YEAR
    lived = survival_panels(life, ages[-1])

    def cost(at: Array) -> Array:
        return (planned * life.sf(at) + failed * life.cdf(at)) / lived.integral(at)[:, 0]

    costs, never = cost(ages), failed / law.mean
    best = int(costs.argmin())
    if costs[best] >= never * (1 - _WORTH_HAVING):
        return Replacement(ages, costs, never, None, never)
    low, high = ages[max(best - 1, 0)], ages[min(best + 1, len(ages) - 1)]
    found = optimize.minimize_scalar(
        lambda age: cost(np.array([age]))[0], bounds=(low, high), options={"xatol": 1e-9 * high}
    )
    return Replacement(ages, costs, never, float(found.x), float(found.fun))


def yearly_costs(
    life: Distribution, age: float, planned: float, failed: float, years: int, present_age: float = 0.0
) -> Array:
    """What one unit is expected to cost in each year. An infinite `age` runs it to failure.

    The long-run cost would overstate the early years, in which nothing has worn out yet.
    """
    per_year = _STEPS // years
    step = HOURS_PER_YEAR / per_year
    if min(age, life.ppf(0.5)) < 30 * step:  # too brief for this grid, and so the long run soon sets in
        cut = min(age, years * HOURS_PER_YEAR)
        cycle_cost = failed * life.cdf(cut) + (planned * life.sf(age) if age < math.inf else 0.0)
        return np.full(years, cycle_cost / survival_panels(life, cut).total()[0] * HOURS_PER_YEAR)
    grid = np.arange(years * per_year + 1.0)
    failing = np.diff(life.cdf(np.minimum((grid + 0.5) * step, age)), prepend=0.0)
    reaching = np.maximum(1 - np.abs(grid - age / step), 0) * life.sf(age)  # shared by the two nearest steps
    costs = signal.lfilter(failed * failing + planned * reaching, (grid == 0) - failing - reaching, grid == 0)
    if present_age:  # its first life is what remains of one, and a new unit's costs follow from there
        left = max(age - present_age, 0.0)
        lasting = np.exp(life.logsf(present_age + np.minimum((grid + 0.5) * step, left)) - life.logsf(present_age))
        failing = -np.diff(lasting, prepend=1.0)
        reaching = np.maximum(1 - np.abs(grid - left / step), 0) * lasting[-1]
        costs = failed * failing + planned * reaching + signal.fftconvolve(failing + reaching, costs)[: len(grid)]
    so_far = np.cumsum(costs) - costs / 2
    return np.diff(so_far[per_year::per_year], prepend=0.0)


def repowering_savings(life: Distribution, present_age: float, years: int) -> Array:
    """The failures that a new unit avoids in each year (a column), if it is put in after 0, 1, 2... years (a row).

    Repairs leave a unit as old as it was, so its failures over any time are the growth of its cumulative hazard.
    """
    edges = np.arange(years + 1.0) * HOURS_PER_YEAR
    old, new = (np.diff(np.minimum(life.cumulative_hazard(age + edges), 1e15)) for age in (present_age, 0.0))
    since = np.arange(years) - np.arange(years)[:, None]
    return np.where(since >= 0, old - new[np.maximum(since, 0)], 0.0)
