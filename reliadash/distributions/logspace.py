"""Arithmetic that stays exact in both tails. A "level" is ln H, the log of a cumulative hazard."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# Beyond this, exp(-x) is lost beside 1 in a double.
_NEGLIGIBLE = 37.0


def log_cdf_at(level: Array) -> Array:
    """ln F, for F = 1 - exp(-H)."""
    return np.where(level < -_NEGLIGIBLE, level, -np.log1p(1 / np.expm1(np.exp(level))))


def level_at(log_cdf: Array) -> Array:
    """The inverse of `log_cdf_at`."""
    return np.where(log_cdf < -_NEGLIGIBLE, log_cdf, np.log(np.log1p(1 / np.expm1(-log_cdf))))


def level_from(log_cdf: Array, log_sf: Array) -> Array:
    """The level, from whichever of the two tails holds the digits."""
    return np.where(log_sf < -0.7, np.log(-log_sf), level_at(log_cdf))


def log_expm1(x: Array) -> Array:
    """ln(exp(x) - 1)."""
    return x + np.log(-np.expm1(-x))


def softplus(x: Array) -> Array:
    """ln(1 + exp(x)), the inverse of `log_expm1`."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def log_add(a: Array, b: Array) -> Array:
    """ln(exp(a) + exp(b)); several times as fast as numpy.logaddexp."""
    larger = np.maximum(a, b)
    # fmin turns the NaN of two equal infinities into 0.
    return larger + np.log1p(np.exp(np.fmin(np.minimum(a, b) - larger, 0)))


def raise_cdf(level: Array, power: Array) -> tuple[Array, Array]:
    """The level of F^power, and the log of its derivative with respect to the level of F."""
    capped = np.minimum(level, 60.0)  # from here on, H - ln(power) is H
    mirrored, first_slope = _mirror(capped)
    raised, second_slope = _mirror(mirrored + np.log(power))
    return raised + np.maximum(level - 60.0, 0), first_slope + second_slope


def _mirror(level: Array) -> tuple[Array, Array]:
    """ln(-ln F) from ln(-ln R), which is its own inverse, and the log of the size of its derivative."""
    hazard = np.exp(level)
    minus_log_cdf = np.where(level < -_NEGLIGIBLE, -level, np.log1p(1 / np.expm1(hazard)))
    mirrored = np.where(hazard > _NEGLIGIBLE, -hazard, np.log(minus_log_cdf))
    # Each bracket cancels exactly in the tail where its terms are large.
    return mirrored, (level + minus_log_cdf) - (hazard + mirrored)
