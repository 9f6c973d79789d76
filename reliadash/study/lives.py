"""From a study to fitted lives: which data, which family, which method, and how sure."""

from dataclasses import dataclass
from functools import cached_property

from reliadash.distributions.logspace import Array
from reliadash.errors import InputError
from reliadash.fitting import Fit, LifeData, fit, rank
from reliadash.fitting.bounds import Bounds, bounds
from reliadash.fitting.empirical import Empirical, empirical, plotting_positions
from reliadash.fitting.methods import WEIBULL_ONLY
from reliadash.fitting.ranking import Recommendation, recommend
from reliadash.fitting.resampling import Progress
from reliadash.study.cache import remembered
from reliadash.study.settings.fit import Model, Sample
from reliadash.study.settings.source import Source
from reliadash.study.source import LifeSet, example_file, life_sets, per_reading

WEIBAYES_FAILURES = 2
_PLOTTED_POINTS = 600


@dataclass(frozen=True, eq=False)
class Lives:
    """The chosen lives, and what follows from them whatever model is on screen."""

    source: Source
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

    @property
    def source(self) -> Source:
        return self.lives.source


def fit_source(source: Source) -> Source:
    return source if source.content else example_file("generator_fans.csv")


@per_reading
def lives_of(source: Source, sample: Sample) -> Lives:
    sets = life_sets(source)
    if not sets:
        raise InputError("This file has no lives to fit. Check how it was read on the data screen.")
    chosen = next((each for each in sets if each.key == sample.life_set), sets[0])
    data = chosen.data if sample.units_on_test is None else chosen.data.on_test(sample.units_on_test, sample.stopped_at)
    return Lives(source, chosen, data)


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
