"""What the fit screen headlines."""

import math
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from reliadash.distributions import FAMILIES
from reliadash.errors import InputError
from reliadash.life.averaging.assets import AssetSpread, asset_spread
from reliadash.life.averaging.ensemble import Band, Ensemble
from reliadash.life.averaging.families import average
from reliadash.life.averaging.reach import Reach
from reliadash.life.averaging.verdict import Turn, Verdict, band_log_hazards, hazard_turn, may_be_level, shape_verdict
from reliadash.life.data import LifeData
from reliadash.life.estimators.maximum_likelihood import MaximumLikelihood
from reliadash.life.planning.survivors import SurvivorForecast, forecast
from reliadash.life.regression.model import regress
from reliadash.life.regression.screening import influential_covariates
from reliadash.life.regression.terms import Kind
from reliadash.life.result import Estimate, Fit

LEAST_FAILURES = 3
_NO_SPREAD = (
    "These data do not show how the share that has failed grows with age. "
    "Add failures with exact times, or inspections at other ages."
)


@dataclass(frozen=True, eq=False)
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
    weights: dict[str, float] = field(default_factory=dict, repr=False)
    covariates: dict[str, Kind] = field(default_factory=dict, repr=False)
    confidence: float = field(default=0.95, repr=False)
    message: str = field(default="", repr=False)
    turn: Turn | None = field(default=None, repr=False)
    spread: AssetSpread | None = field(default=None, repr=False)
    leader: Fit | None = field(default=None, repr=False)
    reach: Reach | None = field(default=None, repr=False)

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
        return forecast(self.reach.ensemble, self.reach.data, horizon, periods, cost, age_limit)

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
    if not 0 < confidence < 1:
        raise InputError(f"The confidence level must be between 0 and 1, not {confidence}.")
    fitter = MaximumLikelihood(data)
    if data.failures < LEAST_FAILURES:
        message = (
            f"At least {LEAST_FAILURES} failures are needed to estimate how lives spread, and the data have "
            f"{data.failures}. Weibayes gives a lower bound on life from an assumed shape."
        )
        return Summary("undetermined", confidence=confidence, message=message)
    weibull = fitter(FAMILIES["weibull"])
    if weibull.status != "ok" or not _shows_spread(data):
        message = weibull.message if weibull.status == "failed" else _NO_SPREAD
        return Summary("undetermined", confidence=confidence, message=message)

    spread = asset_spread(data, weibull.parameters["shape"], confidence)
    averaged = average(fitter, weibull, data.failures, spread.design_effect if spread else 1.0)
    ensemble = Ensemble(averaged.members, confidence)
    influential = influential_covariates(data)
    shape = _shape(data, weibull, ensemble.band(averaged.weibull_shapes), spread, influential, confidence)
    verdict, turn = shape_verdict(shape.lower, shape.upper or math.inf), None
    # Pooling unlike units bends the hazard by itself, so then only the shape among like units counts.
    if not influential and not (spread and spread.unequal):
        log_hazards = band_log_hazards(ensemble, fitter.likelihood)
        if turn := hazard_turn(ensemble, log_hazards):
            verdict = "mixed"
        elif verdict == "constant" and not may_be_level(ensemble, log_hazards):
            verdict = "undetermined"
    reach = Reach.of(ensemble, data)
    return Summary(
        verdict=verdict,
        b10=reach.life(0.1),
        median=reach.life(0.5),
        mean=reach.mean(),
        shape=shape,
        weights={member.name: member.weight for member in averaged.members},
        covariates=influential,
        confidence=confidence,
        turn=turn,
        spread=spread,
        leader=averaged.leader,
        reach=reach,
    )


def _shape(
    data: LifeData, pooled: Fit, band: Band, spread: AssetSpread | None, terms: dict[str, Kind], confidence: float
) -> Estimate:
    """The Weibull shape among units that are alike."""
    if spread:
        return Estimate.between(*spread.shape)
    if terms:
        with suppress(InputError):
            return regress(data, terms, "weibull", confidence).shape()
    lower, upper = float(band.lower), float(band.upper)
    return Estimate(min(max(pooled.parameters["shape"], lower), upper), lower, upper)


def _shows_spread(data: LifeData) -> bool:
    if not data.has_intervals:
        return True
    ages = np.r_[data.lower, data.upper, data.entry]
    return bool(ages.min(where=ages > 0, initial=np.inf) < data.last)
