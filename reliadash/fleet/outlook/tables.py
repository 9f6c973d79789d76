"""A forecast by name, with its repair budget, and the record of the same method on a log's earlier years."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from reliadash.cache import remembered
from reliadash.errors import InputError, MissingInput
from reliadash.fleet.activity import timeline, year_of
from reliadash.fleet.log import Log
from reliadash.fleet.outlook.forecast import MOST_MONTHS, forecast_failures, repair_costs
from reliadash.fleet.selection import narrowed
from reliadash.fleet.times import as_times
from reliadash.progress import Progress
from reliadash.units import HOURS_PER_YEAR

_RECORD_YEARS = 6


@dataclass(frozen=True, eq=False)
class Forecast:
    """Failures over the `months` after a log's end, on the assets known by then, with 95 % prediction intervals.

    `components` and `assets` have name, expected, lower and upper, and then budget, budget_lower and budget_upper,
    which are NaN where the log has no costs. `total` has the same for the whole fleet.
    """

    months: float
    total: pd.Series
    components: pd.DataFrame
    assets: pd.DataFrame


@remembered
def forecast_of(log: Log, months: float = 12, confidence: float = 0.95) -> Forecast:
    failures = forecast_failures(log, months / 12, confidence)
    names = [log.components[index] for index in failures.components]
    components = pd.DataFrame(failures.components.values(), index=pd.Index(names, name="name"))
    cost, cost_variance, costed = np.array([repair_costs(log, index) for index in failures.components]).T
    expected = components["expected"].to_numpy()
    # What the repairs cost varies from one to the next, and their mean is known from a limited number.
    cost_spread = expected * cost_variance * (1 + expected / np.maximum(costed, 1))
    budgets = expected * cost
    components = components.assign(**_budget(budgets, cost_spread + components.pop("variance") * cost**2, confidence))

    total = failures.total
    drift = max(total.variance - total.expected, 0) / max(total.expected, 1e-9) ** 2
    total_variance = cost_spread.sum() + expected @ cost**2 + drift * budgets.sum() ** 2
    lower, upper = failures.asset_bounds(confidence)
    assets = pd.DataFrame(
        {"name": log.assets.index, "expected": failures.by_asset[:, 0], "lower": lower, "upper": upper}
        | _budget(failures.cost_by_asset[:, 0], failures.cost_by_asset[:, 1], confidence)
    )
    counts = dict.fromkeys(("lower", "upper"), int)
    return Forecast(
        months=months,
        total=pd.Series(total._asdict() | _budget(budgets.sum(), total_variance, confidence), dtype=float).drop(
            "variance"
        ),
        components=components.reset_index().astype(counts).sort_values("expected", ascending=False, ignore_index=True),
        assets=assets[failures.is_known].astype(counts).sort_values("expected", ascending=False, kind="stable"),
    )


def _budget(mean: ArrayLike, variance: ArrayLike, confidence: float) -> dict[str, Any]:
    """The bounds of a gamma distribution with this mean and variance."""
    mean = np.asarray(mean, float)
    shape = np.clip(mean**2 / np.maximum(np.asarray(variance, float), 1e-300), 0.01, 1e9)
    lower, upper = (special.gammaincinv(shape, (1 + way * confidence) / 2) * mean / shape for way in (-1, 1))
    lower = np.where(lower < mean / 1000, 0.0, lower)  # there may be no failure at all
    return {"budget": mean, "budget_lower": lower, "budget_upper": np.maximum(upper, mean)}


@remembered
def track_record(log: Log, confidence: float = 0.95, *, progress: Progress | None = None) -> pd.DataFrame:
    """For each earlier year that has a year before it: made, expected, lower, upper and happened.

    Each forecast is made from only the tickets before its date, and is judged on the assets known by then.
    """
    line, rows = timeline(log), []
    years = range(min(int(-line.opens.min() + 0.1) - 1, _RECORD_YEARS), 0, -1) if log.is_dated else range(0)
    for done, years_ago in enumerate(years):
        made = pd.Timestamp(as_times(log.window.closes.max(keepdims=True) - years_ago * line.year, is_dated=True)[0])
        with suppress(MissingInput):
            # A second earlier, since a date with no time of day would count whole.
            forecast = forecast_failures(narrowed(log, {}, end=made - pd.Timedelta(seconds=1)), 1.0, confidence)
            within = (line.times >= -years_ago) & ((line.times < 1 - years_ago) | (years_ago == 1))
            happened = (within & log.outages.failed & forecast.is_known[log.outages.asset]).sum()
            rows.append((made, *forecast.total[:3], int(happened)))
        if progress:
            progress((done + 1) / len(years))
    return pd.DataFrame(rows, columns=["made", "expected", "lower", "upper", "happened"])


def forecast_by_months(log: Log, months: float) -> Forecast:
    """In months of the clock, also for a log by age whose own step is not a year."""
    if log.hours_per_unit is None:
        raise InputError(f"This log is kept in {log.time_unit}, so it cannot be forecast by the month.")
    if not 0 < months <= MOST_MONTHS:
        raise InputError(f"A forecast looks more than 0 and at most {MOST_MONTHS} months ahead, not {months:g}.")
    return replace(forecast_of(log, months * HOURS_PER_YEAR / log.hours_per_unit / year_of(log)), months=months)
