"""What the fit screen headlines."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from reliadash.distributions import FAMILIES
from reliadash.errors import InputError
from reliadash.life.averaging.assets import AssetSpread, asset_spread
from reliadash.life.averaging.ensemble import Ensemble
from reliadash.life.averaging.families import Average, average
from reliadash.life.averaging.reach import Reach
from reliadash.life.averaging.verdict import Turn, Verdict, band_log_hazards, hazard_turn, may_be_level, shape_verdict
from reliadash.life.data import LifeData
from reliadash.life.estimators.maximum_likelihood import MaximumLikelihood
from reliadash.life.planning.survivors import Cohort, SurvivorForecast, forecast
from reliadash.life.regression.conditions import cohorts
from reliadash.life.regression.model import Regression, regress
from reliadash.life.regression.screening import influential_covariates
from reliadash.life.regression.terms import Kind
from reliadash.life.result import Estimate, Fit

LEAST_FAILURES = 3
_NO_SPREAD = (
    "These data do not show how the share that has failed grows with age. "
    "Add failures with exact times, or inspections at other ages."
)


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """A verdict and figures whose bounds allow for not knowing the family. A withheld figure is None.

    Attributes
    ----------
    verdict : str
        "wear_out", "early_failures", "constant", "mixed" or "undetermined".
    b10, median, mean : Estimate or None
        In the data's unit of time.
    shape : Estimate or None
        The Weibull shape. For a log it is the shape within an asset, and with `covariates` that at one condition.
    weights : dict
        Each family's share of the average. "piecewise" is a curve that follows the data where none of them fits.
    covariates : dict
        The columns of the data that plainly change the life, each with a kind of term for `regress`. The figures
        are then those of this mix of units, and of no one condition.
    message : str
        Why there are no figures, if there are none.
    """

    verdict: Verdict
    b10: Estimate | None = None
    median: Estimate | None = None
    mean: Estimate | None = None
    shape: Estimate | None = None
    weights: dict[str, float] = field(default_factory=dict)
    covariates: dict[str, Kind] = field(default_factory=dict)
    confidence: float = 0.95
    message: str = ""
    turn: Turn | None = None
    spread: AssetSpread | None = None
    leader: Fit | None = None
    reach: Reach | None = None
    # The units in service, where they do not all share the one distribution.
    cohorts: Callable[[], list[Cohort]] | None = None

    def __repr__(self) -> str:
        return f"<Summary: {self.verdict}, B10 {self.b10}, median {self.median}, mean {self.mean}>"

    def life(self, share: float) -> Estimate | None:
        """The age by which `share` of the units have failed: `life(0.01)` is B1."""
        if not 0 < share < 1:
            raise InputError(f"The share that has failed must be between 0 and 1, not {share}.")
        return None if self.reach is None else self.reach.life(share)

    def reliability(self, time: float, age: float = 0.0) -> Estimate | None:
        """The chance of lasting to `time`, for a unit that has lasted to `age`.

        Far beyond the data, a mode of failure that has not yet shown may take over, so the lower bound is 0.
        """
        if not 0 <= age <= time < math.inf:
            raise InputError(f"The time must be a number no less than the age, and the age 0 or more; got {time}.")
        return None if self.reach is None else self.reach.reliability(time, age)

    def forecast(
        self, horizon: float, periods: int = 1, cost: float | None = None, age_limit: float | None = None
    ) -> SurvivorForecast:
        """How many of the survivors will fail, with a prediction interval.

        Parameters
        ----------
        horizon : float
            How much longer each survivor runs, in the data's unit.
        periods : int
            Into how many equal periods that is cut.
        cost : float, optional
            Of one failure.
        age_limit : float, optional
            The age at which failures stop counting, such as the end of a warranty.
        """
        if self.reach is None:
            raise InputError(self.message)
        units = self.cohorts() if self.cohorts else [Cohort(self.reach.ensemble, self.reach.data, self.reach.data.last)]
        return forecast(units, horizon, periods, cost, age_limit)

    def to_dict(self) -> dict[str, Any]:
        """Plain numbers and text, as in `reliadash fit --json`."""
        figures = {"b10": self.b10, "median": self.median, "mean": self.mean, "shape": self.shape}
        return {
            "verdict": self.verdict,
            **{name: figure and asdict(figure) for name, figure in figures.items()},
            "weights": self.weights,
            "covariates": self.covariates,
            "confidence": self.confidence,
            "message": self.message or None,
        }


def summarize(data: LifeData, confidence: float = 0.95) -> Summary:
    """The verdict, B10, median and mean of some lives, without trusting any one family.

    The Weibull, lognormal, loglogistic and gamma are weighted by their likelihoods L, and a bound b solves

        sum over families of (L / sum of L) P(figure < b | family) = (1 - confidence) / 2.

    The estimate is the b at which that sum is a half. Where none of the four fits, a curve that follows the data
    takes over. The result is the same on every run.

    Parameters
    ----------
    data : LifeData
        With any censoring and late entry.
    confidence : float
        Of the two-sided bounds, and of the verdict.

    Returns
    -------
    Summary

    References
    ----------
    Fletcher and Turek (2011), Model-averaged profile likelihood intervals, J. Agric. Biol. Environ. Stat. 17.
    """
    return Evidence(data).summary(confidence)


class Evidence:
    """The part of a summary that does not depend on the confidence level, worked out when first needed."""

    def __init__(self, data: LifeData) -> None:
        self._data, self._fitter = data, MaximumLikelihood(data)

    @cached_property
    def weibull(self) -> Fit:
        return self._fitter(FAMILIES["weibull"])

    @cached_property
    def influential(self) -> dict[str, Kind]:
        return influential_covariates(self._data)

    @cached_property
    def obstacle(self) -> str:
        """Why there are no figures, if there are none."""
        if self._data.failures < LEAST_FAILURES:
            return (
                f"At least {LEAST_FAILURES} failures are needed to estimate how lives spread, and the data have "
                f"{self._data.failures}. Weibayes gives a lower bound on life from an assumed shape."
            )
        if self.weibull.status == "failed":
            return self.weibull.message
        return "" if self.weibull.status == "ok" and _shows_spread(self._data) else _NO_SPREAD

    def summary(self, confidence: float) -> Summary:
        if not 0 < confidence < 1:
            raise InputError(f"The confidence level must be between 0 and 1, not {confidence}.")
        if self.obstacle:
            return Summary("undetermined", confidence=confidence, message=self.obstacle)
        ensemble = Ensemble(self._average.members, confidence)
        shape, reach = self._shape(ensemble), Reach.of(ensemble, self._data)
        verdict, turn = shape_verdict(shape.lower, shape.upper or math.inf), None
        # Pooling unlike units bends the hazard by itself, so then only the shape among like units counts.
        if not self.influential and not (self._spread and self._spread.unequal):
            log_hazards = band_log_hazards(ensemble, self._fitter.likelihood)
            if turn := hazard_turn(ensemble, log_hazards):
                verdict = "mixed"
            elif verdict == "constant" and not may_be_level(ensemble, log_hazards):
                verdict = "undetermined"
        # A regression that left rows out would lose their survivors.
        regression = self._regression if self._regression and not self._regression.message else None
        return Summary(
            verdict=verdict,
            b10=reach.life(0.1),
            median=reach.life(0.5),
            mean=reach.mean(),
            shape=shape,
            weights={member.name: member.weight for member in ensemble.members},
            covariates=self.influential,
            confidence=confidence,
            turn=turn,
            spread=self._spread,
            leader=self._average.leader,
            reach=reach,
            cohorts=partial(cohorts, replace(regression, confidence=confidence)) if regression else None,
        )

    @cached_property
    def _spread(self) -> AssetSpread | None:
        return asset_spread(self._data, self.weibull.parameters["shape"])

    @cached_property
    def _average(self) -> Average:
        design_effect = self._spread.design_effect if self._spread else 1.0
        return average(self._fitter, self.weibull, self._data.failures, design_effect)

    @cached_property
    def _regression(self) -> Regression | None:
        with suppress(InputError):
            return regress(self._data, self.influential) if self.influential else None
        return None

    def _shape(self, ensemble: Ensemble) -> Estimate:
        """The Weibull shape among units that are alike."""
        if self._spread:
            return self._spread.shape(ensemble.confidence)
        if self._regression:
            with suppress(InputError):
                return replace(self._regression, confidence=ensemble.confidence).shape()
        lower, _, upper = map(float, ensemble.band(self._average.weibull_shapes))
        return Estimate(min(max(self.weibull.parameters["shape"], lower), upper), lower, upper)


def _shows_spread(data: LifeData) -> bool:
    if not data.has_intervals:
        return True
    ages = np.r_[data.lower, data.upper, data.entry]
    return bool(ages.min(where=ages > 0, initial=np.inf) < data.last)
