"""How many units to test, and for how long, to show a reliability."""

import math
from dataclasses import dataclass

from scipy import special

from reliadash.errors import InputError

MOST_UNITS, MOST_FAILURES = 1_000_000_000, 1000


@dataclass(frozen=True)
class DemonstrationPlan:
    """Run `units` for `test_time` each. The claim is shown if no more than `failures` of them fail."""

    units: int
    test_time: float
    failures: int
    reliability: float
    life: float
    confidence: float
    shape: float

    def chance_of_passing(self, true_reliability: float, true_shape: float | None = None) -> float:
        """For units whose reliability at `life` is in truth this."""
        if not 0 < true_reliability <= 1:
            raise InputError(f"The true reliability must be above 0 and at most 1, not {true_reliability}.")
        failing = _failing(true_reliability, self.test_time / self.life, true_shape or self.shape)
        return _passing(self.units, self.failures, failing)

    def reliability_to_pass(self, chance: float) -> float:
        """The true reliability at `life` that passes with this chance."""
        failing = special.betainccinv(self.failures + 1, self.units - self.failures, chance)
        return math.exp(math.log1p(-failing) / _stretch(self.test_time / self.life, self.shape))


def demonstration_plan(
    reliability: float,
    life: float,
    confidence: float = 0.9,
    shape: float = 1.0,
    failures: int = 0,
    *,
    units: int | None = None,
    test_time: float | None = None,
) -> DemonstrationPlan:
    """The least test that shows `reliability` at the age `life`, for Weibull lives of an assumed shape.

    A unit that only just misses the claim fails a test of length t with the chance
    p = 1 - reliability^((t / life)^shape). The plan is the smallest in which

        P(Binomial(units, p) <= failures) <= 1 - confidence.

    Parameters
    ----------
    reliability, life : float
        The claim: this share lasts to this age, in any unit.
    confidence : float
        One-sided.
    shape : float
        The Weibull shape. It has no effect where the test is as long as `life`.
    failures : int
        How many may fail.
    units, test_time : optional
        Give one, and the other is found. With neither, the test is as long as `life`.

    References
    ----------
    Meeker and Escobar (1998), Statistical Methods for Reliability Data, section 10.6.
    """
    for name, share in (("reliability", reliability), ("confidence", confidence)):
        if not 0 < share < 1:
            raise InputError(f"The {name} must be above 0 and below 1, not {share}.")
    for name, value in (("life", life), ("shape", shape), ("test time", life if test_time is None else test_time)):
        if not 1e-100 < value < 1e100:
            raise InputError(f"The {name} must be a number above 0, not {value}.")
    if failures not in range(MOST_FAILURES + 1):
        raise InputError(f"The failures allowed must be a whole number from 0 to {MOST_FAILURES:,}, not {failures}.")
    if units is None:
        test_time = test_time or life
        units = _least_units(_failing(reliability, test_time / life, shape), int(failures), confidence)
    elif test_time is not None:
        raise InputError("Give either the number of units or the test time, and the other is found.")
    elif not failures < units <= MOST_UNITS or units != int(units):
        raise InputError(f"The units must be a whole number above the {failures} failures allowed, not {units}.")
    else:
        failing = special.betaincinv(failures + 1, units - failures, confidence)
        test_time = life * _stretch(math.log1p(-min(failing, 1 - 1e-16)) / math.log(reliability), 1 / shape)
    return DemonstrationPlan(int(units), test_time, int(failures), reliability, life, confidence, shape)


def _stretch(ratio: float, power: float) -> float:
    return math.exp(min(max(power * math.log(ratio), -400), 400))


def _failing(reliability: float, lives: float, shape: float) -> float:
    return -math.expm1(math.log(reliability) * _stretch(lives, shape))


def _passing(units: int, failures: int, failing: float) -> float:
    return float(special.betaincc(failures + 1, units - failures, failing))


def _least_units(failing: float, failures: int, confidence: float) -> int:
    low, high = failures + 1, MOST_UNITS
    if _passing(high, failures, failing) > 1 - confidence:
        raise InputError(f"This claim would need more than {MOST_UNITS:,} units. Test for longer, or claim less.")
    while low < high:
        middle = (low + high) // 2
        enough = _passing(middle, failures, failing) <= (1 - confidence) * (1 + 1e-12)
        low, high = (low, middle) if enough else (middle + 1, high)
    return low
