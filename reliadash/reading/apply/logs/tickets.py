"""The rows of a maintenance log as tickets: where, when, for how long, what kind of work, and at what cost."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliadash.errors import InputError
from reliadash.fleet.log import ASSET_COLUMNS, TICKET_COLUMNS
from reliadash.fleet.outages import QUANTITY, TICKET_NUMBER
from reliadash.fleet.times import as_times
from reliadash.formatting import counted
from reliadash.names import quoted
from reliadash.reading.account import name_lines
from reliadash.reading.apply.columns import Columns
from reliadash.reading.apply.kept import typed_columns
from reliadash.reading.apply.logs.events import alarm_ends, knock_on_stops, state_ends
from reliadash.reading.apply.logs.orders import joined_orders, order_codes
from reliadash.reading.apply.logs.places import NOT_CODED, NOT_STATED, Places, read_places
from reliadash.reading.apply.logs.times import TicketTimes, read_times
from reliadash.reading.apply.logs.work import (
    EXCLUDED,
    IGNORED,
    MINOR,
    PREVENTIVE,
    WORK_NAMES,
    exclude_ignored,
    read_work,
    require_a_failure_word,
    with_minor_repairs,
)
from reliadash.reading.limits import MAX_ROWS
from reliadash.reading.parse.cells import Labels, is_filled, joint_codes
from reliadash.reading.recipe.rules import RuleField, as_number
from reliadash.units import HOURS_PER_YEAR

_RULED_FIELDS: tuple[RuleField, ...] = ("mode", "cause", "party", "impact")


@dataclass(frozen=True, eq=False)
class Tickets:
    """`frame` has a row for each of the table's, as in `Log.tickets`. The mappings are as in `Log`."""

    frame: pd.DataFrame
    times: TicketTimes
    places: Places
    work: np.ndarray
    is_knock_on: np.ndarray
    headers: dict[str, str]
    fields: dict[str, str]
    scales: dict[str, float]


def timed_places(columns: Columns) -> tuple[TicketTimes, Places]:
    """With the ends that the later rows of a state log or an alarm log give."""
    times, places = read_times(columns), read_places(columns)
    if columns.recipe.shape == "alarms":
        return replace(times, end=alarm_ends(columns, times.start, places.codes())), places
    if columns.recipe.shape == "states":
        return replace(times, end=state_ends(times.start, _state_holders(columns, places))), places
    return times, places


def _state_holders(columns: Columns, places: Places) -> np.ndarray:
    """A component that is never logged as running is why its machine stopped, and has no states of its own."""
    components, is_running = places.components, read_work(columns) == IGNORED
    is_named = ~components.rows_of(NOT_STATED, NOT_CODED)
    is_failing = np.isin(components.codes, components.codes[~is_running & is_named])
    if is_running.any() and not (is_running & is_failing).any():
        return joint_codes([places.assets.codes + 1, places.units.codes + 1])
    return places.codes()


def read_tickets(columns: Columns) -> Tickets:
    """Rows that cannot be placed are excluded here. Ignored work stays, since it shows that an asset was watched."""
    recipe = columns.recipe
    times, places = timed_places(columns)
    require_a_failure_word(columns)
    work = read_work(columns)
    is_knock_on = knock_on_stops(columns, times, places.assets, places.components) & (work <= MINOR)
    if is_knock_on.any():
        work[is_knock_on] = IGNORED
        stops = counted(is_knock_on.sum(), "row")
        columns.notes.append(f"Left out: {stops} of units that stopped with their site or their transformer.")
    columns.exclude_by_rules("work_type", work == EXCLUDED, ", which is left out")
    if (is_unplaced := np.isnan(times.start) | (places.assets.codes < 0)).any():
        exclude_ignored(columns, is_unplaced & (work == IGNORED), is_knock_on)  # other work needs no start or asset
        _exclude_unplaced(columns, times, places.assets)
    costs = read_costs(columns)
    if (costs[work == PREVENTIVE] > 0).any():
        columns.notes.append("A total cost includes preventive work. The cost of a repair is that of failures alone.")
    if columns.has("key") and (recipe.joins_orders or recipe.counts_cost_once):
        times, costs = joined_orders(columns, times, costs, columns.kept() & (work < IGNORED))
    work = with_minor_repairs(columns, work, places.components, costs)
    times = replace(times, end=_usable_ends(columns, times, work))
    own = {
        **dict(zip(TICKET_COLUMNS, map(_as_categories, places), strict=False)),
        "start": as_times(times.start, times.is_dated),
        "end": as_times(times.end, times.is_dated),
        "work": pd.Categorical.from_codes(work, list(WORK_NAMES)),
        "cost": costs,
        "line": columns.table.lines,
    }
    if columns.has("count") or recipe.separate_tickets:
        own[QUANTITY] = _quantities(columns, work <= MINOR)
    elif columns.has("key") and recipe.joins_orders is not None:
        own[TICKET_NUMBER] = order_codes(columns)
    others, headers, fields, scales = _other_columns(columns)
    frame = pd.DataFrame(own | others, copy=False)
    return Tickets(frame, times, places, work, is_knock_on, headers, fields, scales)


def _exclude_unplaced(columns: Columns, times: TicketTimes, assets: Labels) -> None:
    role, expected = ("start", "a date") if times.is_dated else ("age", "a number")
    columns.exclude_unreadable(role, np.isnan(times.start), expected)  # type: ignore[arg-type]
    name = columns.name("asset", "unit", "start", "age")
    columns.exclude_faulty(name, assets.codes < 0, f"{quoted(name)} is blank, so the ticket belongs to no asset.")


def _quantities(columns: Columns, is_failure: np.ndarray) -> np.ndarray:
    """How many failures each row stands for."""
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
    kept = columns.kept()
    # An end long after the log's last start is a slip or a placeholder.
    latest = times.start[kept].max() + HOURS_PER_YEAR if times.is_dated else np.inf
    usable = (times.end >= times.start) & (times.end <= latest)
    lacking = kept & ~usable & (work <= MINOR)
    if lacking.any() and columns.has("end", "end_time", "duration"):
        columns.notes.append(
            f"The end is blank, unreadable, before the start or far in the future on "
            f"{name_lines(columns.table.lines[lacking])}. Such a failure still counts, but gives no repair time."
        )
    return np.where(usable, times.end, np.nan)


def read_costs(columns: Columns) -> np.ndarray:
    """The sum of the columns of cost; NaN where none of them gives one."""
    total = np.full(len(columns), np.nan)
    for place, name in enumerate(columns.recipe.headings("cost")):
        costs = columns.numbers_in(name)
        if (unreadable := np.isnan(costs) & is_filled(columns.table.columns[name]) & columns.exclusions.kept).any():
            columns.notes.append(
                f"The cost on {name_lines(columns.table.lines[unreadable])} is not a number, and was taken as unknown."
            )
        total = np.where(np.isnan(total), costs, total + np.nan_to_num(costs)) if place else costs
    return columns.with_ruled_numbers("cost", total, lambda text: np.nan if (cost := as_number(text)) is None else cost)


def _other_columns(columns: Columns) -> tuple[dict[str, pd.Series], dict[str, str], dict[str, str], dict[str, float]]:
    """The file's other columns and the fields that rules set, with the log's `headers`, `fields` and `scales`."""
    recipe = columns.recipe
    held: dict[str, str] = {name: "start" if role == "age" else role for name, role in columns.roles.items()}
    headers = {
        name: role
        for name, role in held.items()
        if role in (*TICKET_COLUMNS, "commissioned") and len(recipe.headings(columns.roles[name])) == 1
    }
    ruled = [field for field in _RULED_FIELDS if columns.first_rules(field) is not None]
    taken = {*TICKET_COLUMNS, *ASSET_COLUMNS, QUANTITY, TICKET_NUMBER, *ruled}
    names = {name: f"{name} (in the file)" if name in taken else name for name in columns.table.columns}
    typed = typed_columns(columns, [name for name in names if name not in headers])
    others = {names[name]: typed[name] for name in typed}
    held = {each.heading: "cause" if each.is_cause else each.role for each in recipe.columns}
    fields = {role: names[name] for name, role in held.items() if role in ("key", "mode", "cause", "party")}
    scales = {}
    for column in map(recipe.column, recipe.headings("impact")):
        field = {"words": "impact_class", "kW": "lost_kw", "MW": "lost_kw"}.get(column.unit or "words", "lost_share")
        if field not in fields:
            fields[field], scales[field] = names[column.heading], column.scale
            if field != "impact_class":
                others[fields[field]] = pd.Series(columns.numbers_in(column.heading))
    for field in ruled:
        own = next((columns.labels_in(name) for name in names if names[name] == fields.get(field)), None)
        others[field], fields[field] = pd.Series(_as_categories(columns.ruled(field, own))).astype("str"), field
    return (
        others,
        headers | {name: own for name, own in names.items() if own != name and name not in headers},
        fields,
        scales,
    )


def _as_categories(names: Labels) -> pd.Categorical:
    return pd.Categorical.from_codes(names.codes, pd.Index(names.names, dtype="str"), validate=False)
