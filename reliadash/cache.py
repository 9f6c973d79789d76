"""The one cache: results kept between redraws, within a budget in bytes.

It is shared by all visitors, and a result is found only by the inputs that made it.
"""

import functools
import sys
import threading
from collections import Counter, OrderedDict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import is_dataclass
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np
import pandas as pd
from pydantic import BaseModel

P = ParamSpec("P")
R = TypeVar("R")
BUDGET_BYTES = 200_000_000
_ENTRY_BYTES = 4000  # of bookkeeping, and of what a result works out later
_OBJECT_BYTES = 150
_SHARED_BYTES = 16_384  # from this size, a buffer is counted once however many results hold it
_SAMPLED_ITEMS = 200


class _Entry(NamedTuple):
    result: Any
    own_bytes: int
    buffers: tuple[int, ...]  # ids of the large objects that the result or its arguments hold


class Cache:
    """Forgets the least recently used results once it holds more than `budget_bytes`.

    Results share much of their memory: every result for one site of a log holds that log. Counting it for each
    would make a loop over the sites evict its own results, so large buffers are counted once, by identity.
    While one result is too large for the budget, the budget is half as much again as that result: a huge file would
    otherwise be read anew for every figure.
    """

    def __init__(self, budget_bytes: int) -> None:
        self.budget_bytes = budget_bytes
        self.held_bytes = 0
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self._buffers: dict[int, tuple[object, int]] = {}  # the object is held so that its id cannot be reused
        self._holders: Counter[int] = Counter()
        self._outsized: dict[Hashable, int] = {}
        self._lock = threading.RLock()

    def remember(self, function: Callable[P, R]) -> Callable[P, R]:
        """Keep a function's results by its hashable arguments. A keyword named `progress` is no part of the key."""

        @functools.wraps(function)
        def recall(*args: P.args, **kwargs: P.kwargs) -> R:
            key = _Key(function, args, tuple(item for item in kwargs.items() if item[0] != "progress"))
            with self._lock:
                if (entry := self._entries.get(key)) is not None:
                    self._entries.move_to_end(key)
                    return entry.result  # type: ignore[no-any-return]
            result = function(*args, **kwargs)
            self._keep(key, result)
            return result

        return recall

    def _keep(self, key: "_Key", result: object) -> None:
        with self._lock:
            if key in self._entries:  # another visitor worked it out meanwhile
                return
            buffers: dict[int, tuple[object, int]] = {}
            own_bytes = _ENTRY_BYTES + self._weigh((key.parts, result), buffers, set())
            self._entries[key] = _Entry(result, own_bytes, tuple(buffers))
            self.held_bytes += own_bytes + sum(size for at, (_, size) in buffers.items() if at not in self._buffers)
            self._buffers.update(buffers)
            self._holders.update(buffers.keys())
            if (needed := (own_bytes + sum(size for _, size in buffers.values())) * 3 // 2) > self.budget_bytes:
                self._outsized[key] = needed
            while self.held_bytes > max(self._outsized.values(), default=self.budget_bytes):
                self._forget_oldest()

    def _forget_oldest(self) -> None:
        key, entry = self._entries.popitem(last=False)
        self._outsized.pop(key, None)
        self.held_bytes -= entry.own_bytes
        for identity in entry.buffers:
            self._holders[identity] -= 1
            if not self._holders[identity]:
                del self._holders[identity]
                self.held_bytes -= self._buffers.pop(identity)[1]

    def _weigh(self, items: Iterable[Any], buffers: dict[int, tuple[object, int]], seen: set[int]) -> int:
        """About how many bytes `items` hold, apart from the large buffers, which are added to `buffers`."""
        total = 0
        for item in items:
            if item is None or isinstance(item, float | int) or (identity := id(item)) in seen:
                continue
            seen.add(identity)
            if identity in self._buffers:
                buffers[identity] = self._buffers[identity]
            elif (parts := _parts(item)) is not None:
                total += _OBJECT_BYTES + self._weigh(parts, buffers, seen)
            elif (size := _buffer_bytes(item)) >= _SHARED_BYTES:
                buffers[identity] = item, size
            else:
                total += size
        return total


class _Key:
    """A call, hashed once: hashing a plant costs more than finding it."""

    __slots__ = ("_hash", "parts")

    def __init__(self, *parts: Hashable) -> None:
        self.parts, self._hash = parts, hash(parts)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and self.parts == other.parts


def _parts(item: Any) -> Iterable[Any] | None:
    """What a container holds, or None for anything that is weighed whole."""
    if isinstance(item, tuple | list):
        return item if len(item) <= _SAMPLED_ITEMS or not isinstance(item[0], str) else None
    if isinstance(item, dict):
        return list(item.values())
    if isinstance(item, np.ndarray):
        return (item.base,) if isinstance(item.base, np.ndarray) else None
    if isinstance(item, functools.partial):
        return (item.func, *item.args)
    if isinstance(item, BaseModel) or (is_dataclass(item) and not isinstance(item, type)):
        return list(vars(item).values())
    return (item.to_dict(),) if hasattr(type(item), "to_plotly_json") else None


def _buffer_bytes(item: Any) -> int:
    if isinstance(item, tuple | list):
        return sys.getsizeof(item) + sum(map(sys.getsizeof, item[:_SAMPLED_ITEMS])) * len(item) // _SAMPLED_ITEMS
    if isinstance(item, pd.DataFrame) and item.empty:
        return _OBJECT_BYTES * (1 + item.shape[1])
    if isinstance(item, pd.DataFrame) and np.dtype(object) not in list(item.dtypes):  # its own count is far slower
        return sum(column.array.nbytes + _OBJECT_BYTES for _, column in item.items()) + item.index.nbytes
    return item.nbytes + _OBJECT_BYTES if isinstance(item, np.ndarray) else sys.getsizeof(item)


remembered = Cache(BUDGET_BYTES).remember
