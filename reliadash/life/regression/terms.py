"""From columns of covariates to the numbers that a regression takes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, cast, get_args

import numpy as np
import pandas as pd

from reliadash.distributions.logspace import Array
from reliadash.errors import InputError
from reliadash.formatting import counted
from reliadash.life.data import LifeData
from reliadash.names import label_key, name_words, quoted, tidy

Kind = Literal["linear", "log", "arrhenius", "factor"]
KINDS: tuple[Kind, ...] = get_args(Kind)
KELVIN_PER_EV = 11604.518  # the reciprocal of Boltzmann's constant
ABSOLUTE_ZERO_CELSIUS = -273.15
MOST_LEVELS, MOST_COEFFICIENTS = 50, 100
_KELVIN = re.compile(r"kelvin|[\s_(\[°]k[)\]]?$", re.IGNORECASE)
_FAHRENHEIT = re.compile(r"fahrenheit|deg_? ?f\b|[\s_(\[°]f[)\]]?$", re.IGNORECASE)


@dataclass(frozen=True)
class Term:
    """A column's part in ln T. A factor's `levels` are sorted, and the first is its base."""

    column: str
    kind: Kind
    levels: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """Of its coefficients."""
        return tuple(f"{self.column}={level}" for level in self.levels[1:]) if self.levels else (self.column,)

    @property
    def scale(self) -> str:
        """The scale of temperature that the column's name states."""
        if _KELVIN.search(self.column):
            return "K"
        return "°F" if _FAHRENHEIT.search(self.column) else "°C"

    def encode(self, values: Array) -> Array:
        """A row for each coefficient. A factor's values are positions in `levels`."""
        if self.kind == "factor":
            return (values == np.arange(1, len(self.levels))[:, None]).astype(float)
        if self.kind == "arrhenius":
            celsius = {"°C": values, "K": values + ABSOLUTE_ZERO_CELSIUS, "°F": (values - 32) / 1.8}[self.scale]
            if celsius.min() <= ABSOLUTE_ZERO_CELSIUS:
                raise InputError(
                    f"{quoted(self.column)} has a temperature of {values.min():g} {self.scale}, which is not above "
                    "absolute zero. Correct it, or use another kind of term."
                )
            return (KELVIN_PER_EV / (celsius - ABSOLUTE_ZERO_CELSIUS))[None]
        if self.kind == "log":
            if values.min() <= 0:
                raise InputError(
                    f"A power law needs values above 0, and {quoted(self.column)} has {values.min():g}. "
                    "Correct it, or use a linear term."
                )
            return np.log(values)[None]
        return values[None]

    def value_of(self, stated: float | str) -> float:
        """A value as a user states it, in the form that `encode` takes."""
        if self.kind == "factor":
            keys = [label_key(level) for level in self.levels]
            if (key := label_key(level_name(stated))) not in keys:
                raise InputError(f"{quoted(self.column)} has no level {stated}. It has {name_words(self.levels)}.")
            return keys.index(key)
        if not np.isfinite(value := pd.to_numeric(stated, errors="coerce")):
            raise InputError(f"The value of {quoted(self.column)} must be a number, not {quoted(str(stated))}.")
        return float(value)

    def stated(self, value: float) -> float | str:
        """The reverse of `value_of`."""
        return self.levels[int(value)] if self.kind == "factor" else float(value)


@dataclass(frozen=True, eq=False)
class Design:
    """The rows that can be used. `values` has a row for each term, and `matrix` one for each coefficient."""

    data: LifeData
    terms: tuple[Term, ...]
    values: tuple[Array, ...]
    matrix: Array
    notes: tuple[str, ...]  # on the rows that were left out
    dropped_levels: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return ("intercept", *(name for term in self.terms for name in term.names))

    def at(self, condition: Mapping[str, float | str]) -> Array:
        """1 and the covariates, at a value of each column."""
        columns = [term.column for term in self.terms]
        if set(condition) != set(columns):
            raise InputError(f"Give a value for each of {name_words(columns)}, and for no other column.")
        parts = (term.encode(np.array([term.value_of(condition[term.column])]))[:, 0] for term in self.terms)
        return np.concatenate([[1.0], *parts])


def design_of(data: LifeData, kinds: Mapping[str, str]) -> Design:
    """Rows with a blank covariate are left out, and so are the levels of a factor in which nothing failed."""
    if not kinds:
        raise InputError(f"Name at least one covariate, with its kind: {', '.join(KINDS)}.")
    terms, values = map(list, zip(*(_read(data, column, kind) for column, kind in kinds.items()), strict=True))
    kept, notes, dropped = np.ones(data.lower.size, bool), [], []
    for term, column in zip(terms, values, strict=True):
        if (blank := np.isnan(column)).any():
            notes.append(f"{counted(data.counts[blank & kept].sum(), 'unit')} with no {quoted(term.column)} left out.")
            kept &= ~blank
    if not (data.failed & kept).any():
        raise InputError("No unit with a value for every covariate has failed, so nothing can be estimated.")
    for at, term in enumerate(terms):
        if term.kind == "factor":
            codes = np.where(kept, values[at], 0).astype(int)
            failing = np.bincount(codes, data.failed & kept, len(term.levels)) > 0
            for code in np.flatnonzero(~failing & (np.bincount(codes, kept, len(term.levels)) > 0)):
                dropped.append(f"{term.column}={term.levels[code]}")
                notes.append(
                    f"{quoted(term.column)} {quoted(term.levels[code])} has no failures, so its life cannot be "
                    f"estimated, and its {counted(data.counts[kept & (codes == code)].sum(), 'unit')} were left out."
                )
            kept &= failing[codes]
            terms[at] = Term(term.column, term.kind, tuple(np.array(term.levels)[failing].tolist()))
            values[at] = (np.cumsum(failing) - 1.0)[codes]
    if not kept.all():
        data, values = data.subset(kept), [column[kept] for column in values]
    for term, column in zip(terms, values, strict=True):
        if column.min() == column.max():
            only = term.stated(column[0])
            why = f"{quoted(term.column)} is {level_name(only)} in every row that can be used, so it explains nothing."
            raise InputError(" ".join([*notes, why]))
    if (size := sum(len(term.names) for term in terms)) > MOST_COEFFICIENTS:
        raise InputError(f"These covariates need {size} coefficients, and the limit is {MOST_COEFFICIENTS}.")
    matrix = np.concatenate([term.encode(column) for term, column in zip(terms, values, strict=True)])
    return Design(data, tuple(terms), tuple(values), matrix, tuple(notes), tuple(dropped))


def level_name(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float | np.floating) else tidy(str(value))


def _read(data: LifeData, column: str, kind: str) -> tuple[Term, Array]:
    """The term, and its values, which are NaN where blank."""
    if kind not in KINDS:
        raise InputError(f"There is no kind of covariate named {quoted(kind)}. Choose one of: {', '.join(KINDS)}.")
    offered = [] if data.covariates is None else list(data.covariates.columns)
    if data.covariates is None or offered.count(column) != 1:
        others = f"The data have {name_words([str(name) for name in offered])}." if offered else "The data have none."
        raise InputError(f"There is no one covariate named {quoted(str(column))}. {others}")
    series = data.covariates[column]
    if kind == "factor":
        return _factor(column, series)
    if pd.api.types.is_datetime64_any_dtype(series):
        raise InputError(f"{quoted(column)} holds dates. Use a number, such as the year, or make it a factor.")
    numbers = series if pd.api.types.is_numeric_dtype(series) else pd.to_numeric(series, errors="coerce")
    values = numbers.to_numpy(dtype=float, na_value=np.nan)
    if not np.abs(values).max() < 1e100 and (odd := ~(np.abs(values) < 1e100) & series.notna().to_numpy()).any():
        raise InputError(
            f"A {kind} term needs numbers, and {quoted(column)} has {quoted(str(series.iloc[odd.argmax()]))}. "
            "Correct it, or make the column a factor."
        )
    return Term(column, cast(Kind, kind)), values


def _factor(column: str, series: pd.Series) -> tuple[Term, Array]:
    """Spellings that differ only in case or spaces are one level."""
    codes, distinct = pd.factorize(series)
    if len(distinct) <= 20 * MOST_LEVELS:
        names = [level_name(value) for value in distinct]
        spelling = {label_key(name): name for name in reversed(names)}
        is_number = pd.to_numeric(pd.Series(list(spelling.values()), dtype=object), errors="coerce").notna().all()
        levels = sorted(spelling.values(), key=float) if is_number else sorted(spelling.values())
        if len(levels) <= MOST_LEVELS:
            positions = np.array([*(levels.index(spelling[label_key(name)]) for name in names), np.nan])
            return Term(column, "factor", tuple(levels)), positions[codes]
    raise InputError(f"{quoted(column)} has {len(distinct):,} values, and a factor may have at most {MOST_LEVELS}.")
