"""Reliadash's Python interface. What is exported here is stable; the subpackages are internal."""

from reliadash.distributions import distribution
from reliadash.errors import InputError
from reliadash.life import LifeData, fit, rank

__all__ = ["InputError", "LifeData", "distribution", "fit", "rank"]
