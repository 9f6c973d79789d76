"""Lives from unequal assets. Pooled, the short lives of the bad assets pass for early failures."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from reliadash.distributions.logspace import Array
from reliadash.life.data import LifeData
from reliadash.life.result import Estimate

_LEAST_INDEPENDENT_FAILURES = 5
_LOG_VARIANCES = (-12.0, 4.0)


@dataclass(frozen=True)
class AssetSpread:
    """How the assets differ, and how lives age once that is allowed for.

    Attributes
    ----------
    p_value : float
        Of the likelihood-ratio test that all assets share one rate.
    shape : callable
        The Weibull shape within an asset, with likelihood-ratio bounds at a given confidence.
    design_effect : float
        How many of these lives say as much about the fleet as one independent life.
    """

    assets: int
    p_value: float
    shape: Callable[[float], Estimate]
    design_effect: float

    @property
    def unequal(self) -> bool:
        return self.p_value < 0.05


def asset_spread(data: LifeData, shape: float) -> AssetSpread | None:
    """Fit a Weibull whose rate varies between assets as a gamma: the shared frailty model.

    An asset with d failures, whose lives sum to S in t^shape, adds to the Weibull's log-likelihood
    ln Gamma(a + d) - ln Gamma(a) + a ln a - (a + d) ln(a + rate S), where 1 / a is the variance of the rates.

    Parameters
    ----------
    shape : float
        That of the pooled lives, from which the search starts.

    Returns
    -------
    AssetSpread or None
        None unless there are several assets, and some that failed more than once.

    References
    ----------
    Duchateau and Janssen (2008), The Frailty Model, section 2.2.
    """
    if data.assets is None:
        return None
    assets, failed = data.assets, data.failed
    failures = np.bincount(assets, data.counts * failed)
    count = np.count_nonzero(np.bincount(assets))
    if count < 2 or failures.max() < 2:
        return None
    times = np.where(failed, (data.lower + data.upper) / 2, data.lower) / data.last
    entries, total = data.entry / data.last, float(failures.sum())
    log_total = float(np.log(times[failed]) @ data.counts[failed])

    def exposures(power: float) -> Array:
        """Each asset's sum of t^power over the ages at which it was watched."""
        return np.bincount(assets, data.counts * (times**power - (entries**power if data.has_entry else 0.0)))

    def best(log_shape: float, largest_log_variance: float = _LOG_VARIANCES[1]) -> float:
        """The profile log-likelihood of a shape."""
        sums = exposures(math.exp(log_shape))
        level = total * (log_shape + math.log(total / sums.sum())) + math.exp(log_shape) * log_total
        return level + _frailty_term(failures, sums * (total / sums.sum()), largest_log_variance)

    around = (math.log(shape) - 1, math.log(shape) + 2)
    options = {"xatol": 0.02 / math.sqrt(total)}
    with np.errstate(all="ignore"):
        summit = optimize.minimize_scalar(lambda each: -best(each), bounds=around, options=options)
        alike = best(math.log(shape), _LOG_VARIANCES[0])

    @np.errstate(all="ignore")
    def within_asset(confidence: float) -> Estimate:
        drop = special.chdtri(1, 1 - confidence) / 2

        def bound(direction: float) -> float:
            def excess(distance: float) -> float:
                return math.sqrt(max(-summit.fun - best(summit.x + direction * distance), 0.0) / drop) - 1

            distance = optimize.brentq(excess, 0, 3, xtol=options["xatol"]) if excess(3) > 0 else math.inf
            return math.exp(summit.x + direction * distance)

        return Estimate.between(bound(-1), math.exp(summit.x), bound(1))

    # The variance cannot be negative, so the deviance is 0 half of the time.
    p_value = float(special.chdtrc(1, max(2 * (-summit.fun - alike), 0.0)) / 2)

    # The sandwich variance of the fleet's rate over assets, against Poisson's, with Student's allowance for few.
    running = exposures(1.0)
    residuals = failures - running * (total / running.sum())
    allowance = count / (count - 1) * (special.stdtrit(count - 1, 0.975) / special.ndtri(0.975)) ** 2
    effect = float(residuals @ residuals / total * (allowance if p_value < 0.05 else 1.0))
    return AssetSpread(int(count), p_value, within_asset, max(min(effect, total / _LEAST_INDEPENDENT_FAILURES), 1.0))


def _frailty_term(failures: Array, expected: Array, largest_log_variance: float) -> float:
    """The part of the log-likelihood that depends on the mean and the variance of the rates, at their best."""

    def at(log_variance: float) -> float:
        size, log_rate = math.exp(-log_variance), 0.0
        for _ in range(30):
            share = 1 / (1 + size / (math.exp(log_rate) * expected))
            move = (failures.sum() - (size + failures) @ share) / ((size + failures) @ (share * (1 - share)))
            log_rate += min(max(move, -1.0), 1.0)
            if not abs(move) > 1e-4:
                break
        gammas = special.gammaln(size + failures) - special.gammaln(size) + failures * (log_variance + log_rate)
        return float(gammas.sum() - (size + failures) @ np.log1p(math.exp(log_rate) * expected / size))

    if largest_log_variance <= _LOG_VARIANCES[0]:
        return at(largest_log_variance)
    limits = (_LOG_VARIANCES[0], largest_log_variance)
    return float(-optimize.minimize_scalar(lambda each: -at(each), bounds=limits, options={"xatol": 0.02}).fun)
