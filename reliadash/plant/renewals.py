"""One unit's expected failures and downtime as it ages, from the renewal equation on a lattice of times."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.plant.distribution_spec import DistributionSpec, exponential, survival_panels
from reliadash.plant.model import Subsystem
from reliadash.units import HOURS_PER_YEAR

STEPS_PER_YEAR = 96
_STEP_H = HOURS_PER_YEAR / STEPS_PER_YEAR
_LONGEST_PAST = 100 * STEPS_PER_YEAR
_ALIASING = 1e-11


@dataclass(frozen=True)
class UnitCourse:
    """At each step from time 0. The first stands for only half a step."""

    failures: Array
    unavailability: Array


def by_year(per_step: Array) -> Array:
    """Totals, with a step on the turn of a year shared between the two."""
    so_far = np.cumsum(per_step) - per_step / 2
    return np.maximum(np.diff(so_far[STEPS_PER_YEAR::STEPS_PER_YEAR], prepend=0.0), 0)


def unit_course(part: Subsystem, years: int, is_running: bool = False) -> UnitCourse:
    """A unit that never waits for a crew and never stands by.

    With a first life f0, later lives f and times down g, the density of failures solves m = f0 + m * g * f, where *
    is convolution (Cox, Renewal Theory, 1962, chapter 7). A unit repaired to "as before" has H(age + t) - H(age)
    failures in a working time t.

    Parameters
    ----------
    part : Subsystem
        In hours, with a failure rate and a repair rate above zero.
    years : int
    is_running : bool
        Whether repairs are already under way at time 0, as they are in an operating plant.
    """
    steps, unseen = years * STEPS_PER_YEAR + 1, part.unseen_time
    life, repair = part.life or exponential(part.failure_rate), part.repair or exponential(part.repair_rate)
    mean_down = unseen + 1 / part.repair_rate
    delay = _point_mass(unseen / _STEP_H, steps)
    if part.repair_to == "as_before":
        failures = _patched_failures(life, part.age, mean_down, steps)
    else:
        past = min(round(part.renewed_for / _STEP_H), _LONGEST_PAST)
        span = past + steps
        first = _residual_masses(life, part.age, span) if part.age and not past else _masses(life, span)
        later = _masses(life, span), _masses(repair, span), _point_mass(unseen / _STEP_H, span)
        failures = _sequence(_transform(first) / (1 - np.prod([_transform(each) for each in later], axis=0)), span)[
            past:
        ]
        failures[0] /= 2 if past else 1
    if is_running and mean_down < HOURS_PER_YEAR / 2:
        return UnitCourse(failures, np.minimum(failures * mean_down / _STEP_H, 1))
    in_repair = np.diff(_time_within(repair, steps, 0.5), prepend=0.0) / _STEP_H
    repairing = _sequence(_transform(failures) * _transform(delay) * _transform(in_repair), steps)
    return UnitCourse(failures, np.minimum(failures * unseen / _STEP_H + repairing, 1))


@remembered
def mean_present_age(life: DistributionSpec, plant_age_h: float) -> float:
    """Of units that were new with their plant, and have been replaced at each failure since."""
    steps = round(plant_age_h / _STEP_H) + 1
    if steps < 3:
        return plant_age_h if life.distribution.sf(plant_age_h) > 0.5 else 0.0
    renewals = _sequence(1 / (1 - _transform(_masses(life, steps))), steps)
    ages = np.linspace(plant_age_h, 0, steps)
    return float(renewals @ (ages * life.distribution.sf(ages)))


@remembered
def _time_within(law: DistributionSpec, steps: int, offset: float) -> Array:
    """The mean of a duration that is cut off at each step."""
    times = (np.arange(steps) + offset) * _STEP_H
    return survival_panels(law.distribution, times[-1]).integral(times)[:, 0]


def _masses(law: DistributionSpec, steps: int) -> Array:
    """A duration shared between its two nearest steps, so that its mean is kept however short it is."""
    outlasting = np.diff(_time_within(law, steps, 1.0), prepend=0.0) / _STEP_H
    return np.maximum(-np.diff(outlasting, prepend=1.0), 0)


def _residual_masses(life: DistributionSpec, age: float, steps: int) -> Array:
    source = life.distribution
    ended = -np.expm1(source.logsf(age + (np.arange(steps) + 0.5) * _STEP_H) - source.logsf(age))
    return np.diff(ended, prepend=0.0)


def _patched_failures(life: DistributionSpec, age: float, mean_down: float, steps: int) -> Array:
    """The clock runs for the working time and for the time down after each failure."""
    source, working = life.distribution, np.arange(2 * steps) * _STEP_H / 2
    failures = np.minimum(source.cumulative_hazard(age + working) - source.cumulative_hazard(age), 1e15)
    return np.diff(np.interp(working[1::2], working + mean_down * failures, failures), prepend=0.0)


def _point_mass(position: float, steps: int) -> Array:
    return np.maximum(1 - np.abs(np.arange(steps) - position), 0)


def _damping(steps: int) -> tuple[int, Array]:
    """A transform wraps round, so sequences are damped until what wraps is negligible."""
    length = fft.next_fast_len(4 * steps, real=True)
    return length, _ALIASING ** (np.arange(steps) / length)


def _transform(sequence: Array) -> Array:
    length, damping = _damping(len(sequence))
    return fft.rfft(sequence * damping, length)


def _sequence(transform: Array, steps: int) -> Array:
    length, damping = _damping(steps)
    return np.maximum(fft.irfft(transform, length)[:steps] / damping, 0)
