"""The output of every site at every instant, from its open tickets. Times are whole seconds from the window's start."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

# Shares and their logarithms are added as whole numbers of these, so that a site comes back to exactly full output.
_SHARE_GRAIN, _LOG_GRAIN = 2.0**-42, 2.0**-46
_LEAST_OUTPUT = 1e-15


class Spells(NamedTuple):
    """Stretches in which a unit is down, each with the share of its site that is lost, and the ticket behind it."""

    ticket: np.ndarray
    start: np.ndarray
    end: np.ndarray
    loss: np.ndarray

    def only(self, chosen: np.ndarray) -> "Spells":
        return Spells(*(column[chosen] for column in self))


@dataclass(frozen=True, eq=False)
class SiteLosses:
    """Every start and end, by site and time. `loss` holds from each until the next, and is 0 after a site's last."""

    asset: np.ndarray
    time: np.ndarray
    loss: np.ndarray
    order: np.ndarray  # of the spells' starts, followed by their ends
    open_loss: np.ndarray  # the sum over the spells that are open, which can exceed what is lost


def down_once(spells: Spells, unit: np.ndarray) -> Spells:
    """Spells that never overlap within a unit. Of a unit's open tickets, that with the greatest loss is charged."""
    if not len(unit):
        return spells
    offset = _spread_out(unit, int(spells.end.max()) + 1)
    order = _sorting(offset + spells.start)
    start, end = (offset + spells.start)[order], (offset + spells.end)[order]
    follows = np.append(False, start[1:] < np.maximum.accumulate(end)[:-1])
    is_shared = follows | np.append(follows[1:], False)
    if not is_shared.any():
        return spells
    shared, start, end = order[is_shared], start[is_shared], end[is_shared]
    edges, position = np.unique(np.concatenate([start, end]), return_inverse=True)
    by_claim = np.lexsort((-spells.ticket[shared], -start, spells.loss[shared]))  # among equals, the first opened
    claims = _highest_over(position[: len(start)][by_claim], position[len(start) :][by_claim], len(edges))
    pieces = np.flatnonzero(claims >= 0)
    owner = shared[by_claim[claims[pieces]]]
    split = Spells(
        spells.ticket[owner], edges[pieces] - offset[owner], edges[pieces + 1] - offset[owner], spells.loss[owner]
    )
    is_alone = np.ones(len(unit), bool)
    is_alone[shared] = False
    return Spells(*map(np.concatenate, zip(spells.only(is_alone), split, strict=True)))


def _spread_out(group: np.ndarray, span: int) -> np.ndarray:
    """An offset for each entry, so that one axis holds every group's times apart."""
    if int(group.max()) * span > 2**62:
        group = np.unique(group, return_inverse=True)[1]
    return group.astype(np.int64) * span


def _highest_over(first: np.ndarray, past: np.ndarray, size: int) -> np.ndarray:
    """For each of `size` places, the last of the ranges that covers it, or -1.

    A range is two blocks whose length is a power of two, and each block hands its claim down to its halves.
    """
    level = np.frexp(past - first)[1] - 1
    highest = np.full(size, -1)
    for power in range(int(level.max()), -1, -1):
        width, ranges = 1 << power, np.flatnonzero(level == power)
        highest[width:] = np.maximum(highest[width:], highest[:-width])
        np.maximum.at(highest, first[ranges], ranges)
        np.maximum.at(highest, past[ranges] - width, ranges)
    return highest


def site_losses(spells: Spells, asset: np.ndarray, component: np.ndarray) -> SiteLosses:
    """A component loses L = min(1, the sum over its spells), and a site delivers the product of 1 - L."""
    time, asset = np.concatenate([spells.start, spells.end]), np.tile(asset, 2)
    order = _sorting(_spread_out(asset, int(time.max()) + 1) + time) if len(time) else np.zeros(0, int)
    grains = np.rint(spells.loss / _SHARE_GRAIN).astype(np.int64)
    steps = np.concatenate([grains, -grains])[order]
    by_component = np.argsort(np.tile(component.astype(np.uint16), 2)[order], kind="stable")
    output = 1 - np.cumsum(steps[by_component]) * _SHARE_GRAIN
    logs = (np.log(np.maximum(output, _LEAST_OUTPUT)) / _LOG_GRAIN).astype(np.int64)
    changes = np.empty_like(logs)
    changes[by_component] = np.diff(logs, prepend=0)
    loss = -np.expm1(np.cumsum(changes) * _LOG_GRAIN)
    return SiteLosses(asset[order], time[order], loss, order, np.cumsum(steps) * _SHARE_GRAIN)


def _sorting(keys: np.ndarray) -> np.ndarray:
    """`argsort`. Where there is room, each position rides in its key's low bits, since a plain sort is far quicker."""
    bits = len(keys).bit_length()
    if int(keys.max()).bit_length() + bits > 63:
        return np.argsort(keys)
    return np.sort(keys << bits | np.arange(len(keys))) & ((1 << bits) - 1)


def charged(spells: Spells, losses: SiteLosses, lost: np.ndarray) -> np.ndarray:
    """Each spell's part of what is `lost` in each stretch. Open spells share it in proportion to their loss."""
    per_share = np.divide(lost, losses.open_loss, out=np.zeros_like(lost), where=losses.open_loss > 0)
    before = np.empty_like(lost)
    before[losses.order] = np.cumsum(per_share) - per_share
    return np.maximum(spells.loss * (before[len(spells.loss) :] - before[: len(spells.loss)]), 0)
