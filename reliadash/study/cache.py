"""Results kept between redraws. They are shared by all visitors, and found only by the inputs that made them."""

import functools
import threading
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from cachetools import LRUCache

P = ParamSpec("P")
R = TypeVar("R")

_SLOTS = 32
_BYTES_PER_SLOT = 5_000_000


def remembered(function: Callable[P, R]) -> Callable[P, R]:
    """Keep a function's latest results, by its hashable arguments. A keyword named `progress` is no part of the key.

    A result takes more slots the larger the file among its arguments, so a few huge files cannot pile up.
    """
    cache: LRUCache[Any, tuple[R, int]] = LRUCache(_SLOTS, getsizeof=lambda entry: entry[1])
    lock = threading.Lock()

    @functools.wraps(function)
    def recall(*args: P.args, **kwargs: P.kwargs) -> R:
        key = (args, tuple(item for item in kwargs.items() if item[0] != "progress"))
        with lock:
            entry = cache.get(key)
        if entry is None:
            slots = 1 + sum(map(_file_size, args)) // _BYTES_PER_SLOT
            entry = function(*args, **kwargs), min(slots, _SLOTS // 2)
            with lock:
                cache[key] = entry
        return entry[0]

    return recall


def _file_size(argument: object) -> int:
    source = getattr(argument, "source", argument)
    content = getattr(source, "content", source)
    return len(content) if isinstance(content, bytes) else 0
