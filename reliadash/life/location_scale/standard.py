"""The standard distributions of Z, each with the first two derivatives of its log density and log tails."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from reliadash.distributions import Distribution
from reliadash.distributions.loglogistic import Loglogistic
from reliadash.distributions.lognormal import Lognormal
from reliadash.distributions.logspace import Array, log_cdf_at
from reliadash.distributions.weibull import Weibull

# z -> a log probability, its slope, and its curvature (minus the second derivative)
Term = Callable[[Array], tuple[Array, Array, Array]]
_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


@dataclass(frozen=True)
class Standard:
    """The distribution of Z that makes exp(location + sigma Z) a member of `family`."""

    family: type[Distribution]
    log_density: Term
    log_survival: Term
    log_cdf: Term
    quantile: Callable[[float], float]
    first_parameter: Callable[[Any], Any]  # of the family, from sigma

    def life(self, location: float, sigma: float) -> Distribution:
        return self.family.of(self.first_parameter(sigma), math.exp(location))


def _extreme_density(z: Array) -> tuple[Array, Array, Array]:
    hazard = np.exp(z)
    return z - hazard, 1 - hazard, hazard


def _extreme_survival(z: Array) -> tuple[Array, Array, Array]:
    hazard = np.exp(z)
    log_survival = -hazard
    return log_survival, log_survival, hazard


def _extreme_cdf(z: Array) -> tuple[Array, Array, Array]:
    z = np.minimum(z, 50.0)  # F is 1 long before this
    hazard, log_cdf = np.exp(z), log_cdf_at(z)
    slope = np.exp(z - hazard - log_cdf)
    return log_cdf, slope, slope * (slope + hazard - 1)


def _normal_density(z: Array) -> tuple[Array, Array, Array]:
    return -0.5 * z * z - _LOG_ROOT_TWO_PI, -z, np.ones_like(z)


def _normal_cdf(z: Array) -> tuple[Array, Array, Array]:
    # log_ndtr is slower, and is needed only where ndtr underflows.
    log_cdf = np.log(special.ndtr(z)) if z.min() > -30 else special.log_ndtr(z)
    slope = np.exp(-0.5 * z * z - _LOG_ROOT_TWO_PI - log_cdf)
    return log_cdf, slope, slope * (slope + z)


def _logistic_density(z: Array) -> tuple[Array, Array, Array]:
    size = np.abs(z)
    odds = np.exp(-size)
    bulk = 1 / (1 + odds)
    return 2 * np.log(bulk) - size, np.copysign(2 * bulk - 1, -z), 2 * odds * bulk * bulk


def _logistic_cdf(z: Array) -> tuple[Array, Array, Array]:
    log_cdf = np.minimum(z, 0) - np.log1p(np.exp(-np.abs(z)))
    slope = np.exp(log_cdf - z)
    return log_cdf, slope, slope * (1 - slope)


def _mirrored(log_cdf: Term) -> Term:
    """The log survival of a symmetric distribution."""

    def log_survival(z: Array) -> tuple[Array, Array, Array]:
        value, slope, curvature = log_cdf(-z)
        return value, -slope, curvature

    return log_survival


STANDARDS = {
    "weibull": Standard(
        Weibull, _extreme_density, _extreme_survival, _extreme_cdf, lambda p: math.log(-math.log1p(-p)), lambda s: 1 / s
    ),
    "lognormal": Standard(Lognormal, _normal_density, _mirrored(_normal_cdf), _normal_cdf, special.ndtri, lambda s: s),
    "loglogistic": Standard(
        Loglogistic, _logistic_density, _mirrored(_logistic_cdf), _logistic_cdf, special.logit, lambda s: 1 / s
    ),
}
