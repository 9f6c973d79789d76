"""Which families the headline rests on, and with what weights."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from reliadash.distributions import FAMILIES
from reliadash.life.averaging.ensemble import Draws, FamilyDraws, Member
from reliadash.life.averaging.piecewise import PiecewiseFit
from reliadash.life.averaging.plausible import Sampler, normal_sampler, sampler
from reliadash.life.estimators.maximum_likelihood import MaximumLikelihood
from reliadash.life.likelihood import Likelihood, Points
from reliadash.life.optimize.search import COARSE_BINS
from reliadash.life.result import Fit

# None of these has an age that no unit outlives, which a censored test would place just after its own end.
FLEXIBLE = ("gompertz", "weibull_3p", "weibull_defective", "weibull_competing", "weibull_mixture")
PIECEWISE = "piecewise"

_LEAST_WEIGHT = 1e-3
_TESTED_FROM = 15  # failures
# P-values of the test of fit: the piecewise curve gets a share below the first and half at the last, and the flexible
# families are tried below the second.
_HEDGED, _DOUBTED, _EVEN_ODDS = 0.3, 0.05, 0.03
_FAILURES_PER_PARAMETER = 5
_FAMILIAR = 1.0  # of log-likelihood that another family must gain to be named in place of the Weibull


@dataclass(frozen=True, eq=False)
class Average:
    """`leader` is the one family that best stands for the members, where a single one is needed."""

    members: tuple[Member, ...]
    leader: Fit
    weibull_shapes: np.ndarray


def average(fitter: MaximumLikelihood, fits: list[Fit], failures: int, design_effect: float = 1.0) -> Average:
    """Weigh the `standard_fits` by their likelihoods, unless none of them fits.

    They have two parameters each, so these are also their Akaike weights.
    """
    weibull = fits[0]
    heights = np.array([fit.log_likelihood for fit in fits]) / design_effect
    weights, best = special.softmax(heights), fits[int(heights.argmax())]
    leader = weibull if heights[0] > heights.max() - _FAMILIAR else best
    likelihood = fitter.condensed.condensed(2 * COARSE_BINS)
    samplers = {
        fit.family: sampler(fit, likelihood, design_effect)
        for fit, weight in zip(fits, weights, strict=True)
        if weight > _LEAST_WEIGHT
    }
    members = [
        Member(fit.family, weight, partial(_family_draws, fit.family, samplers[fit.family]))
        for fit, weight in zip(fits, weights, strict=True)
        if fit.family in samplers
    ]
    if remedy := _remedy(fitter, best, samplers[best.family], failures / design_effect, design_effect):
        piecewise, base = remedy
        members = [*(each._replace(weight=each.weight * (1 - piecewise.weight)) for each in members), piecewise]
        leader = leader if base is best else base
    members = [member for member in members if member.weight > _LEAST_WEIGHT]
    total = sum(member.weight for member in members)
    members = sorted((each._replace(weight=float(each.weight / total)) for each in members), key=lambda m: -m.weight)
    # With no survivors there is no tilt, and the Weibull's sample is already at hand.
    is_untilted = "weibull" in samplers and not likelihood.survived.times.size
    shapes = samplers["weibull"] if is_untilted else sampler(weibull, likelihood, design_effect, tilted=False)
    return Average(tuple(members), leader, shapes(2000)[:, 0])


def standard_fits(fitter: MaximumLikelihood, weibull: Fit) -> list[Fit]:
    """The Weibull, and those of the lognormal, loglogistic and gamma that have a fit."""
    fits = [weibull, fitter(FAMILIES["lognormal"]), fitter(FAMILIES["loglogistic"])]
    # The gamma is slow on many rows, so it is fitted to them all only if it comes near on the condensed ones.
    gamma = fitter.approximately(FAMILIES["gamma"])
    rivals = [fitter.condensed.at(fit.life) for fit in fits if fit.distribution]
    if gamma.log_likelihood is not None and all(gamma.log_likelihood > each - 30 for each in rivals if each):
        fits.append(gamma if fitter.condensed is fitter.likelihood else fitter(FAMILIES["gamma"]))
    return [fit for fit in fits if fit.log_likelihood is not None]


def _remedy(
    fitter: MaximumLikelihood, best: Fit, best_sampler: Sampler, failures: float, design_effect: float
) -> tuple[Member, Fit] | None:
    """Where the best standard family fits badly: a member that follows the data, and the family under it."""
    piecewise = PiecewiseFit.of(best.life, fitter.likelihood) if failures >= _TESTED_FROM else None
    if piecewise is None:
        return None
    p_value = piecewise.p_value(design_effect)
    # The chance of so long a quiet spell after the last failure, which the last band would hide.
    quiet = math.exp(-_expected_after_last_failure(best, fitter.likelihood) / design_effect)
    doubted = min(p_value, quiet) < _DOUBTED
    if not (doubted or p_value < _HEDGED):
        return None
    log_odds, base, base_sampler = math.log(_EVEN_ODDS / max(p_value, 1e-300)), best, best_sampler
    evidence, flexible = _best_flexible(fitter, best, failures, design_effect) if doubted else (0.0, None)
    if flexible and flexible.solution and (refitted := PiecewiseFit.of(flexible.life, fitter.likelihood)):
        log_odds, base, piecewise = max(log_odds, evidence), flexible, refitted
        base_sampler = normal_sampler(flexible.solution, design_effect)

    def draws(count: int) -> Draws:
        return piecewise.draws(_family_draws(base.family, base_sampler, count), design_effect)

    return Member(PIECEWISE, float(special.expit(log_odds)), draws), base


def _expected_after_last_failure(fit: Fit, likelihood: Likelihood) -> float:
    life, last = fit.life.rescaled(1 / likelihood.reference), likelihood.failure_times.times[-1]

    def beyond(points: Points) -> float:
        later = points.times > last
        return (life.cumulative_hazard(points.times[later]) - life.cumulative_hazard(last)) @ points.weights[later]

    return max(beyond(likelihood.survived) - beyond(likelihood.entered), 0.0)


def _best_flexible(
    fitter: MaximumLikelihood, standard: Fit, failures: float, design_effect: float
) -> tuple[float, Fit | None]:
    """The flexible family with the most evidence over `standard`, if any has some, and that evidence as log odds.

    It pays BIC's price for each further parameter, and 2 more for being one of several that were tried.
    """
    floor, price = fitter.condensed.at(standard.life), math.log(max(failures, 30)) / 2
    most, chosen, last = 0.0, None, float(fitter.condensed.times.max()) * fitter.condensed.reference
    for name in FLEXIBLE:
        size = len(FAMILIES[name].declared)
        if floor is None or failures < _FAILURES_PER_PARAMETER * size:
            continue
        fit = fitter.approximately(FAMILIES[name])
        if fit.status == "ok" and fit.log_likelihood is not None and not _levels_off_unseen(fit, last):
            evidence = (fit.log_likelihood - floor) / design_effect - (size - 2) * price - 2
            if evidence > most:
                most, chosen = evidence, fit
    return most, chosen


def _levels_off_unseen(fit: Fit, last: float) -> bool:
    """Whether it has the failures stop for good, though the data hold no long quiet spell to show that."""
    half, seen, far = fit.life.cumulative_hazard([last / 2, last, 4 * last])
    return bool(far < 1.5 * seen and half < 0.8 * seen)


def _family_draws(name: str, sample: Sampler, count: int) -> FamilyDraws:
    return FamilyDraws(FAMILIES[name], sample(count))
