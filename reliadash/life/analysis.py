"""From lives to a fit: which data, which family, which method, and how sure."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.errors import InputError
from reliadash.life import Fit, LifeData, fit, rank
from reliadash.life.empirical import Empirical, empirical, plotting_positions
from reliadash.life.methods import WEIBULL_ONLY
from reliadash.life.ranking import Recommendation, recommend
from reliadash.life.settings import Model
from reliadash.life.uncertainty.bounds import Bounds, bounds
from reliadash.progress import Progress

WEIBAYES_FAILURES = 2
_PLOTTED_POINTS = 600


@dataclass(frozen=True, eq=False)
class LifeSet:
    """Something in a file that can be fitted. Its data and cautions are worked out when first asked for."""

    key: str
    label: str
    kind: Literal["lives", "repairs"]
    unit: str
    make_data: Callable[[], LifeData] = field(repr=False)
    component: str | None = None
    make_cautions: Callable[[], tuple[str, ...]] = field(default=tuple, repr=False)
    find_trend: Callable[[], str | None] = field(default=lambda: None, repr=False)

    @cached_property
    def data(self) -> LifeData:
        return self.make_data()

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        return self.make_cautions()

    @cached_property
    def trend(self) -> str | None:
        """A warning, where the failures follow a trend and so are not lives of one distribution."""
        return self.find_trend()


@dataclass(frozen=True, eq=False)
class Lives:
    """The chosen lives, and what follows from them whatever model is on screen."""

    life_set: LifeSet
    data: LifeData

    @property
    def unit(self) -> str:
        return self.life_set.unit

    @cached_property
    def ranking(self) -> list[Fit]:
        return rank(self.data)

    @cached_property
    def recommendation(self) -> Recommendation:
        return recommend(self.ranking, self.data.failures)

    @cached_property
    def steps(self) -> Empirical:
        return empirical(self.data)

    @cached_property
    def positions(self) -> tuple[Array, Array]:
        return plotting_positions(self.data, _PLOTTED_POINTS)

    def best(self, family: str) -> Fit:
        """The family's maximum-likelihood fit."""
        return next(each for each in self.ranking if each.family == family)


@dataclass(frozen=True, eq=False)
class Analysis:
    lives: Lives
    fit: Fit
    bounds: Bounds | None
    no_bounds: str = ""  # why there are none


def method_for(lives: Lives, model: Model) -> str:
    """Left to choose, we do not estimate a shape from two failures."""
    too_few = lives.data.failures <= WEIBAYES_FAILURES and not lives.data.has_intervals
    unchosen = model.method == "mle" and (model.family is None or not lives.data.failures)
    return "weibayes" if too_few and unchosen else model.method


@remembered
def analyse(lives: Lives, model: Model, *, progress: Progress | None = None) -> Analysis:
    """Raises InputError, with the reason, where the model has no fit."""
    method = method_for(lives, model)
    family = "weibull" if method in WEIBULL_ONLY else model.family or lives.recommendation.fit.family
    found = fitted(lives, family, method, model)
    if found.distribution is None:
        raise InputError(found.message)
    try:
        limits = bounds(found, lives.data, model.confidence, model.bounds, progress)
    except InputError as error:
        return Analysis(lives, found, None, str(error))
    return Analysis(lives, limits.fit, limits)


def fitted(lives: Lives, family: str, method: str, model: Model) -> Fit:
    if method == "mle":
        return lives.best(family)
    return _fitted(lives, family, method, model.assumed_shape, (model.prior_shape_low, model.prior_shape_high))


@remembered
def _fitted(lives: Lives, family: str, method: str, shape: float, shape_range: tuple[float, float]) -> Fit:
    return fit(lives.data, family, method, assumed_shape=shape, shape_range=shape_range)


def overlaid(analysis: Analysis, families: tuple[str, ...], model: Model) -> list[Fit]:
    """The other families to draw, by the same method where it applies to them; those that failed are included."""
    method = "mle" if analysis.fit.method in WEIBULL_ONLY else analysis.fit.method
    return [fitted(analysis.lives, name, method, model) for name in families if name != analysis.fit.family]
