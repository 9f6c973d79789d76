"""Which of a table's other columns plainly change the life."""

import math
import re

import numpy as np
import pandas as pd
from scipy import special

from reliadash.errors import InputError
from reliadash.life.data import LifeData
from reliadash.life.methods import fit
from reliadash.life.regression.model import regress_families
from reliadash.life.regression.terms import MOST_LEVELS, Kind, Term

FALSE_ALARMS = 0.01  # over all of a file's columns
LEAST_RATIO = 1.2  # between the longest and the shortest life that a column gives
_MOST_COLUMNS, _MOST_ROWS, _MOST_CHOSEN = 25, 20_000, 4
_FAMILIES = ("weibull", "lognormal")
_TEMPERATURE = re.compile(r"temp|celsius|kelvin|fahrenheit|deg(rees)?[ _]?[cf]\b|°")
_STRESS = re.compile(r"volt|\bk?v\b|stress|load|pressure|current|\bamp|torque|strain|force|\b[mg]pa\b|\b[kp]si\b")
_LABEL = re.compile(
    r"batch|\blot\b|group|plant|site|\bline\b|type|model|maker|supplier|vendor|code|class|shift|machine"
)
_IDENTIFIER = re.compile(r"\b(id|no|nr|number|serial|sn|index|row|rank|order|unit|specimen|sample|obs|unnamed)\b|#")


def usual_kind(column: str, series: pd.Series) -> Kind:
    """The kind of term that an engineer would try first, from the column's name and values."""
    if not pd.api.types.is_numeric_dtype(series) or pd.api.types.is_bool_dtype(series):
        return "factor"
    words = _words(column)
    if _TEMPERATURE.search(words) and series.min() > (0 if Term(column, "arrhenius").scale == "K" else -273.15):
        return "arrhenius"
    if _STRESS.search(words):
        return "log" if series.min() > 0 else "linear"
    distinct = series.nunique()
    return "factor" if distinct <= 2 or (_LABEL.search(words) and distinct <= MOST_LEVELS) else "linear"


def usable_columns(data: LifeData) -> dict[str, Kind]:
    """The columns that could be covariates, each with its usual kind."""
    if data.covariates is None or data.covariates.columns.has_duplicates:
        return {}
    usable = {}
    for column, series in data.covariates.items():
        if isinstance(column, str) and not pd.api.types.is_datetime64_any_dtype(series):
            kind, distinct = usual_kind(column, series), series.nunique()
            if distinct > 1 and (kind != "factor" or distinct <= min(MOST_LEVELS, max(data.units / 2, 2))):
                usable[column] = kind
    return usable


def influential_covariates(data: LifeData, given: dict[str, Kind] | None = None) -> dict[str, Kind]:
    """Columns beyond those `given` that change the life, chosen one at a time by a likelihood-ratio test.

    A column that only restates the outcome, such as a row number, a second clock or a cause of failure, is passed over.
    """
    if data.covariates is None:
        return {}
    if data.lower.size > _MOST_ROWS:
        data = _sampled(data)
    chosen = dict(given or {})
    candidates = [item for item in usable_columns(data).items() if item[0] not in chosen][:_MOST_COLUMNS]
    candidates = [(column, kind) for column, kind in candidates if not _restates_outcome(data, column, kind)]
    threshold = FALSE_ALARMS / max(len(candidates), 1)
    while candidates and len(chosen) < len(given or {}) + _MOST_CHOSEN:
        p_values = [_p_value(data, chosen, column, kind) for column, kind in candidates]
        if min(p_values) >= threshold:
            break
        chosen.update([candidates.pop(int(np.argmin(p_values)))])
    return {column: kind for column, kind in chosen.items() if column not in (given or {})}


def _words(column: str) -> str:
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", column).casefold()


def _sampled(data: LifeData) -> LifeData:
    """At most so many rows of failures and of survivors, each standing for those left out of its kind.

    The counts are scaled down to the failures that are kept, so that the test is not too sure.
    """
    chances = [min(_MOST_ROWS / 2 / max(int(rows.sum()), 1), 1.0) for rows in (data.failed, ~data.failed)]
    kept = np.random.default_rng(0).random(data.lower.size) < np.where(data.failed, *chances)
    part = data.subset(kept)
    counts = part.counts * np.where(part.failed, 1.0, chances[0] / chances[1])
    return LifeData(part.lower, part.upper, counts, part.entry, covariates=part.covariates)


def _restates_outcome(data: LifeData, column: str, kind: Kind) -> bool:
    assert data.covariates is not None
    series = data.covariates[column].reset_index(drop=True)
    if not data.failed.all():
        of_failed, of_survivors = series[data.failed], series[~data.failed]
        if min(of_failed.notna().mean(), of_survivors.notna().mean()) < 0.5:
            return True
        if kind == "factor" and not of_survivors.isin(of_failed.unique()).any():
            return True
    if kind == "factor" or (distinct := series.nunique()) < max(0.5 * len(series), 8):
        return False
    is_serial = distinct == len(series) and series.max() - series.min() == distinct - 1
    if kind == "linear" and (is_serial or _IDENTIFIER.search(_words(column))):
        return True
    return kind == "linear" and series.rank().corr(pd.Series(data.lower).rank()) > 0.9


def _p_value(data: LifeData, chosen: dict[str, Kind], column: str, kind: Kind) -> float:
    """Of adding a column, each model with the better of its families; 1 where its effect is slight or unknown."""
    assert data.covariates is not None
    whole = data.covariates[column]
    if not (filled := whole.notna().to_numpy()).all():
        data = data.subset(filled)
    series = whole[filled]
    # A level with no failures adds nothing to the likelihood at its best, where its lives are infinite.
    failing = series.isin(series[data.failed].unique()).to_numpy() if kind == "factor" else np.ones(len(series), bool)
    added = series.nunique() - 1 if kind == "factor" else 1
    spare = data.failures - added - len(chosen) - 1
    if spare < 1 or added < 1:
        return 1.0
    try:
        terms = chosen | {column: kind} if series[failing].nunique() > 1 else chosen
        height, swing = _best_fit(data if failing.all() else data.subset(failing), terms)
        gain = height - _best_fit(data, chosen)[0]
    except InputError:
        return 1.0
    if not 0 < gain < math.inf or (failing.all() and swing < math.log(LEAST_RATIO)):
        return 1.0
    # As the F test of a normal sample, which allows for few failures.
    return float(special.fdtrc(added, spare, math.expm1(min(2 * gain / data.failures, 600)) * spare / added))


def _best_fit(data: LifeData, terms: dict[str, Kind]) -> tuple[float, float]:
    """The log-likelihood, and how far the last term moves the log of life."""
    if not terms:
        return max(fit(data, family).log_likelihood or -math.inf for family in _FAMILIES), 0.0
    regression = regress_families(data, terms, _FAMILIES)
    added = len(regression.design.terms[-1].names)
    shifts = np.array(list(regression.coefficients.values())[-added:]) @ regression.design.matrix[-added:]
    return regression.log_likelihood, float(np.ptp(shifts))
