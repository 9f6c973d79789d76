"""Maximum likelihood, the default method."""

from dataclasses import replace
from functools import cached_property

from reliadash.distributions import Distribution
from reliadash.distributions.weibull import Weibull
from reliadash.life.data import LifeData
from reliadash.life.estimators.weibull_profile import profile_fit
from reliadash.life.likelihood import Likelihood
from reliadash.life.location_scale.engine import LocationScaleLikelihood
from reliadash.life.location_scale.plain import plain_fit
from reliadash.life.location_scale.standard import STANDARDS
from reliadash.life.optimize.search import COARSE_BINS, FINE_BINS, Search, sketch_of
from reliadash.life.optimize.status import judged, obstacle, without_cliff
from reliadash.life.result import Fit, Solution, Space, failed_fit


class MaximumLikelihood:
    """Fits any number of families to the same data, sharing the work. `near` is a solution on similar data."""

    def __init__(self, data: LifeData, near: Solution | None = None) -> None:
        self._data, self._near = data, near

    def __call__(self, family: type[Distribution]) -> Fit:
        if reason := obstacle(self._data, len(family.declared)):
            return failed_fit(family.name, "mle", reason)
        if family is Weibull and (quick := profile_fit(self._data)):
            return quick
        if family.name in STANDARDS and (quick := plain_fit(self._data, self._location_scale, STANDARDS[family.name])):
            return quick
        return self._searched(family, self._search)

    def approximately(self, family: type[Distribution]) -> Fit:
        """The fit to the condensed data, which is quick at any size and exact for a few hundred rows."""
        if self._search.fine is self._search.full:
            return self(family)
        return self._searched(family, self._condensed_search)

    def _searched(self, family: type[Distribution], search: Search) -> Fit:
        optimum = search.best(family, self._near.point if self._near else None)
        fit = judged(Space(family, search.sketch), optimum, search.fine, "mle", self._data.units)
        if optimum is None or fit.distribution is None:
            return fit
        fit = replace(fit, log_likelihood=optimum.value + self.likelihood.unit_term)
        return without_cliff(fit, self._data)

    @cached_property
    def _location_scale(self) -> LocationScaleLikelihood:
        return LocationScaleLikelihood.of(self._data)

    @cached_property
    def likelihood(self) -> Likelihood:
        return Likelihood.of(self._data, self._near.space.sketch.reference if self._near else None)

    @cached_property
    def condensed(self) -> Likelihood:
        return self.likelihood.condensed(FINE_BINS)

    @cached_property
    def _condensed_search(self) -> Search:
        return replace(self._search, full=self._search.fine, optima={})

    @cached_property
    def _search(self) -> Search:
        full, fine = self.likelihood, self.condensed
        coarse = fine.condensed(COARSE_BINS)
        sketch = sketch_of(full, self._near.space.sketch if self._near else sketch_of(fine))
        return Search(sketch, full.failure_times.times, coarse, fine, full, {})
