"""Life tables that count units instead of listing them: inspection counts and warranty triangles."""

import numpy as np

from reliadash.errors import InputError
from reliadash.names import name_words, quoted
from reliadash.reading.columns import Columns
from reliadash.reading.doubts import Answer, Doubt
from reliadash.reading.lives.table import LifeTable, counted_table, read_counts, read_times
from reliadash.reading.parse.periods import period_in
from reliadash.reading.vocabulary import strength


def _require_roles(columns: Columns) -> None:
    schema = columns.layout.schema
    if missing := schema.missing(columns.layout.roles.values()):
        raise InputError(f"To read the file as “{schema.name}”, choose a column for {name_words(missing)}.")


def read_inspections(columns: Columns) -> LifeTable:
    """Units inspected once each failed before their age or not at all. Units read again and again failed between."""
    _require_roles(columns)
    unit = columns.choices.unit or columns.written_unit("time") or ""
    ages, failed = read_times(columns, "time", unit), read_counts(columns, "failures")
    inspected = (
        read_counts(columns, "inspected") if columns.has("inspected") else failed + read_counts(columns, "suspensions")
    )
    columns.exclude_faulty(columns.name("failures"), failed > inspected, "More units failed than were inspected.")
    groups = columns.labels("group").codes if columns.has("group") else np.zeros(len(ages), int)
    order = np.lexsort((ages, groups))
    order = order[columns.kept()[order]]
    is_next = groups[order[1:]] == groups[order[:-1]]
    earlier, later = order[:-1][is_next], order[1:][is_next]
    counting = columns.choices.failure_counts or _how_counted(columns, ages, inspected, failed, earlier, later)
    since, new, working = np.zeros(len(ages)), failed.copy(), inspected - failed
    if counting != "separate":
        since[later] = ages[earlier]
        if counting == "cumulative":
            new[later] -= failed[earlier]
            working[earlier] = inspected[earlier] - inspected[later]
        else:
            working[earlier] -= inspected[later]
        if (new < 0).any() or (working[order] < 0).any():
            raise InputError(f"The counts in {quoted(columns.name('failures'))} cannot be of one set of units.")
    columns.notes.append(
        "Each row’s units were inspected once: those that had failed did so before that age, and the rest outlived it."
        if counting == "separate"
        else "The rows follow one set of units, so each failure was placed between two inspections."
    )
    return counted_table(
        columns,
        unit,
        lower=np.array([since, ages]),
        upper=np.array([ages, ages + np.inf]),
        counts=np.array([new, working]),
    )


def _how_counted(
    columns: Columns,
    ages: np.ndarray,
    inspected: np.ndarray,
    failed: np.ndarray,
    earlier: np.ndarray,
    later: np.ndarray,
) -> str:
    """One set of units shows in the counts: each inspection finds the survivors of the last, or the same number."""
    if len(earlier) < 2 or (ages[earlier] == ages[later]).any():
        return "separate"
    name = columns.name("failures")
    withdrawn = (inspected - failed)[earlier] - inspected[later]
    is_at_risk = columns.has("inspected") and strength(columns.name("inspected"), "at_risk")
    if (withdrawn >= 0).all() and (is_at_risk or ((withdrawn == 0) & (failed[earlier] > 0)).mean() >= 0.5):
        return "new"
    can_be_cumulative = (inspected[earlier] == inspected[later]).all() and (failed[earlier] <= failed[later]).all()
    if can_be_cumulative and "cum" in name.lower():
        return "cumulative"
    if can_be_cumulative or (withdrawn >= 0).all():
        finding = f"Each row of {quoted(name)} was read as counting its own units, each inspected once."
        other = Answer("The same units", {"failure_counts": "cumulative" if can_be_cumulative else "new"})
        question = "Were they other units each time, or the same?"
        columns.doubts.append(Doubt("inspections", name, finding, question, "Other units", (other,)))
    return "separate"


def read_triangle(columns: Columns) -> LifeTable:
    """A return in the k-th period of service failed between the ages k - 1 and k. The rest are still in service."""
    _require_roles(columns)
    names, shipped = columns.layout.columns("returns"), read_counts(columns, "shipped")
    returns = np.array([columns.numbers_in(name) for name in names])
    for name, counts in zip(names, returns, strict=True):
        is_text = np.isnan(counts) & (columns.labels_in(name).codes >= 0)
        reason = f"{quoted(name)} is not a whole number of returns."
        columns.exclude_faulty(name, is_text | (counts < 0) | (counts % 1 > 0), reason)
    ages, step = _ages_in_months(columns, names, ~np.isnan(returns))
    returns = np.nan_to_num(returns)
    is_early = (returns > 0) & ~(ages > 0)
    columns.exclude_faulty(columns.name("shipped"), is_early.any(axis=0), "Some returns precede the shipment.")
    if _are_cumulative(columns, returns, ages > 0):
        returns = np.diff(np.maximum.accumulate(returns), axis=0, prepend=0)
    survivors = shipped - returns.sum(axis=0)
    columns.exclude_faulty(columns.name("shipped"), survivors < 0, "More units were returned than were shipped.")
    present = np.fmax.reduce(ages, axis=0, initial=0)
    columns.exclusions.exclude(present <= 0, "The units were shipped too late to have been in service yet.")
    columns.notes.append(
        "Each return failed within its period of service, and the units not returned are suspensions at their "
        "present ages."
    )
    return counted_table(
        columns,
        "months",
        lower=np.vstack([np.maximum(ages - step, 0), present]),
        upper=np.vstack([ages, present + np.inf]),
        counts=np.vstack([returns, survivors]),
    )


def _ages_in_months(columns: Columns, names: list[str], is_filled: np.ndarray) -> tuple[np.ndarray, float]:
    """The age of each row's units at the end of each column's period, and the length of a period."""
    periods = [period for name in names if (period := period_in(name))]
    if len(periods) < len(names) or len(names) < 2:
        raise InputError("The columns of returns must be two or more, each named for its month or for an age.")
    months = np.array([period.months for period in periods], float)
    if periods[0].is_calendar and months.max() < 12:  # months with no year
        months += 12 * np.cumsum(np.append(0, np.diff(months) < 0))
    step = float(np.median(np.diff(months)))
    if step <= 0:
        raise InputError("The columns of returns must be in order of time.")
    step = round(step) if step > 0.9 else 7 / (365.25 / 12) if abs(step - 0.23) < 0.03 else step
    shipment = _months_shipped(columns)
    if not periods[0].is_calendar:
        ages = np.tile(months + step * (months[0] == 0), (is_filled.shape[1], 1)).T
        is_reached = np.logical_or.accumulate(is_filled[::-1])[::-1]
        if shipment is not None and np.isfinite(shipment).any():
            # A blank may be a period with no returns, and a nought one that has not come yet.
            newest = np.nanmax(shipment)
            reached = np.where(is_reached, ages, 0).max(axis=0) + shipment
            ended = np.nanmin(reached) if is_filled.all() else np.nanmax(reached)
            is_reached = ages <= (newest + step if is_filled.all() else ended) - shipment + step / 2
        return np.where(is_reached, ages, np.nan), step
    if shipment is None or (np.nanmax(shipment) < 12) or months.max() < 1000:
        shipment = np.where(is_filled.any(axis=0), months[is_filled.argmax(axis=0)] - step, np.nan)
    ages = ((months[:, None] - shipment) / step).round() * step
    has_returns = np.array([np.nan_to_num(columns.numbers_in(name)) > 0 for name in names])
    starts_at_once = (has_returns & (ages == 0)).any()  # the period of shipment is then the first of service
    return ages + step * starts_at_once, step


def _months_shipped(columns: Columns) -> np.ndarray | None:
    if not columns.has("installed"):
        return None
    words = columns.labels("installed")
    periods = (period_in(word, True) for word in words.names)
    months = np.array([*(period.months if period else np.nan for period in periods), np.nan])[words.codes]
    columns.exclude_unreadable("installed", np.isnan(months), "a month")
    columns.kept()
    return months


def _are_cumulative(columns: Columns, returns: np.ndarray, is_in_service: np.ndarray) -> bool:
    if columns.choices.failure_counts:
        return columns.choices.failure_counts == "cumulative"
    steps = np.diff(returns, axis=0)[is_in_service[1:] & is_in_service[:-1]]
    if (steps < 0).any() or (steps > 0).sum() < 8:
        return False
    name = columns.layout.columns("returns")[-1]
    finding = (
        f"The returns never fall from one period to the next, up to {quoted(name)}, and were read as running totals."
    )
    other = Answer("No, each period’s own", {"failure_counts": "new"})
    columns.doubts.append(Doubt("running totals", "returns", finding, "Are they running totals?", "Yes", (other,)))
    return True
