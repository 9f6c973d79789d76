"""The catalogue of life distributions. A family is one file and one line here."""

from reliadash.distributions.base import Distribution
from reliadash.distributions.cauchy_weibull_logistic import CauchyWeibullLogistic
from reliadash.distributions.epsilon import Epsilon
from reliadash.distributions.exponential import Exponential
from reliadash.distributions.exponentiated_weibull import ExponentiatedWeibull
from reliadash.distributions.extended_lomax import ExtendedLomax
from reliadash.distributions.gamma import Gamma
from reliadash.distributions.gompertz import Gompertz
from reliadash.distributions.gumbel import Gumbel
from reliadash.distributions.kies_lomax import KiesLomax
from reliadash.distributions.loglogistic import Loglogistic
from reliadash.distributions.lognormal import Lognormal
from reliadash.distributions.lomax import Lomax
from reliadash.distributions.normal import Normal
from reliadash.distributions.tlew import ToppLeoneExponentialWeibull
from reliadash.distributions.weibull import Weibull
from reliadash.distributions.weibull_3p import Weibull3P
from reliadash.distributions.weibull_competing import WeibullCompeting
from reliadash.distributions.weibull_defective import WeibullDefective
from reliadash.distributions.weibull_epsilon import WeibullEpsilon
from reliadash.distributions.weibull_mixture import WeibullMixture
from reliadash.errors import InputError

__all__ = ["FAMILIES", "Distribution", "distribution", "family_named"]

# The more familiar come first, which settles a tie in a ranking.
_CATALOGUE: tuple[type[Distribution], ...] = (
    Exponential,
    Weibull,
    Lognormal,
    Gamma,
    Loglogistic,
    Normal,
    Gumbel,
    Gompertz,
    Lomax,
    Epsilon,
    Weibull3P,
    ExponentiatedWeibull,
    WeibullDefective,
    KiesLomax,
    WeibullEpsilon,
    CauchyWeibullLogistic,
    WeibullCompeting,
    ExtendedLomax,
    ToppLeoneExponentialWeibull,
    WeibullMixture,
)
FAMILIES = {family.name: family for family in _CATALOGUE}


def family_named(name: str) -> type[Distribution]:
    if name not in FAMILIES:
        raise InputError(f"There is no family named {name!r}. Choose one of: {', '.join(FAMILIES)}.")
    return FAMILIES[name]


def distribution(name: str, /, **parameters: float) -> Distribution:
    """A life distribution, such as `distribution("weibull", shape=2.0, scale=1000.0)`."""
    return family_named(name)(**parameters)
