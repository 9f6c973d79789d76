"""The estimation methods, behind one function."""

from reliadash.distributions import family_named
from reliadash.errors import InputError
from reliadash.life.data import LifeData
from reliadash.life.estimators.assumed_shape import bayesian, weibayes
from reliadash.life.estimators.matching import match
from reliadash.life.estimators.maximum_likelihood import MaximumLikelihood
from reliadash.life.result import Fit, failed_fit

METHODS = {
    "mle": "Maximum likelihood",
    "rrx": "Rank regression on X",
    "rry": "Rank regression on Y",
    "moments": "Moments",
    "quantiles": "Quantile matching",
    "cvm": "Least Cramér-von Mises",
    "ks": "Least Kolmogorov-Smirnov",
    "ad": "Least Anderson-Darling",
    "weibayes": "Weibayes",
    "bayes": "Bayesian",
}
WEIBULL_ONLY = ("weibayes", "bayes")


def fit(
    data: LifeData,
    family: str,
    method: str = "mle",
    *,
    assumed_shape: float = 1.0,
    shape_range: tuple[float, float] = (0.5, 5.0),
) -> Fit:
    """Fit one family. Where the data or the method allow no fit, the status is "failed" and the message says why.

    `assumed_shape` is for "weibayes". `shape_range` holds 99 % of the prior for "bayes".
    """
    chosen = family_named(family)
    if method not in METHODS:
        raise InputError(f"There is no method named {method!r}. Choose one of: {', '.join(METHODS)}.")
    if method == "mle":
        return MaximumLikelihood(data)(chosen)
    if method not in WEIBULL_ONLY:
        return match(data, chosen, method)
    if family != "weibull":
        return failed_fit(family, method, "This method is for the Weibull only.")
    return weibayes(data, assumed_shape) if method == "weibayes" else bayesian(data, shape_range)


def refit(earlier: Fit, data: LifeData) -> Fit:
    """The same family and method on similar data, starting from the earlier answer."""
    family = family_named(earlier.family)
    near = earlier.solution
    if earlier.method == "mle":
        return MaximumLikelihood(data, near)(family)
    return match(data, family, earlier.method, near)
