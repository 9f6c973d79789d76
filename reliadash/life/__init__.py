"""Life data, estimators, bounds, and goodness of fit."""

from reliadash.life.data import LifeData
from reliadash.life.methods import fit
from reliadash.life.ranking import rank
from reliadash.life.result import Fit

__all__ = ["Fit", "LifeData", "fit", "rank"]
