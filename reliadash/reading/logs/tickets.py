"""The rows of a maintenance log as tickets: where, when, for how long, what kind of work, and at what cost."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reliadash.errors import InputError
from reliadash.fleet.log import ASSET_COLUMNS, TICKET_COLUMNS, WHOLE_ASSET
from reliadash.fleet.outages import QUANTITY, TICKET_NUMBER
from reliadash.fleet.times import as_times
from reliadash.names import label_key, name_words, quoted
from reliadash.reading.account import name_lines
from reliadash.reading.columns import Columns
from reliadash.reading.doubts import Doubt, with_role
from reliadash.reading.kept import typed_columns
from reliadash.reading.limits import MAX_COMPONENTS, MAX_ROWS
from reliadash.reading.logs.alarms import as_grid_outages, find_alarms
from reliadash.reading.logs.events import alarm_ends, state_ends
from reliadash.reading.logs.orders import join_orders, order_numbers, recurring_number
from reliadash.reading.logs.times import TicketTimes, read_times
from reliadash.reading.logs.work import WORK_CODES, RowWork, read_work
from reliadash.reading.parse.cells import Labels, is_filled, labels
from reliadash.reading.roles.devices import components_and_units, device_named, pv_devices, sites_in_paths
from reliadash.reading.shapes.events import joint_codes
from reliadash.reading.sites.capacity import with_plain_sizes
from reliadash.reading.table.table import Table
from reliadash.reading.vocabulary import is_word
from reliadash.units import HOURS_PER_YEAR

_MONTH_HOURS = HOURS_PER_YEAR / 12


@dataclass(frozen=True, eq=False)
class Tickets:
    """`frame` has a row for each of the table's, as in `Log.tickets`. Commissioning is a number, NaN if unknown."""

    frame: pd.DataFrame
    commissioned: np.ndarray
    is_dated: bool
    time_unit: str
    headers: dict[str, str]
    work: RowWork
    size_guesses: list[Doubt]


def read_tickets(columns: Columns) -> Tickets:
    """Rows that cannot be placed are excluded here. Ignored work stays, since it shows that an asset was watched."""
    times = read_times(columns)
    assets = _assets(columns)
    components, units = _equipment(columns, assets)
    places, spans = assets.codes + 1, None
    if columns.layout.shape in ("states", "alarms"):
        places = joint_codes([places, components.codes, units.codes])
        is_state_log = columns.layout.shape == "states" or not columns.has("state")
        times.end[:] = (state_ends if is_state_log else alarm_ends)(columns, times.start, places)
        spans = times.end - times.start if is_state_log else None
    alarms = find_alarms(columns, times, assets, components)
    if columns.has("component", "unit") and (grid := next((each for each in alarms if each.kind == "grid"), None)):
        alarms.remove(grid)
        components, units = as_grid_outages(columns, grid, components, units)
    work = read_work(columns, times, places, spans, alarms)
    _exclude_unplaced(columns, times, assets, work)
    _exclude_unwanted(columns, times, assets)
    costs = _costs(columns)
    if (costs[work.codes == WORK_CODES["preventive"]] > 0).any():
        columns.notes.append("A total cost includes preventive work. The cost of a repair is that of failures alone.")
    orders = order_numbers(columns, assets) if columns.layout.shape == "tickets" else None
    if orders:
        costs = costs.copy()  # it may be the parsed column's own array
        join_orders(columns, orders, times, costs, columns.kept() & (work.codes < WORK_CODES["ignored"]))
    start, end, is_dated = times.start, _usable_ends(columns, times, work.codes), times.is_dated
    spare = [name for name in columns.table.columns if name not in columns.layout.roles]
    table, size_guesses = with_plain_sizes(columns.table, spare, columns.choices)
    others, headers = _other_columns(columns, table)
    own = {
        "asset": _as_categories(assets),
        "component": _as_categories(components),
        "unit": _as_categories(units),
        "start": as_times(start, is_dated),
        "end": as_times(end, is_dated),
        "work": pd.Categorical.from_codes(work.codes, list(WORK_CODES)),
        "cost": costs,
        "line": columns.table.lines,
    }
    if columns.has("count") or columns.choices.separate_tickets:
        own[QUANTITY] = _quantities(columns, work.codes)
    elif orders:
        own[TICKET_NUMBER] = columns.labels_in(orders).codes
    elif columns.has("duration") and not (start[:1000] % 24 > 0).any() and (number := recurring_number(columns)):
        own[TICKET_NUMBER] = columns.labels_in(number).codes
    return Tickets(
        frame=pd.DataFrame(own | dict(others.items()), copy=False),
        commissioned=times.commissioned,
        is_dated=is_dated,
        time_unit=times.unit,
        headers=headers,
        work=work,
        size_guesses=size_guesses,
    )


def _exclude_unplaced(columns: Columns, times: TicketTimes, assets: Labels, work: RowWork) -> None:
    """Other work needs no start and no asset, so that it has none is no fault."""
    is_unplaced = np.isnan(times.start) | (assets.codes < 0)
    if is_unplaced.any():
        for words, reasons in work.ignored:
            columns.exclude_words(words, reasons, among=is_unplaced)
        expected = "a date" if times.is_dated else "a number"
        columns.exclude_unreadable("start" if times.is_dated else "age", np.isnan(times.start), expected)
        for name in columns.layout.columns("asset")[:1]:
            columns.exclude_faulty(
                name, assets.codes < 0, f"{quoted(name)} is blank, so the ticket belongs to no asset."
            )


def _exclude_unwanted(columns: Columns, times: TicketTimes, assets: Labels) -> None:
    choices = columns.choices
    if columns.has("order_status"):
        states = columns.labels("order_status").with_blank()
        reasons = [
            f"The order was cancelled ({quoted(word)})." if is_word(word, "cancelled") else None
            for word in states.names
        ]
        columns.exclude_words(states, reasons)
    if left_out := set(map(label_key, choices.left_out_assets)):
        reason = "The asset is set to be left out."
        columns.exclude_words(assets, [reason if label_key(name) in left_out else None for name in assets.names])
    if choices.left_out_minutes and times.is_dated:
        minutes = np.array([moment.replace(tzinfo=None) for moment in choices.left_out_minutes], "M8[m]").astype(float)
        rows = np.isin(np.floor(times.start * 60 + 1e-4), minutes)
        columns.exclusions.exclude(rows, "The ticket starts at a moment that is set to be left out.")


def _quantities(columns: Columns, work: np.ndarray) -> np.ndarray:
    """How many failures each row stands for."""
    is_failure = work == WORK_CODES["failure"]
    if not columns.has("count"):
        return is_failure.astype(int)
    counts = np.where(columns.is_blank("count"), 1, columns.numbers("count"))
    is_count = (counts >= 1) & (counts == counts.round())
    columns.exclude_unreadable("count", is_failure & ~is_count, "a whole number of failures")
    counts = np.where(is_failure & is_count, counts, 0)
    if counts.sum() > MAX_ROWS:
        name = quoted(columns.name("count"))
        raise InputError(f"{name} counts {counts.sum():,.0f} failures, and the limit is {MAX_ROWS:,}.")
    return counts.astype(int)


def _usable_ends(columns: Columns, times: TicketTimes, work: np.ndarray) -> np.ndarray:
    kept, start, end, is_dated = columns.kept(), times.start, times.end, times.is_dated
    # An end long after the log's last start is a slip or a placeholder.
    latest = start[kept].max() + HOURS_PER_YEAR if is_dated else np.inf
    usable = (end >= start) & (end <= latest)
    lacking = kept & ~usable & (work == WORK_CODES["failure"])
    if lacking.any() and columns.has("end", "end_time", "duration"):
        columns.notes.append(
            f"The end is blank, unreadable, before the start or far in the future on "
            f"{name_lines(columns.table.lines[lacking])}. Such a failure still counts, but gives no repair time."
        )
    if is_dated and (is_late := _closed_long_after(start, end, kept & usable)).any():
        columns.notes.append(
            f"The end on {name_lines(columns.table.lines[is_late])} is long after the log’s last ticket, and far later "
            "than any other’s. It was taken for paperwork, and gives no repair time."
        )
        usable &= ~is_late
    return np.where(usable, end, np.nan)


def _closed_long_after(start: np.ndarray, end: np.ndarray, rows: np.ndarray) -> np.ndarray:
    is_late = rows & (end > np.max(start, where=rows, initial=-np.inf) + _MONTH_HOURS)
    if not is_late.any() or (others := rows & ~is_late).sum() < 20:
        return np.zeros(len(rows), bool)
    return is_late & (end - start > 3 * (end - start)[others].max())


def _assets(columns: Columns) -> Labels:
    names = columns.layout.columns("asset")
    if not names and columns.has("unit") and (sites := sites_in_paths(columns.labels("unit"))):
        columns.notes.append(f"The first level of each name in {quoted(columns.name('unit'))} was read as its site.")
        return sites
    if not names:
        return Labels(("The asset",), np.zeros(len(columns.exclusions.kept), int))
    if len(names) == 1:
        return _filled_down(columns, names[0])
    parts = [columns.table.columns[name] for name in names]
    return labels(pc.utf8_trim(pc.binary_join_element_wise(*parts, pa.scalar(" / ")), " /"))


def _filled_down(columns: Columns, name: str) -> Labels:
    """A report writes each asset's name once, above its tickets. So does a sheet's merged cell, saved as CSV."""
    assets = columns.labels_in(name)
    is_named = assets.codes >= 0
    if not is_named[0] or is_named.mean() > 0.5 or is_named.sum() != len(assets.names) or len(assets.names) < 2:
        return assets
    finding = f"{quoted(name)} has each name once, with blanks below it, which were read as more of that asset’s rows."
    other = with_role("No, use another column", name, "unused")
    columns.doubts.append(Doubt("filled down", name, finding, "Is that right?", "Yes", (other,)))
    return Labels(assets.names, assets.codes[is_named][np.cumsum(is_named) - 1])


def _equipment(columns: Columns, assets: Labels) -> tuple[Labels, Labels]:
    """Each row's component, and its unit."""
    rows = len(columns.exclusions.kept)
    units = columns.labels("unit") if columns.has("unit") else Labels((), np.full(rows, -1, np.int8))
    if columns.has("component"):
        name, components = columns.name("component"), columns.labels("component")
    elif pv_devices(units):
        name, (components, units) = columns.name("unit"), components_and_units(units, assets)
        columns.notes.append(f"The names in {quoted(name)} were read as units of {name_words(components.names)}.")
    else:
        headed = device_named(columns.name("unit")) if columns.has("unit") else None  # a column such as "Inverter"
        whole = headed.component if headed and headed.kind and headed.kind.scope == "unit" else WHOLE_ASSET
        return Labels((whole,), np.zeros(rows, int)), units
    components = components.with_blank("Not stated")
    if len(components.names) > MAX_COMPONENTS:
        raise InputError(
            f"{quoted(name)} names {len(components.names):,} components, and the limit is "
            f"{MAX_COMPONENTS:,}. Use a column of kinds of equipment, or remove this one."
        )
    return components, units


def _costs(columns: Columns) -> np.ndarray:
    """The sum of the columns of cost; NaN where none of them gives one."""
    total = np.full(len(columns.exclusions.kept), np.nan)
    for place, name in enumerate(columns.layout.columns("cost")):
        costs = columns.numbers_in(name)
        if (unreadable := np.isnan(costs) & is_filled(columns.table.columns[name]) & columns.exclusions.kept).any():
            columns.notes.append(
                f"The cost on {name_lines(columns.table.lines[unreadable])} is not a number, and was taken as unknown."
            )
        total = np.where(np.isnan(total), costs, total + np.nan_to_num(costs)) if place else costs
    return total


def _other_columns(columns: Columns, table: Table) -> tuple[pd.DataFrame, dict[str, str]]:
    """The file's columns that the tickets' own do not already hold, and the log's name for each of the file's."""
    layout = columns.layout
    held = {name: "start" if role == "age" else role for name, role in layout.roles.items()}
    headers = {
        name: role
        for name, role in held.items()
        if role in (*TICKET_COLUMNS, "commissioned") and len(layout.columns(layout.roles[name])) == 1
    }
    others = typed_columns(table, [name for name in table.columns if name not in headers], columns.choices)
    clashes = {
        name: f"{name} (in the file)"
        for name in others
        if name in (*TICKET_COLUMNS, *ASSET_COLUMNS, QUANTITY, TICKET_NUMBER)
    }
    return others.rename(columns=clashes), headers


def _as_categories(names: Labels) -> pd.Categorical:
    return pd.Categorical.from_codes(names.codes, pd.Index(names.names, dtype="str"), validate=False)
