"""Numerical fallbacks for families with no closed form."""

from collections.abc import Callable

import numpy as np
from scipy import integrate, special

from reliadash.distributions.family import Family
from reliadash.distributions.logspace import Array

# Panels in ln H, narrow where a long-tailed integrand has its peak.
_EDGES = np.array([-45.0, -20, -10, -5, -2.5, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8])


def average_over_hazard(log_value: Callable[..., Array], *arguments: Array, up_to: float = np.inf) -> Array:
    """The mean of exp(log_value(H, *arguments)) for a standard exponential H, counting only H below `up_to`.

    H(life) is a standard exponential for every family, so this one integral serves them all.
    """
    edges = np.unique(np.minimum(_EDGES, np.log(up_to)))

    def integrand(level: Array, *each: Array) -> Array:
        hazard = np.exp(level)
        return np.exp(log_value(hazard, *each) + level - hazard)

    columns = [np.asarray(argument)[..., None] for argument in arguments]
    rough = integrate.tanhsinh(integrand, edges[:-1], edges[1:], args=columns, maxlevel=2).integral
    # A panel that adds nothing need not converge, so the tolerance is set against the whole.
    total = np.maximum(np.nansum(rough, axis=-1, keepdims=True), 1e-300)
    panels = integrate.tanhsinh(
        lambda level, size, *each: integrand(level, *each) / size,
        edges[:-1], edges[1:], args=(total, *columns), atol=1e-12, rtol=0, minlevel=3, maxlevel=7,
    )  # fmt: skip
    # A tail so long that it still counts where the values overflow, or where the panels end, has no mean in range.
    levels = np.linspace(-2, _EDGES[-1], 101)
    heights = log_value(np.exp(levels), *columns) + levels - np.exp(levels)
    last = np.take_along_axis(heights, np.maximum((heights < np.inf).sum(axis=-1, keepdims=True) - 1, 0), axis=-1)
    in_range = np.isfinite(total) & ((up_to < np.inf) | (last < np.log(total) - 10))
    in_range &= ~((heights > 705) & (heights < np.inf)).any(axis=-1, keepdims=True)
    return np.where(in_range[..., 0], (np.nan_to_num(panels.integral) * total).sum(axis=-1), np.inf)


def partial_moments(family: type[Family], parameters: Array, orders: Array, stop: float = np.inf) -> Array:
    """The integral of x^order f(x) up to `stop`: a row for each row of parameters, by a fixed tanh-sinh rule.

    The rule has a last node, so a moment that does not exist comes out as merely huge.
    """
    columns = parameters.T[:, :, None]
    if stop == np.inf and family.closed_moment is not None and np.all(family.tail_index(*columns) > orders.max()):
        return family.closed_moment(orders, *columns)
    grid = np.arange(-3.25, 5.0, 0.125)
    nodes, complements = special.expit(np.pi * np.sinh(grid)), special.expit(-np.pi * np.sinh(grid))
    weights = 0.125 * np.pi * np.cosh(grid) * nodes * complements
    spent = np.exp(family.levels(np.array([stop]), *columns)[0]) if stop < np.inf else np.array([[np.inf]])
    failed = -np.expm1(-spent)
    hazards = np.where(failed * nodes < 0.5, -np.log1p(-failed * nodes), -np.log(np.exp(-spent) + failed * complements))
    return failed * (family.time_at(np.log(hazards), *columns)[:, None] ** orders[:, None] @ weights)


def invert_between(levels: Callable[[Array], tuple[Array, Array]], level: Array, low: Array, high: Array) -> Array:
    """The time at which a family reaches `level`, given times on either side: Newton's method, kept in its bracket."""
    left, right, level = np.broadcast_arrays(np.log(low), np.log(high), level)
    left, right = np.clip(left, -740, 709), np.clip(right, -740, 709)
    guess, last_move = (left + right) / 2, right - left
    for _ in range(120):
        reached, log_hazard = levels(np.exp(guess))
        early = reached < level
        left, right = np.where(early, guess, left), np.where(early, right, guess)
        move = (level - reached) * np.exp(reached - log_hazard - guess)
        sound = (guess + move >= left) & (guess + move <= right) & (np.abs(move) <= np.maximum(last_move / 2, 1e-12))
        move = np.where(sound, move, (left + right) / 2 - guess)
        guess, last_move = guess + move, np.abs(move)
        if not (last_move > 1e-13).any():
            break
    return np.exp(guess)
