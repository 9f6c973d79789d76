"""A regression's plausible distributions at a condition, and at those of the units in service."""

from functools import partial

import numpy as np
from scipy import special

from reliadash.distributions.logspace import Array
from reliadash.life.averaging.ensemble import Ensemble, FamilyDraws, Member
from reliadash.life.averaging.plausible import normal_scores
from reliadash.life.location_scale.standard import STANDARDS
from reliadash.life.planning.survivors import Cohort
from reliadash.life.regression.fitting import RegressionFit
from reliadash.life.regression.model import Regression

_LONGEST_STRETCH = 100.0  # in logs
_MOST_COHORTS = 16


def cohorts(regression: Regression, among: Array | bool = True) -> list[Cohort]:
    """The survivors stay at their own conditions. Where those are many, units of nearly equal life share one."""
    design = regression.design
    whole = np.vstack([np.ones(design.matrix.shape[1]), design.matrix])
    locations = regression.fits[0].location(whole)
    distinct, codes = np.unique(locations, return_inverse=True)
    if distinct.size > _MOST_COHORTS:
        codes = np.digitize(locations, np.linspace(distinct[0], distinct[-1], _MOST_COHORTS + 1)[1:-1])
    cohorts, alive = [], design.data.in_service & among
    for code in np.unique(codes[alive]):
        rows = (codes == code) & alive
        covariates = np.average(whole[:, rows], axis=1, weights=design.data.counts[rows])
        oldest = design.data.stretched(stretch(regression, covariates)).last
        cohorts.append(Cohort(ensemble_at(regression, covariates), design.data.subset(rows), oldest))
    return cohorts


def stretch(regression: Regression, covariates: Array) -> Array:
    """For each row, how many times as long its units would last with these covariates."""
    slopes = np.array(list(regression.coefficients.values()))[1:]
    return np.exp(
        (slopes @ covariates[1:] - slopes @ regression.design.matrix).clip(-_LONGEST_STRETCH, _LONGEST_STRETCH)
    )


def ensemble_at(regression: Regression, covariates: Array) -> Ensemble:
    members = (
        Member(fit.family, regression.weights[fit.family], partial(_draws, regression, fit, covariates))
        for fit in regression.fits
    )
    return Ensemble(tuple(members), regression.confidence)


def _draws(regression: Regression, fit: RegressionFit, covariates: Array, count: int) -> FamilyDraws:
    """The coefficients and ln sigma follow a multivariate Student, as in the regression's own bounds."""
    scores = normal_scores(count, fit.size + 1)
    widening = np.sqrt(
        regression.design.data.failures / special.chdtri(regression.freedom, special.ndtr(scores[:, -1:]))
    )
    variances, axes = np.linalg.eigh(fit.covariance)
    moves = widening * scores[:, :-1] @ (axes * np.sqrt(variances.clip(0))).T
    locations = (fit.location(covariates) + moves[:, :-1] @ covariates).clip(-600, 600)
    standard, sigmas = STANDARDS[fit.family], fit.sigma * np.exp(moves[:, -1].clip(-10, 10))
    return FamilyDraws(standard.family, np.column_stack([standard.first_parameter(sigmas), np.exp(locations)]))
