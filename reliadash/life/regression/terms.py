"""From columns of covariates to the numbers that a regression takes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, cast, get_args

import numpy as np
import pandas as pd

from reliadash.distributions.logspace import Array
from reliadash.errors import InputError
from reliadash.formatting import counted
from reliadash.life.data import LifeData
from reliadash.life.regression.eligibility import blanks_are_lopsided
from reliadash.life.regression.temperature import SCALES, converted, scale_of
from reliadash.life.regression.values import is_not_known, measured, quantity
from reliadash.names import label_key, name_words, quoted, tidy

Kind = Literal["linear", "log", "arrhenius", "factor"]
KINDS: tuple[Kind, ...] = get_args(Kind)
KELVIN_PER_EV = 11604.518  # the reciprocal of Boltzmann's constant
MOST_LEVELS, MOST_COEFFICIENTS = 50, 100


@dataclass(frozen=True)
class Term:
    """A column's part in ln T. A factor's `levels` are sorted, and the first is its base."""

    column: str
    kind: Kind
    levels: tuple[str, ...] = ()
    unit: str = ""  # as the cells give it; an Arrhenius term always has its scale
    is_unit_guessed: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        """Of its coefficients."""
        return tuple(f"{self.column}={level}" for level in self.levels[1:]) if self.levels else (self.column,)

    def encode(self, values: Array) -> Array:
        """A row for each coefficient. A factor's values are positions in `levels`."""
        if self.kind == "factor":
            return (values == np.arange(1, len(self.levels))[:, None]).astype(float)
        if self.kind == "arrhenius":
            kelvin = converted(values, self.unit, "K")
            if kelvin.min() <= 0:
                raise InputError(
                    f"{quoted(self.column)} has a temperature of {values.min():g} {self.unit}, which is not above "
                    "absolute zero. Correct it, or use another kind of term."
                )
            return (KELVIN_PER_EV / kelvin)[None]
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
        if isinstance(stated, str) and (written := quantity(stated)) and written[1]:
            if written[1] in SCALES and self.unit in SCALES:
                return round(converted(written[0], written[1], self.unit), 9)
            if written[1] == self.unit:
                return written[0]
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

    def part(self, rows: Array, without: int) -> "Design":
        """Some rows, without one term. A factor keeps the levels that are among them."""
        terms, values = [], []
        for at, (term, column) in enumerate(zip(self.terms, self.values, strict=True)):
            if at != without:
                present, codes = np.unique(column[rows], return_inverse=True)
                levels = tuple(term.levels[int(code)] for code in present) if term.levels else ()
                terms.append(replace(term, levels=levels))
                values.append(codes.astype(float) if levels else column[rows])
        parts = [term.encode(column) for term, column in zip(terms, values, strict=True)]
        matrix = np.concatenate([np.empty((0, np.count_nonzero(rows))), *parts])
        return Design(self.data.subset(rows), tuple(terms), tuple(values), matrix, (), ())


def design_of(data: LifeData, kinds: Mapping[str, str]) -> Design:
    """Rows with a blank covariate are left out, and so are the levels of a factor in which nothing failed."""
    if not kinds:
        raise InputError(f"Name at least one covariate, with its kind: {', '.join(KINDS)}.")
    read = (_read(data, column, kind) for column, kind in kinds.items())
    terms, values, missing_codes = map(list, zip(*read, strict=True))
    if not data.failed.any():
        raise InputError(
            f"None of the {counted(data.units, 'unit')} has failed, so these data cannot show what changes the life. "
            "Check the status column. Without covariates, Weibayes gives a lower bound on life."
        )
    kept, notes, dropped = np.ones(data.lower.size, bool), [], []
    for term, column, missing in zip(terms, values, missing_codes, strict=True):
        if (blank := np.isnan(column)).any():
            refuse_lopsided_blanks(data, quoted(term.column), blank)
            notes.append(f"{counted(data.counts[blank & kept].sum(), 'unit')} with no {quoted(term.column)} left out.")
            if missing:
                notes[-1] += f" A value of {' or '.join(map(level_name, missing))} was taken to mean “not known”."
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
            terms[at] = replace(term, levels=tuple(np.array(term.levels)[failing].tolist()))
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


def refuse_lopsided_blanks(data: LifeData, subject: str, blank: Array) -> None:
    if blanks_are_lopsided(data, blank):
        failed, alive = (data.counts[blank & rows].sum() for rows in (data.failed, ~data.failed))
        survivors = data.units - data.failures
        raise InputError(
            f"{subject} is not known for {alive:,.0f} of {counted(survivors, 'survivor')} and {failed:,.0f} of "
            f"{counted(data.failures, 'failure')}. Leaving those units out would make the lives look too "
            f"{'short' if alive / survivors > failed / data.failures else 'long'}. Fill it in, or do without it."
        )


def level_name(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float | np.floating) else tidy(str(value))


def _read(data: LifeData, column: str, kind: str) -> tuple[Term, Array, tuple[float, ...]]:
    """The term; its values, which are NaN where not known; and the codes, such as -999, that stood for that."""
    if kind not in KINDS:
        raise InputError(f"There is no kind of covariate named {quoted(kind)}. Choose one of: {', '.join(KINDS)}.")
    offered = [] if data.covariates is None else list(data.covariates.columns)
    if data.covariates is None or offered.count(column) != 1:
        others = f"The data have {name_words([str(name) for name in offered])}." if offered else "The data have none."
        raise InputError(f"There is no one covariate named {quoted(str(column))}. {others}")
    series = data.covariates[column]
    if kind == "factor":
        codes = measured(series).codes if pd.api.types.is_numeric_dtype(series) else ()
        return *_factor(column, series.mask(series.isin(codes)) if codes else series), codes
    if pd.api.types.is_datetime64_any_dtype(series):
        raise InputError(f"{quoted(column)} holds dates. Use a number, such as the year, or make it a factor.")
    values, unit, codes, odd = measured(series)
    if odd is not None:
        raise InputError(
            f"{'An Arrhenius' if kind == 'arrhenius' else f'A {kind}'} term needs numbers in one unit, and "
            f"{quoted(column)} has {quoted(odd)}. Correct it, or make the column a factor."
        )
    unit, is_guessed = scale_of(column, values, unit) if kind == "arrhenius" else (unit, False)
    return Term(column, cast(Kind, kind), (), unit, is_guessed), values, codes


def _factor(column: str, series: pd.Series) -> tuple[Term, Array]:
    """Spellings that differ only in case or spaces are one level."""
    codes, distinct = pd.factorize(series)
    if len(distinct) <= 20 * MOST_LEVELS:
        names = [level_name(value) for value in distinct]
        spelling = {label_key(name): name for name in reversed(names) if not is_not_known(name)}
        is_number = pd.to_numeric(pd.Series(list(spelling.values()), dtype=object), errors="coerce").notna().all()
        levels = sorted(spelling.values(), key=float) if is_number else sorted(spelling.values())
        if len(levels) <= MOST_LEVELS:
            places = {key: levels.index(name) for key, name in spelling.items()}
            positions = np.array([*(places.get(label_key(name), np.nan) for name in names), np.nan])
            return Term(column, "factor", tuple(levels)), positions[codes]
    raise InputError(f"{quoted(column)} has {len(distinct):,} values, and a factor may have at most {MOST_LEVELS}.")
