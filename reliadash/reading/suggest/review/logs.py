"""Checks of a log's result against common sense. Each doubt names the column that is the likely cause."""

import numpy as np
import pandas as pd

from reliadash.fleet.log import Log, is_repair
from reliadash.fleet.rates import downtime_watched
from reliadash.fleet.times import as_numbers, codes
from reliadash.formatting import counted, duration
from reliadash.names import name_words, quoted
from reliadash.reading.account import name_lines
from reliadash.reading.apply.cells import codes_in
from reliadash.reading.apply.columns import Columns
from reliadash.reading.doubts import Answer, Doubt, with_role
from reliadash.reading.recipe.rules import BLANK, Rule
from reliadash.reading.suggest.evidence.equipment import could_name_equipment
from reliadash.reading.suggest.profiles import ColumnProfile, profile_of, profiles
from reliadash.reading.suggest.review.period import check_period
from reliadash.reading.suggest.survey import Survey

_MANY_MERGED, _MANY_OVERLAP, _MANY_NUMBERED = 0.3, 0.15, 0.1
_ABSURD_UNAVAILABILITY = 0.35
_SLIGHT_COST = 0.005  # of the total, which three figures hardly show
_BURST_HOURS = 0.25  # one stop trips several alarms within minutes
_FEWEST_ROWS = 20  # to judge a pattern by
_SAMPLE_ROWS = 50_000
_FEWEST_TWIN_TICKETS = 8
_SEVERAL_UNITS = " If an asset has several units, give their number."


def check_log(columns: Columns, log: Log) -> None:
    is_failure = is_repair(log.tickets)
    _doubt_negative_costs(columns, log)
    if not is_failure.any():
        _doubt_no_failures(columns)
        return
    start, end = (as_numbers(log.tickets[name])[is_failure] for name in ("start", "end"))
    earlier = len(columns.doubts)  # these three are often one fault, so the first that finds it is enough
    _doubt_availability(columns, log)
    if len(columns.doubts) == earlier:
        _doubt_merging(columns, log, is_failure)
    if len(columns.doubts) == earlier and log.is_dated and (start[:_SAMPLE_ROWS] % 24).any():
        _doubt_repeats(columns, log)
    _doubt_ends(columns, end)
    if log.is_dated:
        minutes = np.floor(start * 60 + 1e-4).astype(np.int64)
        _doubt_placeholder_hour(columns, log, minutes)
        _doubt_twins(columns, log, minutes, is_failure)
        check_period(columns, log, is_failure, minutes)


def _start_name(columns: Columns) -> str:
    return columns.name("start" if columns.has("start") else "age")


def _length_name(columns: Columns) -> str | None:
    return next((columns.name(role) for role in ("end", "end_time", "duration") if columns.has(role)), None)


def _doubt_no_failures(columns: Columns) -> None:
    if name := columns.recipe.heading("work_type", "state"):
        other = with_role("No, do not use that column", name, "unused")
        finding = f"Going by {quoted(name)}, no row is a failure."
        columns.doubts.append(Doubt("no failures", name, finding, "Is that right?", "Yes", (other,)))


def _doubt_availability(columns: Columns, log: Log) -> None:
    name = _length_name(columns) or columns.recipe.heading("state")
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
    if columns.has("duration") and not columns.has("end") and columns.recipe.column(name).unit != "minutes":
        answers.append(Answer("No, those are minutes", {"duration_unit": "minutes"}))
    answers += _finer_places(columns, [column.name for column in _spare_names(columns)][:1])
    columns.doubts.append(Doubt("availability", name, finding, "Is that believable?", "Yes", tuple(answers)))


def _spare_names(columns: Columns) -> list[ColumnProfile]:
    """The columns with no part in a ticket's place that could name equipment, the likeliest first."""
    survey, unit = Survey(profiles(columns.table), columns.recipe.shape), columns.recipe.heading("unit")
    spare = [each for each in survey.columns if columns.roles.get(each.name, "detail") in ("detail", "attribute")]
    spare = [
        each for each in spare if could_name_equipment(each, survey) or (each.repeats and each.devices and not unit)
    ]
    spare = [
        each for each in spare if not (unit and profile_of(columns.table, unit).follows_from(each))
    ]  # its serial number
    return sorted(
        spare, key=lambda each: (not each.hints("equipment", "site"), each.is_number, -min(each.distinct, 20))
    )


def _finer_places(columns: Columns, names: list[str]) -> list[Answer]:
    assets = tuple((name, "asset") for name in columns.recipe.headings("asset"))
    label = "No, {} tells the equipment apart"
    role = "unit" if columns.has("component") and assets else "asset"
    return [Answer(label.format(quoted(name)), {"roles": (*assets, (name, role))}) for name in names]


def _doubt_merging(columns: Columns, log: Log, is_failure: np.ndarray) -> None:
    """Alarms of one stop rightly merge. Many tickets do so wrongly if a length is too long or a place too coarse."""
    outages, length, failures = log.outages, _length_name(columns), int(is_failure.sum())
    merged = int((outages.failure_tickets[outages.failed] - 1).sum())
    is_numbered = (
        columns.has("key") and not length
    )  # orders with their own numbers and no ends merge on the start alone
    many = (_MANY_NUMBERED if is_numbered else _MANY_OVERLAP if length else _MANY_MERGED) * failures
    if merged < max(many, 4) or columns.recipe.shape == "states" or log.merge_gap:
        return
    frame = log.tickets[is_failure][:_SAMPLE_ROWS]
    place = frame.groupby(["asset", "component", "unit"], dropna=False, observed=True).ngroup().to_numpy()
    order = np.lexsort((as_numbers(frame["start"]), place))
    starts = as_numbers(frame["start"])[order]
    reach = pd.Series(np.fmax(starts, as_numbers(frame["end"])[order])).groupby(place[order]).cummax().to_numpy()
    if not (joins := (np.diff(place[order]) == 0) & (starts[1:] <= reach[:-1])).any():
        return
    rows = pd.Index(columns.table.lines).get_indexer_for(frame["line"].to_numpy()[order])[: len(order)]

    def parted(name: str) -> float:
        return float((np.diff(codes_in(columns.table, name)[rows]) != 0)[joins].mean())

    if columns.has("key") and merged * parted(columns.name("key")) < many:  # an order may have a row for each part
        return
    likely = [column.name for column in _spare_names(columns)[:6] if parted(column.name) > 0.5][:1]
    has_times = not log.is_dated or bool((starts % 24).any())
    is_continued = (starts[1:] == reach[:-1]) & (starts[1:] > starts[:-1])  # as at a change of shift
    in_bursts = ((np.diff(starts) <= _BURST_HOURS) | is_continued)[joins].mean() * (has_times and not is_numbered)
    in_bursts *= columns.has("asset") or merged < 0.8 * failures  # a whole network's faults all overlap
    name = likely[0] if likely else length or _start_name(columns)
    if (not likely and merged * (1 - in_bursts) < many) or any(
        each.topic == "offer asset" and each.column == name for each in columns.doubts
    ):
        return
    cause = (
        f"overlap another of the same equipment, going by {quoted(length)}"
        if length
        else f"have the same {quoted(_start_name(columns))} as another of the same equipment"
    )
    finding = f"{merged:,} of {counted(failures, 'failure ticket')} {cause}, and were merged into it."
    finding += (
        f" They differ in {name_words(differing)}."
        if (differing := likely + columns.recipe.headings("key") * is_numbered)
        else ""
    )
    finding += _SEVERAL_UNITS if length and not likely and not log.units_per_asset else ""
    # This says more than a doubt about the asset that offers the same column.
    columns.doubts[:] = [each for each in columns.doubts if each.topic != "role asset" or _offered(each) != {name}]
    answers = _finer_places(columns, likely)
    if length and not columns.has("state"):
        answers.append(with_role(f"No, {quoted(length)} is not downtime", length, "unused"))
    answers.append(Answer("No, each row is a failure", {"separate_tickets": True}))
    columns.doubts.append(Doubt("merged", name, finding, "Are they the same outages?", "Yes", tuple(answers)))


def _offered(doubt: Doubt) -> set[str]:
    return {name for answer in doubt.others for name, role in answer.changes["roles"] if role != "unused"}


def _doubt_ends(columns: Columns, end: np.ndarray) -> None:
    name, lacking = _length_name(columns) or columns.recipe.heading("state"), int(np.isnan(end).sum())
    if name is None or lacking <= max(len(end) / 2, 3):
        return
    finding = f"{quoted(name)} gives no usable end for {lacking:,} of {counted(len(end), 'failure')}"
    finding += ", so repair times and downtime rest on the others." if lacking < len(end) else "."
    answers = () if columns.has("state") else (with_role("No, leave it out", name, "unused"),)
    columns.doubts.append(Doubt("ends", name, finding, "Go on with it?", "Yes", answers, "repairs"))


def _doubt_placeholder_hour(columns: Columns, log: Log, minutes: np.ndarray) -> None:
    counts = np.bincount(minutes % 1440)
    usual = int(counts.argmax())
    if len(minutes) < _FEWEST_ROWS or counts[usual] <= len(minutes) / 2 or counts[0] >= 0.9 * len(minutes):
        return
    if log.merge_gap >= 24:  # the answer to the first question below
        return
    name = columns.recipe.heading("start_time") or columns.name("start")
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
    name = columns.recipe.headings("asset")[-1]
    finding = f"In {quoted(name)}, {' and '.join(map(quoted, twins[0][:2]))} have the same {sets[0][0][0]:,} tickets."
    if others := [*twins[0][2:], *(asset for names in twins[1:] for asset in names)]:
        finding += f" There are twins among {name_words(others)} too."
    copies = tuple(asset for names in twins for asset in names[1:])
    other = Answer("No, count each set once", {"left_out_assets": copies})
    topic = f"twins {' '.join(copies[:20])}"
    columns.doubts.append(Doubt(topic, name, finding, "Are they separate assets?", "Yes", (other,)))


def _doubt_negative_costs(columns: Columns, log: Log) -> None:
    if columns.has("cost") and (is_negative := (costs := log.tickets["cost"].to_numpy()) < 0).any():
        name = columns.name("cost")
        finding = (
            f"{quoted(name)} is negative on {name_lines(log.tickets['line'].to_numpy()[is_negative])}, which takes "
            f"{-costs[is_negative].sum():,.0f} off the total."
        )
        rules = tuple(
            Rule(column=each, test="<", value="0", set="cost", to=BLANK, reason="A negative cost")
            for each in columns.recipe.headings("cost")
        )
        other = Answer("No, take those costs as unknown", {"rules": rules})
        is_much = bool(-costs[is_negative].sum() > _SLIGHT_COST * costs[costs > 0].sum())
        doubt = Doubt("negative", name, finding, "Are they credits?", "Yes", (other,), "costs", could_overturn=is_much)
        columns.doubts.append(doubt)
