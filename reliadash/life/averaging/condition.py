"""A regression's summary at one condition, such as that of use."""

import math
from functools import partial

from reliadash.life.averaging.reach import Reach
from reliadash.life.averaging.summary import Summary
from reliadash.life.averaging.verdict import shape_verdict
from reliadash.life.regression.conditions import cohorts, ensemble_at, stretch
from reliadash.life.regression.model import Condition, Regression
from reliadash.life.result import Fit


def summary_at(regression: Regression, condition: Condition) -> Summary:
    """Each life is scaled to the condition, and a figure is withheld where it lies far beyond those lives."""
    design, best = regression.design, regression.fits[0]
    covariates = design.at(condition)
    data = design.data.stretched(stretch(regression, covariates))
    reach = Reach.of(ensemble_at(regression, covariates), data, partial(regression.life, at=condition))
    shape = regression.shape()
    leader = Fit(best.family, "mle", "ok", distribution=best.life_at(covariates), units=data.units)
    return Summary(
        verdict=shape_verdict(shape.lower, shape.upper or math.inf),
        b10=reach.life(0.1),
        median=reach.life(0.5),
        mean=reach.mean(),
        shape=shape,
        weights=regression.weights,
        confidence=regression.confidence,
        leader=leader,
        reach=reach,
        cohorts=partial(cohorts, regression),
    )
