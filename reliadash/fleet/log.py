"""A maintenance log as typed tables: its tickets, and its assets with the period over which each was watched."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from reliadash.fleet.operating import OPERATING_HOURS, OperatingClock
from reliadash.fleet.outages import REPAIRS, UNNAMED, Outages, merge_tickets
from reliadash.fleet.times import as_numbers, codes
from reliadash.units import HOURS_IN

# An ignored row still shows that its asset was watched, and an excluded one does not. "end" closes an asset's record.
Work = Literal["failure", "minor", "preventive", "ignored", "end", "excluded", "start"]
ImpactClass = Literal["nothing", "part", "outage", "site"]
EquipmentName = Literal[
    "monitoring or site upkeep",
    "tracker",
    "main transformer",
    "transformer",
    "inverter",
    "combiner",
    "string",
    "grid",
    "site",
]
TICKET_COLUMNS = ("asset", "component", "unit", "start", "end", "work", "cost", "line")
ASSET_COLUMNS = ("commissioned", "watched_from", "watched_to")
CAPACITY = "capacity_kwp"  # a column of the assets
WHOLE_ASSET = "Whole asset"  # the one component of a log that names none
KNOWN_FROM = "first_ticket"  # a column of the assets; blank for one that a register lists, and so was always known


@dataclass(frozen=True, eq=False)
class ObservationWindow:
    """For each asset, as numbers: the period over which it was watched, and its commissioning (NaN if unknown)."""

    opens: np.ndarray
    closes: np.ndarray
    commissioned: np.ndarray

    @property
    def lengths(self) -> np.ndarray:
        return self.closes - self.opens


@dataclass(frozen=True, eq=False, repr=False)
class Log:
    """Tickets and assets. Times are dates, or else ages in `time_unit`.

    Attributes
    ----------
    tickets : DataFrame
        A row for each failure or renewal that starts while its asset was watched. It has `TICKET_COLUMNS`, the
        first three as categories, and then the file's other columns.
    assets : DataFrame
        A row for each asset, by name. It has `ASSET_COLUMNS`, and then whatever else is known of the assets.
    carried_over : DataFrame
        Tickets that were already open when the watch began. They add downtime, but no failure.
    equipment : DataFrame
        Each asset, component and unit that has a ticket anywhere in the file, whatever the log is narrowed to.
        It is empty unless units are named or `own_components` is set.
    units_per_asset : mapping
        For a component whose units were counted: their number, or the column of `assets` that holds it.
    own_components : bool
        Whether an asset counts only toward the components in its own tickets.
    merge_gap : float
        Tickets up to this far apart are one outage.
    headers : mapping
        The file's name for a column, to its name here.
    filtered_out : DataFrame, optional
        Tickets of these same units that a filter has set aside. They are no failures here, but they still end a life.
    all_starts : DataFrame, optional
        The asset and start of every ticket before a filter, which show when an asset was reporting at all.
    fields, scales : mapping
        For a field such as "cause" or "tariff": the column of the tickets or of the assets that holds it, and what
        brings its numbers to kW, kWh, a share, or a price per kWh.
    details : tuple of str
        The columns that tell apart tickets that are otherwise alike.
    kinds : mapping
        For a component that is known solar equipment, its kind.
    catch_alls, external_causes : frozenset of str
        The components that name no equipment, such as "Other", and the causes that no maintenance would prevent.
    open_lines : ndarray
        The lines of the tickets whose status says that they are still open.
    replaced_lines : mapping
        For the line of a ticket that a newer export holds too, its line there.
    losses_until : float, optional
        Where the watch ends at the last start: the end of the outages that were then under way, within that month.
    is_in_utc : bool
        Whether the file marks its times as UTC.
    operating : OperatingClock, optional
        With one, lives, exposures and MTBFs are in operating hours. Downtime and rates a year stay on the calendar.
    has_positions : bool
        Whether rules alone name the units, which are then positions, such as left and right.
    minor_below : mapping
        For a component, the cost under which a failure was made a minor repair, and preventive work renews nothing.
    """

    tickets: pd.DataFrame
    assets: pd.DataFrame
    carried_over: pd.DataFrame
    equipment: pd.DataFrame
    time_unit: str = "hours"
    units_per_asset: Mapping[str, int | str] = field(default_factory=dict)
    own_components: bool = False
    merge_gap: float = 0.0
    headers: Mapping[str, str] = field(default_factory=dict)
    fields: Mapping[str, str] = field(default_factory=dict)
    scales: Mapping[str, float] = field(default_factory=dict)
    details: tuple[str, ...] = ()
    kinds: Mapping[str, EquipmentName] = field(default_factory=dict)
    catch_alls: frozenset[str] = frozenset()
    external_causes: frozenset[str] = frozenset()
    open_lines: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    replaced_lines: Mapping[int, int] = field(default_factory=dict)
    losses_until: float | None = None
    is_solar: bool = False
    currency: str = ""
    filtered_out: pd.DataFrame | None = None
    all_starts: pd.DataFrame | None = None
    is_in_utc: bool = False
    operating: OperatingClock | None = None
    has_positions: bool = False
    minor_below: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def components(self) -> tuple[str, ...]:
        return tuple(self.tickets["component"].cat.categories)

    @property
    def names_components(self) -> bool:
        return "component" in self.headers.values() or self.components != (WHOLE_ASSET,)

    @cached_property
    def is_dated(self) -> bool:
        return bool(pd.api.types.is_datetime64_dtype(self.tickets["start"].dtype))

    @property
    def hours_per_unit(self) -> float | None:
        """None where the log is in cycles, kilometres or the like."""
        return HOURS_IN.get(self.time_unit)

    @property
    def life_unit(self) -> str:
        """Of lives, exposures and MTBFs."""
        return OPERATING_HOURS if self.operating else self.time_unit

    def running_time(self, asset: np.ndarray, since: np.ndarray, until: np.ndarray) -> np.ndarray:
        """From one of the log's times to another, in `life_unit`."""
        return self.operating.between(self.assets.index, asset, since, until) if self.operating else until - since

    @cached_property
    def running_times(self) -> np.ndarray:
        """Each asset's, over the period for which it was watched."""
        return self.running_time(np.arange(len(self.assets)), self.window.opens, self.window.closes)

    @cached_property
    def window(self) -> ObservationWindow:
        commissioned, opens, closes = (as_numbers(self.assets[name]) for name in ASSET_COLUMNS)
        return ObservationWindow(opens=opens, closes=closes, commissioned=commissioned)

    @cached_property
    def outages(self) -> Outages:
        tickets = pd.concat([self.tickets, self.carried_over]) if len(self.carried_over) else self.tickets
        unit, is_pooled = codes(tickets["unit"]), np.zeros(len(tickets), bool)
        component, asset = codes(tickets["component"]), codes(tickets["asset"])
        counted = [at for at, name in enumerate(self.components) if name in self.units_per_asset]
        if counted or self._named_units:
            by_component = _positions_of(component)
            for index in by_component.keys() & {*counted, *self._named_units}:
                rows = by_component[index]
                has_several = self.known_units(index)[asset[rows]] > 1
                unit[rows] = np.where(has_several, unit[rows], UNNAMED)
                is_pooled[rows] = has_several & (unit[rows] == UNNAMED)
        is_carried_over = np.arange(len(tickets)) >= len(self.tickets)
        outages = merge_tickets(tickets, is_carried_over, unit, is_pooled, self.merge_gap, self.details)
        if not self.minor_below:
            return outages
        limits = np.array([self.minor_below.get(name, -np.inf) for name in self.components])
        is_small = ~outages.ends_life & (outages.cost < limits[outages.component])
        return replace(outages, renews=outages.renews & ~is_small)

    def rows_of(self, component: int) -> slice:
        """A component's rows in `outages`."""
        return slice(*np.searchsorted(self.outages.component, [component, component + 1]))

    def counted_units(self, component: int) -> np.ndarray:
        """How many units of each asset count toward a component's exposure: as stated, and otherwise 1."""
        stated = self.units_per_asset.get(self.components[component], 1)
        counts = self.assets[stated].to_numpy(float) if isinstance(stated, str) else np.full(len(self.assets), stated)
        if self.own_components:
            owners = self._owners.get(component, np.zeros(0, int))
            return counts * (np.bincount(owners, minlength=len(counts)) > 0)
        return counts

    def named_units(self, component: int) -> np.ndarray:
        """How many units of a component the tickets name at each asset. Those that never failed are missing."""
        return np.bincount(self._named_units.get(component, np.zeros(0, int)), minlength=len(self.assets))

    def known_units(self, component: int) -> np.ndarray:
        """How many units each asset is known to have: as stated, and otherwise as many as are named."""
        counts = self.counted_units(component)
        if self.components[component] in self.units_per_asset:
            return counts
        return np.maximum(counts, self.named_units(component))

    def takes_positions(self, component: int) -> bool:
        """A stated number of units overrules the positions that rules find."""
        is_counted = self.components[component] in self.units_per_asset
        return self.has_positions and not is_counted and component in self._named_units

    def assets_with(self, component: int) -> np.ndarray:
        """The assets that count toward a component's exposure."""
        return np.flatnonzero(self.counted_units(component))

    @cached_property
    def _named_units(self) -> dict[int, np.ndarray]:
        """By component, the asset of each named unit."""
        return _assets_by_component(self.equipment[self.equipment["unit"].notna()])

    @cached_property
    def _owners(self) -> dict[int, np.ndarray]:
        return _assets_by_component(self.equipment)


def is_repair(tickets: pd.DataFrame) -> np.ndarray:
    """The failures and the minor repairs, which count alike in rates, downtime and cost."""
    return tickets["work"].isin(REPAIRS).to_numpy()


def _assets_by_component(equipment: pd.DataFrame) -> dict[int, np.ndarray]:
    asset = codes(equipment["asset"])
    return {index: asset[rows] for index, rows in _positions_of(codes(equipment["component"])).items()}


def _positions_of(values: np.ndarray) -> dict[int, np.ndarray]:
    return pd.Series(values).groupby(values).indices  # type: ignore[no-any-return]
