"""Expected values over time in a birth-death chain that starts in state 0, by uniformization.

Only positive numbers are added and multiplied, so a probability of 1e-17 is as accurate as one of a half, and
repeated eigenvalues need no special care. The chain is followed only until it settles, so any time costs the same.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import gammaln

from reliadash.distributions.logspace import Array
from reliadash.errors import InputError

MOST_STATES = 12_000
_MOST_WORK = 1e9  # states times steps: a few seconds
_WORK_PER_STEP = 250  # the interpreter's share, in the same measure
_SETTLED = 1e-11
_NEGLIGIBLE = 1e-30
_LEFT_BEHIND = 1e-80


@dataclass(frozen=True)
class UniformizedChain:
    """The expected value of each observable after each jump of a Poisson clock."""

    clock_rate: float
    values: Array  # jump, observable

    @property
    def end(self) -> float:
        """The last time that the jumps cover: either the time asked for, or one at which the chain has settled."""
        return (math.sqrt(len(self.values) - 20) - 5) ** 2 / self.clock_rate

    def __call__(self, times: Array) -> Array:
        """The observables at each time, a row per time. Times past `end` get the values at `end`."""
        jumps, back = np.unique(np.minimum(times, self.end) * self.clock_rate, return_inverse=True)
        groups = np.split(jumps, np.flatnonzero(np.diff(np.sqrt(jumps) // 8)) + 1)
        return np.vstack([self._poisson_average(group) for group in groups])[back]

    def _poisson_average(self, means: Array) -> Array:
        first = max(int(means[0] - 10 * math.sqrt(means[0])), 0)
        counts = np.arange(first, min(jumps_within(means[-1]), len(self.values)))
        log_weights = np.outer(np.log(np.maximum(means, 1e-300)), counts) - gammaln(counts + 1) - means[:, None]
        weights = np.exp(np.maximum(log_weights, -700)) * (log_weights > -700)
        return weights @ self.values[counts] / weights.sum(axis=1, keepdims=True)


def jumps_within(mean: float) -> int:
    """A count that a Poisson variable of this mean exceeds with a probability below 1e-20."""
    return int(min(mean + 10 * math.sqrt(mean) + 47, 1e18))


def walk(births: Array, deaths: Array, observables: Array, until: float, absorbing: bool = False) -> UniformizedChain:
    """Follow a chain to `until`, or until it settles. `observables` has a row per state.

    With `absorbing`, the last state is a trap and the first observable is 1 outside it. The chain has then settled
    when the rest no longer change in proportion to the first, or when next to nothing is left outside the trap.
    """
    if len(births) > MOST_STATES:
        raise InputError(
            f"more than {MOST_STATES:,} units could be down at once. Add crews, repair faster, or ask for less time."
        )
    clock_rate = 1.25 * float((births + deaths).max()) or 1.0  # some slack, so that the jumps cannot be periodic
    wanted = jumps_within(clock_rate * until)
    # The mean state shows a chain that is still on its way; the total undoes the drift of rounding.
    watched = np.column_stack([observables, np.arange(len(births)), np.ones(len(births))])
    if absorbing:
        watched[-1, -2] = 0
    blocks, shapes = [], []
    settled = False
    for block, has_crossed in _blocks(births / clock_rate, deaths / clock_rate, watched):
        blocks.append(block)
        steps = len(blocks) * len(block)
        if steps >= wanted:
            break
        if settled:
            continue
        alive = block[-1, 0] if absorbing else block[-1, -1]
        shapes.append(block[-1, (2 if absorbing else 0) : -1] / max(alive, _NEGLIGIBLE))
        if 1 < len(blocks) < 32 or len(blocks) % 16 == 0:
            then = shapes[min(4 * len(shapes) // 5, len(shapes) - 2)]
            settled = alive < _NEGLIGIBLE or (has_crossed and _has_stopped(then, shapes[-1], absorbing))
            if settled:
                wanted = min(wanted, jumps_within((math.sqrt(steps + 16) + 4) ** 2))
    values = np.vstack(blocks)
    return UniformizedChain(clock_rate, values[:, :-2] / values[:, -1:])


def _has_stopped(then: Array, now: Array, absorbing: bool) -> bool:
    vanishing = (now <= then) & (now < _NEGLIGIBLE) & (not absorbing)
    return bool(((np.abs(now - then) <= _SETTLED * now) | vanishing).all())


def _blocks(up: Array, down: Array, observables: Array) -> Iterator[tuple[Array, bool]]:
    """The observables for many jumps at a time, and whether the last state has been reached."""
    size = len(up)
    stride = 16 if size < 64 else 32
    stay = 1 - up - down
    ahead = np.empty((size, stride, observables.shape[1]))  # what each state leads to, some jumps later
    ahead[:, 0] = observables
    for jump in range(1, stride):
        last = ahead[:, jump - 1]
        ahead[:, jump] = stay[:, None] * last
        ahead[:-1, jump] += up[:-1, None] * last[1:]
        ahead[1:, jump] += down[1:, None] * last[:-1]
    outlook = ahead.reshape(size, -1)
    bands = _bands(up, stay, down, stride)
    padded = np.zeros(size + 2 * stride)
    probabilities, windows = padded[stride:-stride], sliding_window_view(padded, 2 * stride + 1)
    probabilities[0] = 1.0
    low, high, work = 0, 1, 0
    while work < _MOST_WORK:
        yield (probabilities[low:high] @ outlook[low:high]).reshape(stride, -1), bool(probabilities[-1] > 0)
        low, high = max(low - stride, 0), min(high + stride, size)
        moved = np.einsum("ij,ij->i", bands[low:high], windows[low:high])
        moved[moved < 1e-290] = 0.0
        probabilities[low:high] = moved
        # States that have been left behind are dropped; those far ahead are kept, since they hold the rare outages.
        first, furthest = int((moved > _LEFT_BEHIND).argmax()), int(np.flatnonzero(moved)[-1])
        probabilities[low : low + first] = 0.0
        low, high = low + first, low + furthest + 1
        work += stride * (high - low + _WORK_PER_STEP)
    raise InputError(
        "its backlog of repairs drifts over too many states to solve exactly. Use fewer spares, or add crews."
    )


def _bands(up: Array, stay: Array, down: Array, stride: int) -> Array:
    """bands[j, k]: the chance of reaching state j from state j + k - stride in `stride` jumps."""
    bands = np.zeros((len(up), 2 * stride + 1))
    bands[:, stride] = 1.0
    for _ in range(stride):
        last, bands = bands, stay[:, None] * bands
        bands[1:, :-1] += up[:-1, None] * last[:-1, 1:]
        bands[:-1, 1:] += down[1:, None] * last[1:, :-1]
    return bands
