"""The output of a plant that can deliver in part, from one sort of all its events."""

from collections.abc import Sequence

import numpy as np

from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.plant.model import Subsystem
from reliadash.plant.simulation.outages import Placed

_LEAST_OUTPUT = 2e-22
_LOG_GRAIN = 2.0**-38  # logarithms on this grid add up without rounding, so full output comes back as exactly 1


def partial_output(parts: Sequence[Subsystem], outages: Sequence[Placed], marks: Array) -> tuple[Array, Array, Array]:
    """Between each two marks: the time below full output, the output lost, and the failures.

    What an event is rides in the last bits of its time, since a plain sort is several times as quick as an argsort.
    """
    mask = (1 << (2 * len(parts) + 1).bit_length()) - 1
    tagged = [(0, marks)]
    for index, placed in enumerate(outages):
        tagged += [(2 * index + 2 + side, pair[side]) for pair in placed for side in (0, 1)]
    events = np.concatenate([times for _, times in tagged]).view(np.int64)
    events &= ~mask
    at_marks = events[: len(marks)].copy()
    events |= np.repeat(np.array([tag for tag, _ in tagged], np.uint8), [len(times) for _, times in tagged])
    events.sort()  # numbers that are not negative sort as their bits do
    tags, cuts = events.astype(np.uint8) & mask, np.searchsorted(events, at_marks)
    events &= ~mask

    # By subsystem, a running sum counts the units that are down, and every subsystem ends with none.
    by_subsystem = np.argsort(tags >> 1, kind="stable")[len(marks) :]
    down = np.cumsum(1 - 2 * (tags[by_subsystem] & 1).view(np.int8), dtype=np.int32)
    ends = np.cumsum([2 * sum(len(starts) for starts, _ in placed) for placed in outages])
    levels = np.zeros(len(down) + 1)
    for part, own, into in zip(parts, np.split(down, ends[:-1]), np.split(levels[1:], ends[:-1]), strict=True):
        _log_outputs(part).take(own, mode="clip", out=into)
    log_output = np.zeros(len(events))
    log_output[by_subsystem] = np.subtract(levels[1:], levels[:-1])
    log_output = np.cumsum(log_output, out=log_output)[: cuts[-1]]

    lengths = np.diff(events.view(np.float64)[: cuts[-1] + 1])
    is_start = (tags[: cuts[-1]] & 1) == 0  # so is a mark, of which each stretch has one
    lengths *= log_output < 0
    lost = np.multiply(np.expm1(log_output, out=log_output), lengths, out=log_output)
    return (
        np.add.reduceat(lengths, cuts[:-1]),
        -np.add.reduceat(lost, cuts[:-1]),
        np.add.reduceat(is_start, cuts[:-1], dtype=np.int32) - 1.0,
    )


@remembered
def _log_outputs(part: Subsystem) -> Array:
    """With 0, 1, 2... units down. Any loss at all is at least one grain."""
    short = np.maximum(np.arange(part.units + 1) - part.spares, 0)
    outputs = 1 - part.impact * (short / part.needed if part.partial else short > 0)
    return np.floor(np.log(np.maximum(outputs, _LEAST_OUTPUT)) / _LOG_GRAIN) * _LOG_GRAIN
