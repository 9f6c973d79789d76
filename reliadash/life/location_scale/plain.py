"""The Weibull, lognormal and loglogistic with no covariates."""

import math

import numpy as np

from reliadash.distributions.traits import Sketch
from reliadash.life.data import LifeData
from reliadash.life.location_scale.engine import LocationScaleLikelihood
from reliadash.life.location_scale.standard import Standard
from reliadash.life.result import Fit, Solution, Space

# A standard error of 10 in a log coordinate. Beyond it, the general search judges whether the fit is at a limit.
_LARGEST_VARIANCE = 100.0


def plain_fit(data: LifeData, likelihood: LocationScaleLikelihood, standard: Standard) -> Fit | None:
    """The maximum-likelihood fit, or None where it is no clear interior maximum."""
    if (maximum := likelihood.maximize(standard)) is None:
        return None
    z, slope = maximum.theta.tolist()
    location = likelihood.log_reference - z / slope
    if abs(location) > 300 or not 1e-3 < slope < 1e7 or not -35 < z < 6:
        return None
    (a, b), (_, c) = maximum.information.tolist()
    theta_covariance = np.array([[c, -b], [-b, a]]) / (a * c - b * b)

    # The search's coordinates are ln H at the reference time and the log of the slope.
    (log_survival,), (survival_slope,), _ = standard.log_survival(np.array([z]))
    if not log_survival < -1e-9:
        return None
    to_search = np.array([survival_slope / log_survival, 1 / slope])
    covariance = theta_covariance * to_search * to_search[:, None]
    if not 0 < covariance.trace() < _LARGEST_VARIANCE:
        return None

    life = standard.life(location, 1 / slope)
    first, scale = life.values
    first_slope = 1.0 if standard.first_parameter(2.0) < 1 else -first / slope
    jacobian = np.array([[0.0, first_slope], [-scale / slope, scale * z / slope**2]])
    reference, level = math.exp(likelihood.log_reference), math.log(-log_survival)
    sketch = Sketch(reference, level, slope, deciles=(), last=data.last / reference)
    return Fit(
        standard.family.name,
        "mle",
        "ok",
        distribution=life,
        log_likelihood=maximum.log_likelihood,
        covariance=jacobian @ theta_covariance @ jacobian.T,
        units=data.units,
        solution=Solution(Space(standard.family, sketch), np.array([level, math.log(slope)]), covariance),
    )
