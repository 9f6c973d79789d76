"""Random durations. Families whose quantiles are slow to compute are drawn by a direct method instead."""

from typing import Any

import numpy as np

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array


def sample(source: Distribution, shape: tuple[int, int], rng: np.random.Generator) -> Array:
    with np.errstate(over="ignore"):
        described: tuple[Any, ...] = (source.name, *source.values)
        match described:
            case "exponential", scale:
                return rng.exponential(scale, shape)
            case "lognormal", sigma, median:
                return median * np.exp(sigma * rng.standard_normal(shape))
            case "gamma", power, scale:
                return rng.gamma(power, scale, shape)
            case "weibull_competing", *both:
                return np.minimum(*_two_weibulls(both, shape, rng))
            case "weibull_mixture", fraction, *both:
                return np.where(rng.random(shape) < fraction, *_two_weibulls(both, shape, rng))
    return source.rvs(shape, rng)


def _two_weibulls(both: list[float], shape: tuple[int, int], rng: np.random.Generator) -> tuple[Array, Array]:
    shape1, scale1, shape2, scale2 = both
    return scale1 * rng.weibull(shape1, shape), scale2 * rng.weibull(shape2, shape)
