"""A maintenance log: when each asset was watched, and its outages."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from reliadash.units import HOURS_IN

Work = Literal["failure", "preventive", "ignored", "end"]


@dataclass(frozen=True, eq=False)
class ObservationWindow:
    """For each asset, the period over which it was watched, and its commissioning (NaN if unknown)."""

    opens: np.ndarray
    closes: np.ndarray
    commissioned: np.ndarray


@dataclass(frozen=True, eq=False)
class Outages:
    """Sorted by component, asset and start. Where no ticket has a usable end, `is_timed` is false."""

    component: np.ndarray
    asset: np.ndarray
    start: np.ndarray
    end: np.ndarray
    is_timed: np.ndarray
    failure_tickets: np.ndarray
    cost: np.ndarray

    @cached_property
    def failed(self) -> np.ndarray:
        return self.failure_tickets > 0


@dataclass(frozen=True, eq=False)
class Log:
    """Times are in `unit`: hours since 1970 in a dated log, and ages otherwise."""

    assets: tuple[str, ...]
    components: tuple[str, ...]
    watch: ObservationWindow
    outages: Outages
    units_per_asset: np.ndarray
    own_components: bool
    is_dated: bool
    unit: str
    work_types: dict[str, Work]
    merged: int

    @property
    def hours_per_unit(self) -> float | None:
        """None where the log is in cycles, kilometres or the like."""
        return HOURS_IN.get(self.unit)

    def rows_of(self, component: int) -> slice:
        return slice(*np.searchsorted(self.outages.component, [component, component + 1]))

    def assets_with(self, component: int) -> np.ndarray:
        """The assets that count toward a component's exposure."""
        if self.own_components:
            return np.unique(self.outages.asset[self.rows_of(component)])
        return np.arange(len(self.assets))
