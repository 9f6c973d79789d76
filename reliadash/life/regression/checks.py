"""Does a regression describe the data? Its units in groups, and tests of a common shape and of the relation."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from reliadash.distributions.logspace import Array
from reliadash.errors import InputError
from reliadash.life.data import LifeData
from reliadash.life.methods import fit
from reliadash.life.regression.fitting import Regressor
from reliadash.life.regression.model import Regression, regress
from reliadash.life.regression.terms import Design

MOST_GROUPS = 16
_BANDS = 3
_FAILURES_FOR_A_SHAPE = 3


@dataclass(frozen=True, eq=False)
class Group:
    """Units at one condition, or in one range of a column.

    In a range, each life in `data` is scaled by the fitted effects to what it would be at `covariates`.
    """

    ranges: dict[str, tuple[float | str, float | str]]  # the least and the greatest value of the columns that define it
    covariates: Array  # 1 and the mean of each
    data: LifeData
    rows: Array


@dataclass(frozen=True)
class Checks:
    """P-values of likelihood-ratio tests, or None where the data allow no test."""

    common_shape: float | None
    relation: float | None


def groups(regression: Regression) -> list[Group]:
    """One for each condition. Where those are too many, the levels or thirds of the column that matters most."""
    design, best = regression.design, regression.fits[0]
    codes, defining = _conditions(design), list(range(len(design.terms)))
    if codes.max() >= MOST_GROUPS:
        defining = [int(np.argmax(_swings(regression)))]
        values = design.values[defining[0]]
        distinct, codes = np.unique(values, return_inverse=True)
        if distinct.size > MOST_GROUPS and not design.terms[defining[0]].levels:
            codes = np.searchsorted(np.quantile(values, np.arange(1, _BANDS) / _BANDS), values)
    whole, members = np.vstack([np.ones(codes.size), design.matrix]), []
    locations = best.location(whole)
    for code in np.unique(codes):
        rows = codes == code
        part, covariates = design.data.subset(rows), whole[:, rows].mean(axis=1)
        factors = np.exp((best.location(covariates) - locations[rows]).round(10))
        ranges = {}
        for at in defining:
            term, values = design.terms[at], design.values[at][rows]
            ranges[term.column] = term.stated(values.min()), term.stated(values.max())
        members.append(Group(ranges, covariates, part.stretched(factors), rows))
    return members


def checks(regression: Regression, members: list[Group]) -> Checks:
    """Nested fits of the best family: a shape for each group, one shape, and one shape with the relation.

    References
    ----------
    Meeker and Escobar (1998), Statistical Methods for Reliability Data, section 19.2.
    """
    common_shape = relation = None
    with suppress(InputError):
        common_shape = _common_shape(regression.family, members)
    with suppress(InputError):
        relation = _relation(regression, members)
    return Checks(common_shape, relation)


def _common_shape(family: str, members: list[Group]) -> float | None:
    separate = [(each, fit(each.data, family)) for each in members if each.data.failures >= _FAILURES_FOR_A_SHAPE]
    separate = [(each, own) for each, own in separate if own.status == "ok"]
    if len(separate) < 2:
        return None
    tested = [each for each, _ in separate]
    deviance = 2 * (sum(own.log_likelihood or 0.0 for _, own in separate) - _free_scales(family, tested))
    # Bartlett's correction: with r failures in each group, the deviance's mean is too large by about 2 / r.
    deviance /= 1 + np.mean([2 / (each.data.failures - 1) for each in tested])
    return float(special.chdtrc(len(tested) - 1, max(deviance, 0.0)))


def _relation(regression: Regression, members: list[Group]) -> float | None:
    design = regression.design
    failing = [each for each in members if each.data.failures]
    freedom, failures = len(failing) - len(design.names), design.data.failures
    if freedom < 1 or failures < len(failing) + 3 or _conditions(design).max() >= MOST_GROUPS:
        return None
    rows = np.any([each.rows for each in failing], axis=0)
    values = tuple(column[rows] for column in design.values)
    related = Regressor(Design(design.data.subset(rows), design.terms, values, design.matrix[:, rows], (), ()))
    deviance = 2 * (_free_scales(regression.family, failing) - related(regression.family).log_likelihood)
    # As the F test of a normal sample, for which this is exact.
    spare = failures - len(failing)
    return float(special.fdtrc(freedom, spare, np.expm1(max(deviance, 0.0) / failures) * spare / freedom))


def _free_scales(family: str, members: list[Group]) -> float:
    """The log-likelihood with one shape, and a scale for each group."""
    columns = zip(*((g.data.lower, g.data.upper, g.data.counts, g.data.entry) for g in members), strict=True)
    lower, upper, counts, entry = map(np.concatenate, columns)
    labels = pd.DataFrame({"group": np.repeat(np.arange(len(members)), [each.data.lower.size for each in members])})
    return regress(LifeData(lower, upper, counts, entry, covariates=labels), {"group": "factor"}, family).log_likelihood


def _conditions(design: Design) -> Array:
    """Each row's number among the distinct conditions, in sorted order."""
    codes = np.zeros(design.matrix.shape[1], dtype=np.int64)
    for values in design.values:
        distinct, which = np.unique(values, return_inverse=True)
        codes = np.unique(codes * distinct.size + which, return_inverse=True)[1]
    return codes


def _swings(regression: Regression) -> list[float]:
    """How far each term moves the log of life over the data."""
    design = regression.design
    return [
        float(np.std(np.array([regression.coefficients[name] for name in term.names]) @ term.encode(values)))
        for term, values in zip(design.terms, design.values, strict=True)
    ]
