"""Which family to believe."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from reliadash.distributions import FAMILIES, family_named
from reliadash.errors import InputError
from reliadash.life.data import LifeData
from reliadash.life.estimators.maximum_likelihood import MaximumLikelihood
from reliadash.life.result import Fit

AS_GOOD = 2.0  # AICc
_FAILURES_PER_PARAMETER = 3
_INTRICATE = 4  # parameters


@dataclass(frozen=True)
class Recommendation:
    fit: Fit
    reason: str


def rank(data: LifeData, families: Iterable[str] | None = None) -> list[Fit]:
    """Maximum-likelihood fits of every family, or of those named, best first."""
    fitter = MaximumLikelihood(data)
    return ranked(fitter(family_named(name)) for name in (FAMILIES if families is None else families))


def ranked(fits: Iterable[Fit]) -> list[Fit]:
    """By AICc. Then come the fits with too few units for one, the spikes, and the failures."""
    return sorted(fits, key=lambda fit: (fit.aic is None, fit.spike, fit.aicc is None, round(_score(fit), 6)))


def akaike_weights(fits: Sequence[Fit]) -> list[float | None]:
    """Each fit's share of the evidence, among those that can be compared."""
    scores = np.array([np.inf if fit.spike or fit.aicc is None else fit.aicc for fit in fits])
    if not np.isfinite(scores).any():
        return [None] * len(fits)
    evidence = np.exp((scores.min() - scores) / 2)
    return [
        float(each / evidence.sum()) if score < np.inf else None for each, score in zip(evidence, scores, strict=True)
    ]


def gain_per_point(fit: Fit, over: Fit) -> float | None:
    """How much likelier the average unit is under one fit than under another."""
    if fit.log_likelihood is None or over.log_likelihood is None:
        return None
    return math.expm1(min((fit.log_likelihood - over.log_likelihood) / fit.units, 700))


def recommend(fits: Sequence[Fit], failures: int) -> Recommendation:
    """The simplest adequate fit among those within 2 AICc of the best adequate one. `fits` is ranked."""
    best = fits[0]
    if best.distribution is None:
        raise InputError(best.message)
    plain = [fit for fit in fits if fit.size < _INTRICATE and _flaw(fit, failures, []) is None]
    adequate = [fit for fit in fits if _flaw(fit, failures, plain) is None] or [best]
    leader, familiarity = adequate[0], list(FAMILIES)
    rivals = [
        fit for fit in adequate if fit is leader or (fit.aicc is not None and fit.aicc <= _score(leader) + AS_GOOD)
    ]
    choice = min(rivals, key=lambda fit: (fit.size, familiarity.index(fit.family)))
    if choice is best:
        reason = "it has the best AICc" + ", and no simpler family comes close" * (choice.size > 1)
    elif choice is not leader:
        virtue = "simpler" if choice.size < leader.size else "more widely used"
        reason = f"it fits as well as the {leader.label} (within {AS_GOOD:g} AICc) and is {virtue}"
    else:
        reason = f"the {best.label} scores better, but {_flaw(best, failures, plain)}"
    return Recommendation(choice, f"Recommended: {choice.label}, because {reason}.")


def _flaw(fit: Fit, failures: int, plain: Sequence[Fit]) -> str | None:
    if fit.status != "ok":
        return "the data do not determine all its parameters"
    if fit.size > 2 and failures < _FAILURES_PER_PARAMETER * fit.size:
        return f"{failures} failures are too few for its {fit.size} parameters"
    if fit.life.cdf(0.0) > 0.01:
        return "it gives more than 1 % of units a negative life"
    # By AICc alone, a mixture is chosen for about a third of the samples of 200 that come from one Weibull.
    if fit.size >= _INTRICATE and any(_strict(other, failures) < _strict(fit, failures) for other in plain):
        return f"not by more than chance gives a family with {fit.size} parameters"
    return None


def _strict(fit: Fit, failures: int) -> float:
    """BIC on the number of failures, which is what censored data's information grows with."""
    return fit.size * math.log(max(failures, 30)) - 2 * (fit.log_likelihood or 0.0)


def _score(fit: Fit) -> float:
    return next((score for score in (fit.aicc, fit.aic) if score is not None), math.inf)
