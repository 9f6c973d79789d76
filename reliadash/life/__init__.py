"""Life data, estimators, bounds, averaging over families, regression and planning."""

from reliadash.life.data import LifeData
from reliadash.life.methods import fit
from reliadash.life.ranking import rank
from reliadash.life.result import Fit

__all__ = ["Fit", "LifeData", "fit", "rank"]
