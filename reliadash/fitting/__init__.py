"""Life data, estimators, bounds, goodness of fit and trend."""

from reliadash.fitting.lifedata import LifeData
from reliadash.fitting.methods import fit
from reliadash.fitting.ranking import rank
from reliadash.fitting.result import Fit

__all__ = ["Fit", "LifeData", "fit", "rank"]
