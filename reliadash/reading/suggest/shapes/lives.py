"""The structure of tables of lives: warranty triangles, inspection counts, registers of fittings, repairs by age."""

import numpy as np

from reliadash.reading.parse.cells import joint_codes
from reliadash.reading.parse.dates import DAY
from reliadash.reading.parse.periods import period_in
from reliadash.reading.suggest.derived import METER_LIFE
from reliadash.reading.suggest.evidence.life_columns import falls_from_one, names_a_life, row_statuses, status_score
from reliadash.reading.suggest.evidence.lives import time_score
from reliadash.reading.suggest.profiles import ColumnProfile
from reliadash.reading.suggest.survey import Survey
from reliadash.reading.suggest.verdicts import verdict_of
from reliadash.reading.suggest.words import has_left_service, sense_of, status_word, statuses

_EARLY_ENDS = 0.25  # a few may be slips
_LONG_DAYS = 60  # a unit stays fitted for longer, and a ticket is not open for so long


def find_triangle(columns: list[ColumnProfile], headers: list[str], is_stated: bool) -> dict[str, str] | None:
    """Columns of small counts named for periods, which empty step by step, after a column of far greater counts."""
    counts = {column.name: column for column in columns if column.is_whole and (column.values >= 0).all()}
    filled = {column.name for column in columns}
    periods = [name for name in headers if period_in(name) is not None and (name in counts or name not in filled)]
    others = [column for name, column in counts.items() if name not in periods and not _holds_periods(column)]
    if len(periods) < 3 or not others or not (profiled := [counts[name] for name in periods if name in counts]):
        return None
    returns = np.column_stack([column.as_counts for column in profiled])
    shipped = max(others, key=lambda column: (column.hint("shipped"), np.nansum(column.as_counts)))
    is_staggered = len(np.unique(np.isnan(returns).sum(axis=1))) >= 3
    are_fewer = (np.nanmax(np.nan_to_num(returns), axis=1) <= shipped.as_counts).mean() > 0.8
    if not is_stated and not (are_fewer and (is_staggered or shipped.hint("shipped"))):
        return None
    seeds = {shipped.name: "shipped", **dict.fromkeys(periods, "returns")}
    dated = [
        each for each in columns if each.name not in seeds and each.share(lambda word: period_in(word, True)) > 0.8
    ]
    return seeds | {column.name: "installed" for column in dated[:1]}


def _holds_periods(column: ColumnProfile) -> bool:
    """Such as 2021 or 202403. Shipments of about 2,000 units look like years, but do not count up one by one."""
    steps = np.diff(np.unique(column.values))
    is_a_run = len(steps) > 0 and (steps == 1).mean() >= 0.5
    return bool(is_a_run and column.share(lambda word: period_in(word, True) is not None) > 0.8)


def find_inspections(columns: list[ColumnProfile], is_stated: bool) -> dict[str, str] | None:
    """An age, and two counts of which one never exceeds the other; one of the two must be named for what it is."""
    counts = [column for column in columns if column.is_whole and not column.is_row_number and not names_a_life(column)]
    counts = [column for column in counts if not column.hints("year", "entry", "lower", "upper", "group")]
    best, best_merit = None, -1.0 if is_stated else 0.0
    for failed, whole in ((one, other) for one in counts for other in counts if one is not other):
        ages = [column for column in columns if column not in (failed, whole) and time_score(column) > 0]
        if not ages or failed.hints("suspensions", "inspected", "at_risk"):
            continue
        age, role = max(ages, key=time_score), "inspected"
        is_failed = failed.hint("failures") or (failed.hint("one_is_failed") and not failed.is_flag)
        if whole.hint("suspensions"):
            role, merit = "suspensions", float(bool(is_failed and (age.hint("inspection") or is_stated)))
        elif (failed.numbers.values > whole.numbers.values).any() or whole.values.max() < 2:
            continue
        elif whole.hints("inspected", "at_risk"):
            merit = 2 + bool(is_failed) - 2 * (failed.is_flag and not is_failed)
        else:  # beside a status of 0 and 1, a count is of the row's units, all alike
            is_total = (
                whole.hint("count")
                or "total" in whole.name.lower()
                or (len(columns) == 3 and not whole.hint("measurement"))
            )
            has_survivors = any(column.hint("suspensions") for column in columns)
            merit = float(bool(is_failed and not failed.is_flag and is_total and not has_survivors))
        if merit > best_merit:
            best, best_merit = {age.name: "time", failed.name: "failures", whole.name: role}, merit
    return best


def is_reliability_table(guess: Survey) -> bool:
    column = guess.holder("reliability")
    if column is None or guess.holder("time") is None or column.is_flag:
        return False
    if column.hint("reliability") and not column.hint("time"):
        has_status = any(status_score(other) >= 2 for other in guess.free())
        return bool(np.median(column.values) <= 100) and not has_status
    return len(guess.columns) == 2 and falls_from_one(column) and not column.hints("time", "measurement")


def _has_survivors(life: Survey) -> bool:
    status = life.holder("status")
    if status is None:
        return False
    meanings = statuses(status.labels.names, status.name)
    return "suspended" in meanings and ("failed" in meanings or any(map(has_left_service, status.labels.names)))


def gives_lives(life: Survey, log: Survey) -> bool:
    """Whether a table with dates states each unit's life outright, so that the dates are beside the point."""
    time, asset = life.holder("time"), log.holder("asset")
    if time is None or time.hint("duration") > 1:
        return False
    if all(column.hint("commissioned") for column in life.columns if column.is_date):
        return True
    is_ticketed = log.holder("end") or log.holder("duration")
    if time.hint("life"):  # a log may carry the time between failures as well as its dates
        is_rated = time.distinct < time.filled / 20  # a part's design life, beside each of its failures
        return _has_survivors(life) or not ((is_ticketed or is_rated) and asset and asset.repeats)
    is_log = asset is not None and asset.filled > 2 * asset.distinct and time.hint("time") != 2
    return _has_survivors(life) and not is_log and not time.hints("duration", "effort")


def is_register_of_fittings(life: Survey, log: Survey) -> bool:
    """One row for each unit, whose two dates are a service life apart and not a repair."""
    installed, removed = life.holder("installed"), life.holder("removed") or life.holder("last_seen")
    if installed is None:
        return False
    days = (removed.moments - installed.moments) / DAY if removed else np.zeros(0)
    days = days[np.isfinite(days)]
    if len(days) and np.median(days) < 0:  # "Back in service" is no date of fitting
        return False
    asset = log.holder("asset")
    has_one_row_each = asset is None or not asset.repeats
    if _has_survivors(life):
        return bool(has_one_row_each or installed.hint("commissioned") or not len(days) or np.median(days) > 7)
    if (log.holder("end") and log.holder("commissioned")) or _has_work_types(log):
        return False
    if named := installed.hint("commissioned"):
        has_open_lives = removed is None or removed.filled < 0.9 * installed.filled
        if has_open_lives or (has_one_row_each and (named == 1 or not log.holder("component"))):
            return True
    if removed is None or installed.filled < 8 or len(days) < 3 or np.median(days) < _LONG_DAYS:
        return False
    is_closed = not named and any(each.is_date and each.hint("paperwork") and each.hint("end") for each in life.columns)
    if is_closed or removed.hint("paperwork"):
        return False
    is_cut_off = (removed.moments == np.nanmax(removed.moments)).sum() > max(0.15 * len(days), 2)
    if asset and not has_one_row_each and installed.follows_from(asset):  # an asset's date, on each of its tickets
        return False
    is_cut_off |= removed.filled < 0.9 * installed.filled
    return bool(has_one_row_each or is_cut_off or named == 1)


def _has_work_types(log: Survey) -> bool:
    return any(column.hint("work_type") == 2 and not column.is_number for column in log.candidates("work_type"))


def has_repairs_by_age(log: Survey, life: Survey) -> bool:
    """Whether units recur with rising ages, each closed by one row that ends its observation."""
    age, asset, event, count = (log.holder(role) for role in ("age", "asset", "work_type", "count"))
    if age is None or age.name.startswith(METER_LIFE) or (age.hint("tally") and not names_a_life(age)):
        return False
    if event and "start" in verdict_of(event.name, event.labels, is_dated=False).senses:
        return True
    if (event and _has_many_ends(log, age, event)) or _has_groups_of_units(life, asset):
        return False
    if event and "end" in verdict_of(event.name, event.labels).senses and event.distinct > 1:
        return event.share(status_word) < 0.9 or bool(asset and asset.repeats and _closes_each_unit(age, asset, event))
    if asset is None or not asset.repeats:
        return False
    length = log.holder("duration")
    if length and length.hint("duration") > 1 and not event:  # only what is repaired has a time down
        return True
    if age.hint("meter") or (event and event.share(sense_of) > 0.8 and event.share(status_word) < 0.2):
        return True
    return any(column and _closes_each_unit(age, asset, column) for column in (event, count, log.holder("cost")))


def _has_groups_of_units(life: Survey, asset: ColumnProfile | None) -> bool:
    """One system is not retired twice, so where a suspension counts several units, a recurring name is a group's."""
    status, count = life.holder("status"), life.holder("count")
    if not status:
        return False
    is_suspended = row_statuses(status) == "suspended"
    is_group = asset and asset.hint("group") == 2 and not asset.hint("maker")
    return bool(is_suspended.any() and (is_group or (count and (count.numbers.values[is_suspended] > 1).any())))


def _has_many_ends(log: Survey, age: ColumnProfile, event: ColumnProfile) -> bool:
    """Whether the rows that end a watch are each a unit's own. In a log, such a row comes once, after the repairs."""
    verdict = verdict_of(event.name, event.labels, is_dated=False)
    is_end = np.array([work == "end" for work in verdict.known])[verdict.words.codes]
    if not is_end.any():
        return False
    named = [column.labels.codes for role in ("asset", "component", "unit") for column in log.holders(role)]
    places, ages = joint_codes([np.zeros(len(is_end), int), *named]), age.numbers.values
    if np.bincount(places).max() == 1 and not age.is_sampled:
        return True
    oldest = np.full(places.max() + 1, -np.inf)
    np.fmax.at(oldest, places, ages)
    return bool((ages < oldest[places])[is_end].mean() > _EARLY_ENDS)


def _closes_each_unit(age: ColumnProfile, asset: ColumnProfile, column: ColumnProfile) -> bool:
    closer = closing_word(age.numbers.values, asset.labels.with_blank().codes, column.labels.codes, age.is_sampled)
    if closer is None:
        return False
    word = column.labels.names[closer]
    is_amount = column.hints("count", "cost")
    return word == "0" or (not is_amount and statuses(column.labels.names, column.name)[closer] != "failed")


def closing_word(ages: np.ndarray, units: np.ndarray, words: np.ndarray, is_sampled: bool = False) -> int | None:
    """The code of the word that a unit has once, on its oldest row. One whose record ends at a failure has none."""
    units = np.unique(units, return_inverse=True)[1]
    oldest = np.full(units.max() + 1, -np.inf)
    np.fmax.at(oldest, units, ages)
    is_last = (ages == oldest[units]) & (words >= 0)
    if len(oldest) < 2 or not is_last.any():
        return None
    word = int(np.bincount(words[words >= 0], np.where(is_last, 1, -1)[words >= 0]).argmax())
    closed = np.bincount(units, (words == word) & is_last) == 1
    is_once = np.bincount(units, words == word) <= 1
    is_only_last = closed.sum() == (words == word).sum() > 1 and (~is_last).sum() >= len(oldest)
    is_usual = closed.mean() > (0.2 if is_sampled else 0.9) or (is_only_last and closed.mean() >= 0.5)
    return word if is_once.all() and is_usual and (words != word).any() else None
