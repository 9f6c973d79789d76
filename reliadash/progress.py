"""How slow work tells its caller the share that is done."""

from collections.abc import Callable

Progress = Callable[[float], None]
