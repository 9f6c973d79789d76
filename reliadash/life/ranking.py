"""Every family, in the order of its score."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from reliadash.distributions import FAMILIES, family_named
from reliadash.life.data import LifeData
from reliadash.life.estimators.maximum_likelihood import MaximumLikelihood
from reliadash.life.result import Fit


def rank(data: LifeData, families: Iterable[str] | None = None) -> list[Fit]:
    """Maximum-likelihood fits of every family, or of those named, best first."""
    families = [families] if isinstance(families, str) else families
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


def _score(fit: Fit) -> float:
    return next((score for score in (fit.aicc, fit.aic) if score is not None), math.inf)
