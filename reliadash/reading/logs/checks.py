"""Checks of a log's result against common sense. Each doubt names the column that is the likely cause."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from reliadash.fleet.log import Log
from reliadash.fleet.outages import TICKET_NUMBER
from reliadash.fleet.rates import downtime_watched
from reliadash.fleet.times import as_numbers, codes
from reliadash.formatting import counted, duration
from reliadash.names import name_words, quoted
from reliadash.reading.account import LINES_PER_EXPORT
from reliadash.reading.columns import Columns
from reliadash.reading.doubts import Answer, Doubt, with_role
from reliadash.reading.roles.equipment import name_columns

_MANY_MERGED, _MANY_OVERLAP = 0.3, 0.15
_ABSURD_UNAVAILABILITY = 0.35
_BURST_HOURS = 0.25  # one stop trips several alarms within minutes
_FEWEST_ROWS = 20  # to judge a pattern by
_SAMPLE_ROWS = 50_000
_FEWEST_TWIN_TICKETS = 8
_UNLIKELY_NONE = 8  # where so many tickets are expected, having none is no chance
_SEVERAL_UNITS = " If an asset has several units, give their number."


def check_log(columns: Columns, log: Log, rows: np.ndarray) -> None:
    """`rows` are the positions in the table of the log's tickets."""
    is_failure = codes(log.tickets["work"]) == 0
    if not is_failure.any():
        _doubt_no_failures(columns)
        return
    start, end = (as_numbers(log.tickets[name])[is_failure] for name in ("start", "end"))
    earlier = len(columns.doubts)  # these three are often one fault, so the first that finds it is enough
    _doubt_availability(columns, log)
    if len(columns.doubts) == earlier:
        _doubt_merging(columns, log, start, rows[is_failure])
    if len(columns.doubts) == earlier and log.is_dated and (start[:_SAMPLE_ROWS] % 24).any():
        _doubt_repeats(columns, log)
    _doubt_ends(columns, end)
    _doubt_lone_tickets(columns, log)
    if log.is_dated:
        minutes = np.floor(start * 60 + 1e-4).astype(np.int64)
        _doubt_shared_minute(columns, minutes)
        _doubt_placeholder_hour(columns, log, minutes)
        _doubt_twins(columns, log, minutes, is_failure)
        _doubt_newcomers(columns, log)


def _start_name(columns: Columns) -> str:
    return columns.name("start" if columns.has("start") else "age")


def _length_name(columns: Columns) -> str | None:
    return next((columns.name(role) for role in ("end", "end_time", "duration") if columns.has(role)), None)


def _doubt_no_failures(columns: Columns) -> None:
    if name := columns.layout.column("work_type") or columns.layout.column("state"):
        other = with_role("No, do not use that column", name, "unused")
        finding = f"Going by {quoted(name)}, no row is a failure."
        columns.doubts.append(Doubt("no failures", name, finding, "Is that right?", "Yes", (other,)))


def _doubt_availability(columns: Columns, log: Log) -> None:
    name = _length_name(columns) or columns.layout.column("state")
    outages, lengths = log.outages, log.window.lengths
    if name is None or (outages.is_timed.sum() < 2 and len(log.tickets) < 5) or not lengths.any():
        return
    down = np.bincount(outages.component, downtime_watched(log) * outages.failed, len(log.components))
    worst = np.argsort(-down)[:20].tolist()
    shares = [down[index] / max(float(log.known_units(index) @ lengths), 1e-9) for index in worst]
    if max(shares) < _ABSURD_UNAVAILABILITY or len(log.tickets) < 5:
        return
    component = log.components[worst[int(np.argmax(shares))]]
    what = quoted(component) if columns.has("component") else "the equipment"
    finding = f"Going by {quoted(name)}, {what} was down {min(max(shares), 1) * 100:.0f} % of the time."
    finding += _SEVERAL_UNITS if columns.has("component") and not log.units_per_asset else ""
    answers = [with_role("No, that is not downtime", name, "unused")] if not columns.has("state") else []
    if columns.has("duration") and not columns.has("end") and columns.choices.duration_unit != "minutes":
        answers.append(Answer("No, those are minutes", {"duration_unit": "minutes"}))
    answers += _finer_places(columns, [column.name for column in name_columns(columns.layout.unused)][:1])
    columns.doubts.append(Doubt("availability", name, finding, "Is that believable?", "Yes", tuple(answers)))


def _finer_places(columns: Columns, names: list[str]) -> list[Answer]:
    assets = tuple((name, "asset") for name in columns.layout.columns("asset"))
    label = "No, {} tells the equipment apart"
    role = "unit" if columns.has("component") and assets else "asset"
    return [Answer(label.format(quoted(name)), {"roles": (*assets, (name, role))}) for name in names]


def _doubt_merging(columns: Columns, log: Log, start: np.ndarray, rows: np.ndarray) -> None:
    """Alarms of one stop rightly merge. Many tickets do so wrongly if a length is too long or a place too coarse."""
    outages = log.outages
    merged = int((outages.failure_tickets[outages.failed] - 1).sum())
    length = _length_name(columns)
    many = (_MANY_OVERLAP if length else _MANY_MERGED) * len(start)
    if merged < max(many, 4) or columns.layout.shape == "states" or log.merge_gap:
        return
    frame = log.tickets[codes(log.tickets["work"]) == 0][:_SAMPLE_ROWS]
    place = frame.groupby(["asset", "component", "unit"], dropna=False, observed=True).ngroup().to_numpy()
    order = np.lexsort((start[: len(place)], place))
    starts, ends = start[order], np.fmax(start[order], as_numbers(frame["end"])[order])
    reach = pd.Series(ends).groupby(place[order]).cummax().to_numpy()
    joins = (np.diff(place[order]) == 0) & (starts[1:] <= reach[:-1])
    if not joins.any():
        return
    sampled = rows[order]

    def parted(name: str) -> float:
        cells = columns.table.columns[name].take(sampled).dictionary_encode().indices.to_numpy()
        return float((np.diff(cells) != 0)[joins].mean())

    unused = columns.layout.unused
    suspects = name_columns(unused)[:6]
    if unit := next((each for each in columns.layout.profiles if columns.layout.roles.get(each.name) == "unit"), None):
        suspects = [column for column in suspects if not unit.follows_from(column)]  # such as its serial number
    else:
        suspects += [column for column in unused if column.repeats and column.devices]
    likely = [column.name for column in suspects if parted(column.name) > 0.5][:1]
    has_times = not log.is_dated or bool((starts % 24).any())
    is_continued = (starts[1:] == reach[:-1]) & (starts[1:] > starts[:-1])  # as at a change of shift
    in_bursts = ((np.diff(starts) <= _BURST_HOURS) | is_continued)[joins].mean() * has_times
    if TICKET_NUMBER in frame:  # an order may have a row for each part that it used
        numbers = frame[TICKET_NUMBER].to_numpy()[order]
        if merged * (1 - ((np.diff(numbers) == 0) & (numbers[1:] >= 0))[joins].mean()) < many:
            return
    if not likely and merged * (1 - in_bursts) < many:
        return
    name = likely[0] if likely else length or _start_name(columns)
    if any(doubt.topic == "one asset" and doubt.column == name for doubt in columns.doubts):
        return  # the same question
    if length:
        cause = f"overlap another of the same equipment, going by {quoted(length)}"
    else:
        cause = f"have the same {quoted(_start_name(columns))} as another of the same equipment"
    finding = f"{merged:,} of {counted(len(start), 'failure ticket')} {cause}, and were merged into it."
    finding += f" They differ in {quoted(likely[0])}." if likely else ""
    finding += _SEVERAL_UNITS if length and not likely and not log.units_per_asset else ""
    answers = _finer_places(columns, likely)
    if length and not columns.has("state"):
        answers.append(with_role(f"No, {quoted(length)} is not downtime", length, "unused"))
    if not length:
        answers.append(Answer("No, each row is a failure", {"separate_tickets": True}))
    columns.doubts.append(Doubt("merged", name, finding, "Are they the same outages?", "Yes", tuple(answers)))


def _doubt_ends(columns: Columns, end: np.ndarray) -> None:
    name, lacking = _length_name(columns) or columns.layout.column("state"), int(np.isnan(end).sum())
    if name is None or lacking <= max(len(end) / 2, 3):
        return
    finding = f"{quoted(name)} gives no usable end for {lacking:,} of {counted(len(end), 'failure')}"
    finding += ", so repair times and downtime rest on the others." if lacking < len(end) else "."
    answers = () if columns.has("state") else (with_role("No, leave it out", name, "unused"),)
    columns.doubts.append(Doubt("ends", name, finding, "Go on with it?", "Yes", answers, "repairs"))


def _doubt_lone_tickets(columns: Columns, log: Log) -> None:
    """An asset that is new on every row is likely a ticket's number, or the serial number of a part."""
    if not columns.has("asset") or not log.is_dated or len(log.tickets) < _FEWEST_ROWS:
        return
    name = columns.layout.columns("asset")[-1]
    if len(columns.labels_in(name).names) >= 0.97 * len(columns.table.lines):
        finding = f"Nearly every row has its own name in {quoted(name)}, and assets that never failed are not counted."
        other = with_role("No", name, "unused")
        columns.doubts.append(Doubt("lone tickets", name, finding, "Does it name the assets?", "Yes", (other,)))


def _doubt_shared_minute(columns: Columns, minutes: np.ndarray) -> None:
    """Tickets that were imported from an older system all carry the moment of the import."""
    if len(minutes) < 100:
        return
    ordered = np.sort(minutes)
    firsts = np.flatnonzero(np.append(True, np.diff(ordered) != 0))
    counts = np.diff(firsts, append=len(ordered))
    most, usual = int(counts.max()), len(minutes) / len(counts)
    is_by_day = not (ordered[firsts] % 1440).any()
    if most < max(50, (0.05 if is_by_day else 0.02) * len(minutes), 10 * usual):
        return
    moment = datetime(1970, 1, 1) + timedelta(minutes=int(ordered[firsts[counts.argmax()]]))
    name, when = columns.name("start"), f"day, {moment:%Y-%m-%d}" if is_by_day else f"minute, {moment:%Y-%m-%d %H:%M}"
    finding = (
        f"In {quoted(name)}, {most:,} tickets ({most / len(minutes) * 100:.0f} %) share one {when}, as if they had "
        "been imported together."
    )
    other = Answer("No, leave them out", {"left_out_minutes": (moment,)})
    columns.doubts.append(Doubt(f"shared {when}", name, finding, "Did they fail then?", "Yes, keep them", (other,)))


def _doubt_placeholder_hour(columns: Columns, log: Log, minutes: np.ndarray) -> None:
    counts = np.bincount(minutes % 1440)
    usual = int(counts.argmax())
    if len(minutes) < _FEWEST_ROWS or counts[usual] <= len(minutes) / 2 or counts[0] >= 0.9 * len(minutes):
        return
    if log.merge_gap >= 24:  # the answer to the first question below
        return
    name = columns.layout.column("start_time") or columns.name("start")
    finding = (
        f"In {quoted(name)}, {counts[usual] / len(minutes) * 100:.0f} % of the failures start at "
        f"{usual // 60:02}:{usual % 60:02}"
    )
    gaps = _gaps(log)
    if log.outages.is_timed.any() and len(gaps) >= _FEWEST_ROWS and (gaps < 24).mean() > 0.5:
        finding += ", most within a day of the same equipment’s last, as if a fault were raised afresh each morning."
        other = Answer("No, join those within a day", {"merge_hours": 24.0})
        columns.doubts.append(Doubt("daily", name, finding, "Are they separate failures?", "Yes", (other,)))
        return
    finding += ", which may be a placeholder."
    other = Answer("No, use the dates alone", {"dates_only": True})
    columns.doubts.append(Doubt("hour", name, finding, "Are the times of day real?", "Yes", (other,), "repairs"))


def _gaps(log: Log) -> np.ndarray:
    """From the end of a failure to the same equipment's next, in a sample."""
    outages = log.outages
    failed = np.flatnonzero(outages.failed[:_SAMPLE_ROWS])
    places = (outages.component, outages.asset, outages.unit)
    same = np.logical_and.reduce([np.diff(part[failed]) == 0 for part in places])
    return (outages.start[failed[1:]] - outages.end[failed[:-1]])[same]


def _doubt_repeats(columns: Columns, log: Log) -> None:
    """A logger that writes a fault again and again, or an alarm that chatters, makes many failures of one."""
    name, gaps = columns.name("start"), _gaps(log)
    if log.merge_gap or columns.has("count") or len(gaps) < _FEWEST_ROWS:
        return
    soon = int((gaps <= min(_BURST_HOURS, gaps.mean() / 30)).sum())
    if soon > 0.4 * len(gaps):
        finding = (
            f"Going by {quoted(name)}, {soon / len(gaps) * 100:.0f} % of the failures come within minutes of the same "
            f"equipment’s last, though they average one in {duration(float(gaps.mean()))}."
        )
        other = Answer("No, join those within an hour", {"merge_hours": 1.0})
        columns.doubts.append(Doubt("repeats", name, finding, "Are they separate failures?", "Yes", (other,)))


def _doubt_twins(columns: Columns, log: Log, minutes: np.ndarray, is_failure: np.ndarray) -> None:
    """Two assets with just the same tickets are likely one that was exported twice."""
    if not columns.has("asset") or columns.has("count"):  # every asset has a row for each period
        return
    asset, component = (codes(log.tickets[name])[is_failure] for name in ("asset", "component"))
    # Sums of random-looking 32-bit numbers are exact in floats, and equal only for equal sets of tickets.
    mixed = pd.util.hash_array(minutes * len(log.components) + component) >> np.uint64(32)
    prints = pd.DataFrame({"count": np.bincount(asset), "sum": np.bincount(asset, mixed.astype(float))})
    prints = prints[(prints["count"] >= _FEWEST_TWIN_TICKETS) & prints.duplicated(keep=False)]
    if prints.empty:
        return
    sets = sorted(prints.groupby(["count", "sum"]).groups.items(), key=lambda pair: -pair[0][0])
    twins = [sorted(log.assets.index[members]) for _, members in sets]
    name = columns.layout.columns("asset")[-1]
    finding = f"In {quoted(name)}, {' and '.join(map(quoted, twins[0][:2]))} have the same {sets[0][0][0]:,} tickets."
    if others := [*twins[0][2:], *(asset for names in twins[1:] for asset in names)]:
        finding += f" There are twins among {name_words(others)} too."
    copies = tuple(asset for names in twins for asset in names[1:])
    other = Answer("No, count each set once", {"left_out_assets": copies})
    topic = f"twins {' '.join(copies[:20])}"
    columns.doubts.append(Doubt(topic, name, finding, "Are they separate assets?", "Yes", (other,)))


def _doubt_newcomers(columns: Columns, log: Log) -> None:
    """An asset that is busy in later exports and absent from the earliest was likely not yet in the fleet."""
    export = log.tickets["line"].to_numpy() // LINES_PER_EXPORT
    if not export.any() or not columns.has("asset") or columns.choices.own_window:
        return
    start, asset = as_numbers(log.tickets["start"]), codes(log.tickets["asset"])
    later = np.sort(pd.Series(start).groupby(export).min().to_numpy())[1:]
    first = pd.Series(start).groupby(asset).min()
    opens, closes = log.window.opens[first.index], log.window.closes[first.index]
    expected = np.bincount(asset)[first.index] * (first - opens) / np.maximum(closes - first, 1)
    names = sorted(log.assets.index[first.index[(first >= later.min(initial=np.inf)) & (expected > _UNLIKELY_NONE)]])
    if names:
        name = columns.layout.columns("asset")[-1]
        finding = f"In {quoted(name)}, {name_words(names)} came only with a later export, yet counted from the first."
        other = Answer("No, use each asset’s own period", {"own_window": True})
        question = "Were they watched throughout?"
        columns.doubts.append(Doubt(f"newcomers {' '.join(names[:20])}", name, finding, question, "Yes", (other,)))
