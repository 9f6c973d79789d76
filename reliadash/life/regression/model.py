"""A regression's answers, averaged over the families that were fitted."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array
from reliadash.errors import InputError
from reliadash.life.data import LifeData
from reliadash.life.location_scale.standard import STANDARDS
from reliadash.life.regression.fitting import RegressionFit, Regressor
from reliadash.life.regression.terms import Design, Term, design_of
from reliadash.life.result import Estimate, Status

Condition = Mapping[str, float | str]
_MOST_SET_LEVELS = 16


@dataclass(frozen=True)
class Effect:
    """Units at `to` last `ratio` times as long as those at `base`, other things being equal."""

    term: Term
    base: float | str
    to: float | str
    ratio: Estimate

    @property
    def is_clear(self) -> bool:
        return self.ratio.lower > 1 or (self.ratio.upper or math.inf) < 1


@dataclass(frozen=True, eq=False, repr=False)
class Regression:
    """`fits` are best first. The coefficients are the best family's; every `Estimate` is averaged over them all."""

    design: Design
    fits: tuple[RegressionFit, ...]
    confidence: float

    def __repr__(self) -> str:
        terms = ", ".join(f"{name} {value:.4g}" for name, value in self.coefficients.items())
        return f"<Regression: {self.family}, {terms}, sigma {self.sigma:.4g}>"

    @property
    def family(self) -> str:
        return self.fits[0].family

    @property
    def coefficients(self) -> dict[str, float]:
        return self.fits[0].coefficients

    @property
    def standard_errors(self) -> dict[str, float]:
        return self.fits[0].standard_errors

    @property
    def sigma(self) -> float:
        return self.fits[0].sigma

    @property
    def log_likelihood(self) -> float:
        return self.fits[0].log_likelihood

    @property
    def status(self) -> Status:
        return "boundary" if self.design.dropped_levels else "ok"

    @property
    def message(self) -> str:
        """Which rows were left out, and why."""
        return " ".join(self.design.notes)

    @cached_property
    def weights(self) -> dict[str, float]:
        shares = special.softmax([fit.log_likelihood for fit in self.fits]).tolist()
        return {fit.family: share for fit, share in zip(self.fits, shares, strict=True)}

    def distribution(self, at: Condition) -> Distribution:
        """The best family's life distribution at a value of each column."""
        return self.fits[0].life_at(self.design.at(at))

    def life(self, share: float, at: Condition, *, wald: bool = False) -> Estimate:
        """The age by which `share` of the units have failed, at a value of each column.

        With `wald`, the bounds are the best family's textbook ones, which are too narrow with few failures.
        """
        if not 0 < share < 1:
            raise InputError(f"The share that has failed must be between 0 and 1, not {share}.")
        covariates = self.design.at(at)

        def log_life(fit: RegressionFit) -> tuple[float, float]:
            return fit.log_life(covariates, STANDARDS[fit.family].quantile(share))

        if wald:
            centre, error = log_life(self.fits[0])
            return _from_logs(centre + error * special.ndtri(self._tails))
        return self._averaged(log_life)

    def ratio(self, at: Condition, over: Condition) -> Estimate:
        """How many times as long units last at one condition as at another: the acceleration factor."""
        contrast = self.design.at(at) - self.design.at(over)
        return self._averaged(lambda fit: fit.log_life(contrast))

    def effects(self) -> list[Effect]:
        """Each level of a factor against its base, and each number's mildest value against its harshest."""
        effects, usual = [], self.mildest()
        for term, values in zip(self.design.terms, self.design.values, strict=True):
            mildest = usual[term.column]
            base = mildest if term.levels else next(end for end in _ends(values) if end != mildest)
            for to in term.levels[1:] or (mildest,):
                effects.append(
                    Effect(term, base, to, self.ratio(usual | {term.column: to}, usual | {term.column: base}))
                )
        return effects

    def coefficient(self, name: str) -> Estimate:
        at = self.design.names.index(name)
        lower, estimate, upper = self._quantiles(lambda fit: (fit.coefficients[name], fit.covariance[at, at] ** 0.5))
        return Estimate.between(lower, estimate, upper)

    def shape(self) -> Estimate:
        """The Weibull shape at any one condition."""
        weibull = next((fit for fit in self.fits if fit.family == "weibull"), None) or Regressor(self.design)("weibull")
        # The shape is overestimated as a normal sample's precision is, so its bounds follow a chi-square.
        failures = self.design.data.failures
        degrees = self.freedom / failures / (2 * weibull.covariance[-1, -1])
        lower, _, upper = np.sqrt(special.chdtri(degrees, 1 - self._tails) / degrees * self.freedom / failures)
        return Estimate.between(lower / weibull.sigma, 1 / weibull.sigma, max(upper, 1.0) / weibull.sigma)

    def mildest(self) -> dict[str, float | str]:
        """Each factor's base, and the end of each number's range at which life is longest."""
        condition = {}
        for term, values in zip(self.design.terms, self.design.values, strict=True):
            ends = np.array([0.0] if term.levels else _ends(values))
            longest = 0 if term.levels else int((self.coefficients[term.column] * term.encode(ends)).argmax())
            condition[term.column] = term.stated(ends[longest])
        return condition

    def condition_near(self, stated: Condition) -> dict[str, float | str]:
        """The mildest condition, with each stated value that fits a column in its place."""
        condition = self.mildest()
        for term in self.design.terms:
            with suppress(InputError, KeyError):  # it was stated for another kind of term, or not at all
                condition[term.column] = term.stated(term.value_of(stated[term.column]))
        return condition

    def outside(self, condition: Condition) -> dict[str, tuple[float, float]]:
        """The columns whose value lies outside the range in which units failed, each with that range."""
        ranges = {}
        for term, values in zip(self.design.terms, self.design.values, strict=True):
            failing = values[self.design.data.failed]
            if not failing.min() <= term.value_of(condition[term.column]) <= failing.max():
                ranges[term.column] = float(failing.min()), float(failing.max())
        return ranges

    @property
    def _tails(self) -> Array:
        return np.array([1 - self.confidence, 1.0, 1 + self.confidence]) / 2

    @property
    def freedom(self) -> int:
        """The degrees of freedom that are left for the spread of lives."""
        return self.design.data.failures - len(self.design.names)

    def _averaged(self, logarithm: Callable[[RegressionFit], tuple[float, float]]) -> Estimate:
        return _from_logs(self._quantiles(logarithm))

    def _quantiles(self, figure: Callable[[RegressionFit], tuple[float, float]]) -> Array:
        """Of the families' Student distributions, mixed by weight. For complete lognormal data each is exact."""
        centres, errors = np.array([figure(fit) for fit in self.fits]).T
        errors = np.maximum(errors * math.sqrt(self.design.data.failures / self.freedom), 1e-12)
        weights = np.array(list(self.weights.values()))

        def quantile(share: float) -> float:
            own = centres + errors * special.stdtrit(self.freedom, share)
            low, high = own.min() - errors.max(), own.max() + errors.max()
            return optimize.brentq(
                lambda value: weights @ special.stdtr(self.freedom, (value - centres) / errors) - share, low, high
            )

        return np.array([quantile(share) for share in self._tails])


def regress(
    data: LifeData, covariates: Mapping[str, str], family: str | None = None, confidence: float = 0.95
) -> Regression:
    """Fit ln T = intercept + sum(coefficient x) + sigma Z by maximum likelihood, with any censoring and late entry.

    Parameters
    ----------
    data : LifeData
        With covariates: from `read_lives`, or built with `covariates=`.
    covariates : dict
        Each column's kind of term. "linear" takes x as it is. "log" takes ln x, which is a power law. "arrhenius"
        takes 11604.518 / (Celsius + 273.15), so that the coefficient is an activation energy in eV; kelvin and
        Fahrenheit are converted. "factor" has a coefficient for each level but the first in sorted order.
    family : str, optional
        "weibull" (Z is a smallest extreme value, and the shape is 1 / sigma), "lognormal" or "loglogistic".
        By default all three are fitted, and the answers are averaged by their likelihoods.
    confidence : float
        Of the two-sided bounds.

    Raises
    ------
    InputError
        Where a column cannot be used, columns are collinear, or the data do not determine an effect.

    References
    ----------
    Meeker and Escobar (1998), Statistical Methods for Reliability Data, chapters 17 to 19.
    """
    return regress_families(data, covariates, tuple(STANDARDS) if family is None else (family,), confidence)


def regress_families(
    data: LifeData, covariates: Mapping[str, str], families: tuple[str, ...], confidence: float = 0.95
) -> Regression:
    """A family with no fit is left out, unless none has one."""
    if not 0 < confidence < 1:
        raise InputError(f"The confidence level must be between 0 and 1, not {confidence}.")
    if unknown := [name for name in families if name not in STANDARDS]:
        raise InputError(f"A regression takes the families {', '.join(STANDARDS)}, and not {unknown[0]!r}.")
    return regress_design(design_of(data, covariates), families, confidence)


def regress_design(design: Design, families: tuple[str, ...], confidence: float) -> Regression:
    regressor, fits, errors = Regressor(design), [], []
    for family in families:
        try:
            fits.append(regressor(family))
        except InputError as error:
            errors.append(error)
    if not fits:
        raise errors[0]
    return Regression(design, tuple(sorted(fits, key=lambda fit: -fit.log_likelihood)), confidence)


def _ends(values: Array) -> tuple[float, float]:
    """The least and the greatest of a few set levels. Of many measured values, those are flukes: take the deciles."""
    low, high = np.quantile(values, [0.1, 0.9], method="nearest").tolist()
    if low < high and np.unique(values[:10_000]).size > _MOST_SET_LEVELS:
        return low, high
    return float(values.min()), float(values.max())


def _from_logs(logarithms: Array) -> Estimate:
    lower, estimate, upper = np.exp(np.minimum(logarithms, 700))
    return Estimate.between(lower, estimate, upper if logarithms[-1] < 700 else math.inf)
