"""One family's regression, by maximum likelihood."""

import math
from dataclasses import dataclass, field

import numpy as np

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array
from reliadash.errors import InputError
from reliadash.life.location_scale.engine import LocationScaleLikelihood
from reliadash.life.location_scale.standard import STANDARDS
from reliadash.life.optimize.status import obstacle
from reliadash.life.regression.terms import Design
from reliadash.names import name_words

_COLLINEAR = 1e-10  # the least variance of any blend of the standardised covariates
_FLAT = 1e-4  # information: a standard error of 100 in z for one standard deviation of a covariate


@dataclass(frozen=True, eq=False)
class RegressionFit:
    """ln T = intercept + sum(coefficient x) + sigma Z. `covariance` is of the coefficients and then ln sigma."""

    family: str
    coefficients: dict[str, float]
    sigma: float
    log_likelihood: float
    covariance: Array = field(repr=False)
    units: int = field(repr=False)

    @property
    def label(self) -> str:
        return STANDARDS[self.family].family.label

    @property
    def standard_errors(self) -> dict[str, float]:
        return dict(zip([*self.coefficients, "log_sigma"], np.sqrt(np.diag(self.covariance)).tolist(), strict=True))

    @property
    def size(self) -> int:
        return len(self.coefficients) + 1

    @property
    def aic(self) -> float:
        return 2 * self.size - 2 * self.log_likelihood

    @property
    def aicc(self) -> float | None:
        spare = self.units - self.size - 1
        return self.aic + 2 * self.size * (self.size + 1) / spare if spare > 0 else None

    @property
    def bic(self) -> float:
        return self.size * math.log(self.units) - 2 * self.log_likelihood

    def location(self, covariates: Array) -> Array:
        """For 1 and the covariates, or a column of them for each condition."""
        return np.array(list(self.coefficients.values())) @ covariates

    def life_at(self, covariates: Array) -> Distribution:
        return STANDARDS[self.family].life(float(np.clip(self.location(covariates), -600, 600)), self.sigma)

    def log_life(self, covariates: Array, score: float = 0.0) -> tuple[float, float]:
        """location + score sigma, and its standard error by the delta method."""
        gradient = np.r_[covariates, score * self.sigma]
        variance = max(gradient @ self.covariance @ gradient, 0.0)
        return float(self.location(covariates)) + score * self.sigma, math.sqrt(variance)


class Regressor:
    """Fits any of the families to one design, sharing the work. Raises InputError where the data allow no fit."""

    def __init__(self, design: Design) -> None:
        data, self._design = design.data, design
        if reason := obstacle(data, 1):
            raise InputError(reason)
        if data.failures <= len(design.names):
            raise InputError(
                f"{data.failures} failures are too few for {len(design.names)} coefficients and a shape. "
                "Use fewer covariates."
            )
        self._centres = design.matrix.mean(axis=1)
        standardised = design.matrix - self._centres[:, None]
        products = standardised @ standardised.T / standardised.shape[1]
        self._spreads = np.sqrt(np.maximum(products.diagonal(), 1e-300))
        variances, blends = np.linalg.eigh(products / self._spreads / self._spreads[:, None])
        if variances.size and variances[0] < _COLLINEAR:
            raise InputError(
                f"{self._columns(blends[:, 0])} are collinear: one follows from the rest, so their effects cannot be "
                "told apart. Leave one out."
            )
        standardised /= self._spreads[:, None]
        self._likelihood = LocationScaleLikelihood.of(data, standardised)

    def __call__(self, family: str) -> RegressionFit:
        maximum = self._likelihood.maximize(STANDARDS[family])
        if maximum is None or not 1e-3 < maximum.theta[-1] < 1e7:
            raise InputError(
                "The likelihood has no finite maximum: with these covariates the data do not determine the spread of "
                "lives. Use fewer covariates, or add failures."
            )
        theta, slope = maximum.theta, maximum.theta[-1]
        scale = np.r_[np.ones(theta.size - 1), slope]
        information = maximum.information * scale * scale[:, None]
        curvatures, directions = np.linalg.eigh(information)
        if curvatures[0] < _FLAT:
            if abs(directions[-1, 0]) > 0.05:
                raise InputError("The data do not determine the spread of lives: they need times that differ more.")
            raise InputError(
                f"The data do not determine the effect of {self._columns(directions[1:-1, 0])}: that needs failures, "
                "and units seen working, at two or more of its values."
            )
        # z = theta . (1, standardised x, ln t - reference), and a coefficient is minus its theta over the slope.
        unscale = np.diag(np.r_[1.0, 1 / self._spreads, 1.0])
        unscale[0, 1:-1] = -self._centres / self._spreads
        coefficients = (unscale @ (-theta / slope))[:-1]
        coefficients[0] += self._likelihood.log_reference
        jacobian = -np.eye(theta.size) / slope
        jacobian[:, -1] = np.r_[theta[:-1] / slope, -1.0]
        jacobian = unscale @ jacobian
        return RegressionFit(
            family=family,
            coefficients=dict(zip(self._design.names, coefficients.tolist(), strict=True)),
            sigma=float(1 / slope),
            log_likelihood=float(maximum.log_likelihood),
            covariance=jacobian @ np.linalg.inv(information) @ jacobian.T,
            units=self._design.data.units,
        )

    def _columns(self, blend: Array) -> str:
        """The columns that take part in a blend of the coefficients."""
        owners = [term.column for term in self._design.terms for _ in term.names]
        involved = np.abs(blend) >= 0.02 * np.abs(blend).max()
        return name_words(list(dict.fromkeys(name for name, takes in zip(owners, involved, strict=True) if takes)))
