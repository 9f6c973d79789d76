"""Failure rates by the levels of a column, as ratios whose bounds allow for the spread between assets."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special

from reliadash.cache import remembered
from reliadash.errors import InputError
from reliadash.fleet.activity import year_of
from reliadash.fleet.log import CAPACITY, KNOWN_FROM, Log
from reliadash.fleet.outages import QUANTITY
from reliadash.fleet.peers.shrinkage import asset_sizes
from reliadash.fleet.rates import asset_totals
from reliadash.fleet.selection import column_named
from reliadash.names import label_key, quoted

MOST_LEVELS = 60
_NUMBERS_AS_LEVELS = 8  # a column with more is cut into thirds
# What is believed before the data, which matters only where size or age goes with the levels: failures grow about in
# proportion to size, and by no more than a few tenths with each year of age.
_SIZE_POWER_SD, _AGE_SLOPE_SD = 0.5, 0.25


@dataclass(frozen=True, eq=False)
class RateComparison:
    """`table` has level, ratio, lower, upper, assets and failures. The first level is the base.

    `level_of` has each asset's row in it, or each failed outage's for a column of tickets; -1 is a blank.
    `p_value` is of there being no difference at all; NaN where each level is a single asset.
    """

    table: pd.DataFrame
    p_value: float
    is_of_assets: bool
    adjusted_for: tuple[str, ...]
    level_of: np.ndarray


def comparable_columns(log: Log) -> list[str]:
    """The columns with from 2 to `MOST_LEVELS` levels, those of the assets first."""
    of_assets = [name for name in log.assets if name not in ("watched_from", "watched_to", "retired", KNOWN_FROM)]
    hidden = (*log.assets.columns, "asset", "start", "end", "work", "cost", "line", QUANTITY)
    failed = log.outages.ticket[log.outages.failed]
    columns = [log.assets[name] for name in of_assets] + [
        log.tickets[name].iloc[failed] for name in log.tickets if name not in hidden
    ]
    # A size, a count or a date explains a difference more often than it is the question.
    columns.sort(
        key=lambda column: (column.name not in of_assets) + 2 * (not pd.api.types.is_string_dtype(column.dtype))
    )
    # Where nearly every ticket has a level of its own, the column is free text.
    most_of_tickets = min(max(len(failed) // 3, 2), MOST_LEVELS)
    return [
        str(column.name)
        for column in columns
        if 2 <= _level_count(column) <= (MOST_LEVELS if column.name in of_assets else most_of_tickets)
    ]


@remembered
def compare_rates(log: Log, name: str, confidence: float = 0.95) -> RateComparison:
    """Compare the failure rates of a column's levels with that of the first.

    Notes
    -----
    For a column of the assets, this is a negative binomial regression of each asset's failures, with its exposure
    as the offset, and its size and age as covariates where they are known. Each ratio's variance is the larger of the
    model's and the jackknife sandwich's (HC3). For a column of tickets, such as a cause, the levels share their
    exposure, and the ratio is that of their counts, with a sandwich variance over the assets.
    """
    column = column_named(log, name)
    if column == "asset":
        raise InputError("Assets are compared one by one in their ranking. Name a column that puts them into groups.")
    is_of_assets = column in log.assets
    if is_of_assets:
        values = log.assets[column].where(log.window.lengths * asset_sizes(log) > 0)
    else:
        values = log.tickets[column].iloc[log.outages.ticket[log.outages.failed]]
    level, names = _levels(values)
    if not 2 <= len(names) <= MOST_LEVELS:
        raise InputError(f"A comparison takes from 2 to {MOST_LEVELS} levels, and {quoted(name)} has {len(names):,}.")
    counts, logs, covariance, freedom, adjusted = (_between_assets if is_of_assets else _between_tickets)(
        log, level, len(names), column
    )
    variances = np.diag(covariance)
    margin = np.append(0, special.stdtrit(freedom, (1 + confidence) / 2) * np.sqrt(variances))
    ratio, lower, upper = (np.exp(np.clip(np.append(0, logs) + way * margin, -700, 700)) for way in (0, -1, 1))
    # A level with no failures was fitted with half of one, which gives its bound but is no estimate.
    is_empty = counts["failures"] == 0
    ratio[1:], lower[1:] = (np.where(is_empty[1:], 0.0, each[1:]) for each in (ratio, lower))
    if is_empty[0]:
        ratio[1:], upper[1:] = np.where(is_empty[1:], np.nan, np.inf), np.inf
    p_value = math.nan
    if np.isfinite(variances).all():
        # Both must agree: the overall test alone is too eager with many small levels.
        wald = special.fdtrc(len(logs), freedom, logs @ np.linalg.solve(covariance, logs) / len(logs))
        p_value = float(max(wald, min(_least_pairwise_p(logs, covariance, freedom), 1.0)))
    table = pd.DataFrame({"level": names, "ratio": ratio, "lower": lower, "upper": upper} | counts)
    return RateComparison(table, p_value, is_of_assets, adjusted, level)


def _least_pairwise_p(logs: np.ndarray, covariance: np.ndarray, freedom: float) -> float:
    logs, covariance = np.append(0, logs), np.pad(covariance, (1, 0))
    first, second = np.triu_indices(len(logs), 1)
    errors = np.sqrt(covariance[first, first] + covariance[second, second] - 2 * covariance[first, second])
    return float(2 * special.stdtr(freedom, -np.max(np.abs(logs[first] - logs[second]) / errors)) * len(first))


def _level_count(column: pd.Series) -> int:
    if pd.api.types.is_numeric_dtype(column):
        return min(column[:5000].nunique(), 3)
    is_varied = column[:2000].nunique() > MOST_LEVELS and not pd.api.types.is_datetime64_dtype(column)
    return MOST_LEVELS + 1 if is_varied else len(_levels(column)[1])


def _levels(values: pd.Series) -> tuple[np.ndarray, list[Any]]:
    """Each value's position among the sorted levels. Dates count by year, and many numbers by thirds."""
    if pd.api.types.is_datetime64_dtype(values):
        values = values.dt.year
    if pd.api.types.is_numeric_dtype(values):
        if values.nunique() <= _NUMBERS_AS_LEVELS:
            level, distinct = pd.factorize(values, sort=True)
            return level, [int(each) if each % 1 == 0 else each for each in distinct]
        third = np.searchsorted(np.nanquantile(values.astype(float), [1 / 3, 2 / 3]), values.astype(float))
        level = pd.factorize(pd.Series(third).where(values.notna().to_numpy()), sort=True)[0]
        ranges = values[level >= 0].groupby(level[level >= 0]).agg(["min", "max"]).to_numpy()
        return level, [f"{low:.6g} to {high:.6g}" for low, high in ranges]
    spelled, spellings = pd.factorize(values)
    by_key = {
        label_key(str(text)): str(text) for text in np.array(spellings)[np.argsort(np.bincount(spelled[spelled >= 0]))]
    }
    names = sorted(by_key.values())
    position = {label_key(name): at for at, name in enumerate(names)}
    return np.array([*(position[label_key(str(text))] for text in spellings), -1])[spelled], names


Estimates = tuple[dict[str, np.ndarray], np.ndarray, np.ndarray, float, tuple[str, ...]]


def _between_tickets(log: Log, level: np.ndarray, levels: int, column: str) -> Estimates:
    cells = (log.outages.asset[log.outages.failed] * levels + level)[level >= 0]
    counts = np.bincount(cells, minlength=len(log.assets) * levels).reshape(-1, levels)
    totals, counts = counts.sum(axis=0), counts[counts.any(axis=1)]
    shares = counts / totals
    influence = (shares[:, 1:] - shares[:, :1]) / np.sqrt(np.maximum(1 - shares.mean(axis=1, keepdims=True), 1e-9))
    poisson = np.diag(1 / totals[1:]) + 1 / totals[0]
    sandwich = influence.T @ influence if len(counts) > 1 else 0 * poisson
    is_poisson = (np.diag(sandwich) <= np.diag(poisson)).all()
    freedom = math.inf if is_poisson else max(len(counts) - 1, 3)
    sizes = {"assets": np.count_nonzero(counts, axis=0), "failures": totals}
    return sizes, np.log(totals[1:] / totals[0]), _wider_of(poisson, sandwich), min(freedom, 1e6), ()


def _between_assets(log: Log, level: np.ndarray, levels: int, column: str) -> Estimates:
    used, sizes = level >= 0, asset_sizes(log)
    level, failures = level[used], asset_totals(log).failures[used].astype(float)
    assets, totals = np.bincount(level, minlength=levels), np.bincount(level, failures, levels)
    failures += ((totals == 0) * 0.5 / assets)[level]
    covariates = {}
    if np.ptp(sizes[used]) > 0:
        covariates["size"] = np.log(sizes[used]), _SIZE_POWER_SD
    ages = ((log.window.opens + log.window.closes) / 2 - log.window.commissioned)[used] / year_of(log)
    if log.is_dated and column != "commissioned" and np.isfinite(ages).mean() >= 0.8 and np.nanstd(ages) > 0:
        covariates["age"] = np.nan_to_num(ages, nan=np.nanmedian(ages)), _AGE_SLOPE_SD
    is_by_size = column == CAPACITY or column in log.units_per_asset.values()
    fitted = {name: each for name, each in covariates.items() if not (name == "size" and is_by_size)}
    design = np.column_stack([np.eye(levels)[level], *(values - values.mean() for values, _ in fitted.values())])
    penalty = np.diag([0.0] * levels + [sd**-2 for _, sd in fitted.values()])
    offset = np.log((log.window.lengths * sizes)[used])
    coefficients, covariance, influence, freedom = _negative_binomial(design, failures, offset, penalty, levels)
    contrasts = np.eye(design.shape[1])[1:levels] - np.eye(design.shape[1])[0]
    influence = influence @ contrasts.T
    model, sandwich = contrasts @ covariance @ contrasts.T, influence.T @ influence
    if np.isfinite(influence).all() and influence.any(axis=0).all():
        # Where a few assets hold most of the variance, it is known only as well as from a few (Satterthwaite).
        freedom = min(freedom, max(float(np.mean(3 * np.diag(sandwich) ** 2 / (influence**4).sum(axis=0))), 2))
    counts = {"assets": assets, "failures": totals.astype(int)}
    return counts, contrasts @ coefficients, _wider_of(model, sandwich), freedom, tuple(covariates)


def _negative_binomial(
    design: np.ndarray, counts: np.ndarray, offset: np.ndarray, penalty: np.ndarray, levels: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """The coefficients, their covariance, each asset's influence on them, and the degrees of freedom.

    The dispersion is that which makes Pearson's statistic equal its degrees of freedom (Breslow, 1984).
    """
    coefficients = np.zeros(design.shape[1])
    coefficients[:levels] = np.log(counts @ design[:, :levels] / (np.exp(offset) @ design[:, :levels]))
    dispersion = 0.0
    for _ in range(100):
        means = np.exp(design @ coefficients + offset)
        weights = means / (1 + dispersion * means)
        inverse = np.linalg.inv(design.T * weights @ design + penalty)
        leverage = np.einsum("ij,ij->i", design @ inverse, design) * weights
        freedom = len(counts) - leverage.sum()
        scores = (counts - means) / (1 + dispersion * means)
        step = inverse @ (design.T @ scores - penalty @ coefficients)
        coefficients += step / max(np.abs(step).max(), 1)
        earlier, dispersion = dispersion, _dispersion(counts, means, freedom)
        if np.abs(step).max() < 1e-8 and math.isclose(earlier, dispersion, rel_tol=1e-6):
            break
    if freedom < 0.5:  # nothing shows how much assets of one level differ
        return coefficients, inverse * np.nan, design * np.nan, 1.0
    influence = design @ inverse * (scores / np.maximum(1 - leverage, 1e-3))[:, None]
    return coefficients, inverse, influence, max(float(freedom), 2.0)


def _dispersion(counts: np.ndarray, means: np.ndarray, freedom: float) -> float:
    def excess(dispersion: float) -> float:
        return float(((counts - means) ** 2 / (means * (1 + dispersion * means))).sum() - freedom)

    if freedom < 0.5 or excess(0) <= 0:
        return 0.0
    return 1e4 if excess(1e4) > 0 else float(optimize.brentq(excess, 0, 1e4))


def _wider_of(model: np.ndarray, sandwich: np.ndarray) -> np.ndarray:
    """The model's covariance, with each variance raised to the sandwich's where that is larger."""
    scale = np.sqrt(np.maximum(np.diag(sandwich) / np.diag(model), 1))
    return model * np.outer(scale, scale)
