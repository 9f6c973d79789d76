"""The rows of a maintenance log as tickets: where, when, for how long, what kind of work, and at what cost."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reliadash.errors import InputError
from reliadash.fleet.log import ASSET_COLUMNS, TICKET_COLUMNS, Work
from reliadash.fleet.times import as_times
from reliadash.names import label_key, name_words, quoted
from reliadash.reading.account import name_lines
from reliadash.reading.choices import OpenQuestion
from reliadash.reading.columns import Columns
from reliadash.reading.kept import typed_columns
from reliadash.reading.limits import MAX_COMPONENTS
from reliadash.reading.parse.cells import Labels, labels
from reliadash.reading.parse.dates import DAY, parse_times_of_day
from reliadash.reading.parse.units import unit_named
from reliadash.reading.roles.words import is_cancelled, statuses, work_word
from reliadash.units import HOURS_IN, HOURS_PER_YEAR

WORK_NAMES: dict[Work, str] = {
    "failure": "Failure",
    "preventive": "Preventive work that renews",
    "ignored": "Ignored",
    "end": "End of observation",
}
WORK_CODES = {work: code for code, work in enumerate(WORK_NAMES)}


@dataclass(frozen=True, eq=False)
class Tickets:
    """`frame` has a row for each of the table's, as in `Log.tickets`. Commissioning is a number, NaN if unknown."""

    frame: pd.DataFrame
    commissioned: np.ndarray
    is_dated: bool
    time_unit: str
    headers: dict[str, str]
    work_words: Labels | None
    work_types: dict[str, Work]


def read_tickets(columns: Columns) -> Tickets:
    """Rows that cannot be placed are excluded here. Ignored work stays, since it shows that an asset was watched."""
    is_dated = columns.has("start")
    if not (is_dated or columns.has("age")):
        raise InputError("A log needs the date or age at which each ticket starts, but no numeric column gives it.")
    start, end, commissioned, unit = _dated_times(columns) if is_dated else _ages(columns)
    if columns.has("duration"):
        end = np.where(end >= start, end, start + _durations(columns, unit))
    assets, components = _assets(columns), _components(columns)
    columns.kept()
    words = columns.labels("work_type").with_blank() if columns.has("work_type") else None
    work_types = _work_types(columns, words, is_dated) if words else {}
    if words:
        work = np.array([WORK_CODES[work_types[word]] for word in words.names], np.int8)[words.codes]
    else:
        work = np.full(len(start), WORK_CODES["failure"], np.int8)
        columns.notes.append("There is no work type, so every ticket was read as a failure.")
    if columns.has("order_status"):
        states = columns.labels("order_status").with_blank()
        reasons = [
            f"The order was cancelled ({quoted(word)})." if is_cancelled(word) else None for word in states.names
        ]
        columns.exclude_words(states, reasons)
    end = _usable_ends(columns, start, end, work, is_dated)
    units = columns.labels("unit") if columns.has("unit") else Labels((), np.full(len(start), -1, np.int8))
    others, headers = _other_columns(columns)
    own = {
        "asset": _as_categories(assets),
        "component": _as_categories(components),
        "unit": _as_categories(units),
        "start": as_times(start, is_dated),
        "end": as_times(end, is_dated),
        "work": pd.Categorical.from_codes(work, list(WORK_CODES)),
        "cost": _costs(columns),
        "line": columns.table.lines,
    }
    return Tickets(
        frame=pd.DataFrame(own | dict(others.items()), copy=False),
        commissioned=commissioned,
        is_dated=is_dated,
        time_unit=unit,
        headers=headers,
        work_words=words,
        work_types=work_types,
    )


def _dated_times(columns: Columns) -> tuple[np.ndarray, np.ndarray, np.ndarray, str]:
    moments = columns.dates("start", "end", "commissioned")
    start = moments["start"]
    columns.exclude_unreadable("start", np.isnan(start), "a date")
    end, commissioned = (moments.get(role, np.full(len(start), np.nan)) for role in ("end", "commissioned"))
    midnight = start
    if columns.has("start_time"):
        clock = parse_times_of_day(columns.table.columns[columns.name("start_time")])
        columns.exclude_unreadable("start_time", np.isnan(clock) & ~columns.is_blank("start_time"), "a time of day")
        start = start + np.nan_to_num(clock)
    if columns.has("end_time"):
        clock = parse_times_of_day(columns.table.columns[columns.name("end_time")])
        end = end + np.nan_to_num(clock) if columns.has("end") else midnight + clock + DAY * (midnight + clock < start)
    return start / 3600, end / 3600, commissioned / 3600, "hours"


def _ages(columns: Columns) -> tuple[np.ndarray, np.ndarray, np.ndarray, str]:
    unit = columns.choices.unit or columns.written_unit("age")
    if unit is None:
        unit = "hours"
        columns.doubts.append(f"{quoted(columns.name('age'))} has no unit, so it was read as hours.")
    start = columns.numbers("age", unit)
    columns.exclude_unreadable("age", np.isnan(start), "a number")
    columns.refuse_negative("age", start)
    end = columns.numbers("end", unit) if columns.has("end") else np.full(len(start), np.nan)
    return start, end, np.zeros(len(start)), unit


def _durations(columns: Columns, unit: str) -> np.ndarray:
    """In the unit of the log. Time out of service does not advance a count of cycles or kilometres."""
    if unit not in HOURS_IN:
        columns.notes.append(f"{quoted(columns.name('duration'))} is not used, since the log is in {unit}.")
        return np.full(len(columns.exclusions.kept), np.nan)
    own = columns.choices.duration_unit or columns.written_unit("duration")
    if columns.has("duration_unit") and not columns.choices.duration_unit:
        units = columns.labels("duration_unit")
        factors = np.array([*(HOURS_IN.get(unit_named(word) or "", np.nan) for word in units.names), np.nan])
        return columns.numbers("duration") * factors[units.codes] / HOURS_IN[unit]
    if own not in HOURS_IN:
        own = "hours"
        columns.doubts.append(f"{quoted(columns.name('duration'))} has no unit, so it was read as hours.")
    if any(form.clock for form in columns.parsed("duration").forms) and own != "hours":
        columns.notes.append("Durations such as 1:30 were read as hours and minutes.")
    return columns.numbers("duration", own) * HOURS_IN[own or "hours"] / HOURS_IN[unit]


def _usable_ends(columns: Columns, start: np.ndarray, end: np.ndarray, work: np.ndarray, is_dated: bool) -> np.ndarray:
    kept = columns.kept()
    # An end long after the log's last start is a slip or a placeholder.
    latest = start[kept].max() + HOURS_PER_YEAR if is_dated else np.inf
    usable = (end >= start) & (end <= latest)
    lacking = kept & ~usable & (work == WORK_CODES["failure"])
    if lacking.any() and columns.has("end", "end_time", "duration"):
        columns.notes.append(
            f"The end is blank, unreadable, before the start or far in the future on "
            f"{name_lines(columns.table.lines[lacking])}. Such a failure still counts, but gives no repair time."
        )
    return np.where(usable, end, np.nan)


def _assets(columns: Columns) -> Labels:
    names = columns.layout.columns("asset")
    if not names:
        columns.doubts.append("No column was found to name the asset, so the log was read as that of one asset.")
        return Labels(("The asset",), np.zeros(len(columns.exclusions.kept), int))
    parts = [columns.table.columns[name] for name in names]
    joined = pc.utf8_trim(pc.binary_join_element_wise(*parts, pa.scalar(" / ")), " /") if parts[1:] else parts[0]
    assets = labels(joined)
    columns.exclusions.exclude(assets.codes < 0, f"{quoted(names[0])} is blank, so the ticket belongs to no asset.")
    return assets


def _components(columns: Columns) -> Labels:
    if not columns.has("component"):
        return Labels(("Whole asset",), np.zeros(len(columns.exclusions.kept), int))
    components = columns.labels("component").with_blank("Not stated")
    if len(components.names) > MAX_COMPONENTS:
        raise InputError(
            f"{quoted(columns.name('component'))} names {len(components.names):,} components, and the limit is "
            f"{MAX_COMPONENTS:,}. Use a column of kinds of equipment, or remove this one."
        )
    return components


def _work_types(columns: Columns, words: Labels, is_dated: bool) -> dict[str, Work]:
    header = columns.name("work_type")
    by_status = statuses(words.names[:100], header)
    guessed: dict[str, Work | None] = {word: work_word(word) for word in words.names[:1000]}
    for word, status in zip(words.names, by_status, strict=False):
        if status in ("failed", "suspended") and not guessed[word]:
            guessed[word] = "failure" if status == "failed" else "ignored" if is_dated else "end"
    chosen = {label_key(word): work for word, work in columns.choices.work_types}
    meanings = {word: chosen.get(label_key(word), guessed.get(word)) for word in words.names}
    unknown = tuple(word for word, work in meanings.items() if work is None)
    if unknown and not chosen and "failure" not in meanings.values():
        text = f"The work types in {quoted(header)} include {name_words(unknown)}, and none is known to be a failure."
        raise OpenQuestion(text, "work_types", WORK_NAMES, unknown[:100])
    parts = [
        f"{name_words(found)} as {WORK_NAMES[work].lower()}"
        for work in WORK_NAMES
        if (found := [word for word, meaning in meanings.items() if meaning == work])
    ]
    if unknown:
        columns.doubts.append(
            f"Work types that are not known were ignored: {name_words(unknown)}. Check their meaning."
        )
    columns.notes.append(f"In {quoted(header)}, read {'; '.join(parts)}.")
    return {word: work or "ignored" for word, work in meanings.items()}


def _costs(columns: Columns) -> np.ndarray:
    if not columns.has("cost"):
        return np.full(len(columns.exclusions.kept), np.nan)
    costs = columns.numbers("cost")
    if (unreadable := np.isnan(costs) & ~columns.is_blank("cost") & columns.exclusions.kept).any():
        columns.notes.append(
            f"The cost on {name_lines(columns.table.lines[unreadable])} is not a number, and was taken as unknown."
        )
    return costs


def _other_columns(columns: Columns) -> tuple[pd.DataFrame, dict[str, str]]:
    """The file's columns that the tickets' own do not already hold, and the log's name for each of the file's."""
    layout = columns.layout
    held = {name: "start" if role == "age" else role for name, role in layout.roles.items()}
    headers = {
        name: role
        for name, role in held.items()
        if role in (*TICKET_COLUMNS, "commissioned") and len(layout.columns(layout.roles[name])) == 1
    }
    others = typed_columns(
        columns.table, [name for name in columns.table.columns if name not in headers], columns.choices
    )
    clashes = {name: f"{name} (in the file)" for name in others if name in (*TICKET_COLUMNS, *ASSET_COLUMNS)}
    return others.rename(columns=clashes), headers


def _as_categories(names: Labels) -> pd.Categorical:
    return pd.Categorical.from_codes(names.codes, pd.Index(names.names, dtype="str"), validate=False)
