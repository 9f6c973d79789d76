"""The Extended Lomax of Maihulla, Yusuf, Khoo and Hassan."""

import numpy as np

from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array, softplus
from reliadash.distributions.traits import Axis, Parameter, Sketch, level_axis, log_axis, slope_axis

B = Parameter("b", "Sets the early hazard: it falls at first below 1, and rises above 1.", 1.5)
KAPPA = Parameter("kappa", "With b, sets the late hazard: it rises where b times kappa is above 1.", 0.8)
LAM = Parameter("lam", "One over the time at which early behaviour gives way to late.", 0.01, time_power=-1)
_LIMIT = 1e-11


def lam_axis(sketch: Sketch, *starts: float) -> Axis:
    return log_axis(_LIMIT / sketch.last, 1e12, *starts)


def _log_gain(log_growth: Array, log_lam: Array) -> Array:
    """ln(slope on Weibull paper at time 1 / b), where growth = kappa ln(1 + lam)."""
    stretch = softplus(log_lam)
    return log_growth + log_lam - stretch - np.log(stretch * -np.expm1(-np.exp(log_growth)))


def _from_kies_lomax(sketch: Sketch, level: Array, log_b: Array, log_lam: Array) -> tuple[Array, ...]:
    log_growth = np.log(softplus(level / np.exp(log_b)))
    return level, log_b + _log_gain(log_growth, log_lam), log_growth, log_lam


def _with_unit_b(level: Array, log_growth: Array, log_lam: Array) -> tuple[Array, ...]:
    return level, _log_gain(log_growth, log_lam), log_growth, log_lam


class ExtendedLomax(Distribution):
    name = "extended_lomax"
    label = "Extended Lomax"
    formula = r"R(t) = \exp\left\{-a\left[(1 + \lambda t)^{\kappa} - 1\right]^{b}\right\}"
    use = "One Weibull slope early in life and another late: rising, falling, bathtub or humped hazards."
    declared = (Parameter("a", "Multiplies the hazard at every age.", 0.5), B, KAPPA, LAM)
    presets = {"Printed estimates (Maihulla and others)": (13.237, 8.648, 9.183, 5.984)}
    contains = {
        "kies_lomax": _from_kies_lomax,
        "lomax": lambda sketch, level, log_scale: _with_unit_b(level, np.log(_LIMIT), -log_scale),
        "gompertz": lambda sketch, level, log_scale: _with_unit_b(level, -log_scale, np.log(_LIMIT / sketch.last)),
    }

    @staticmethod
    def levels(x: Array, a: Array, b: Array, kappa: Array, lam: Array) -> tuple[Array, Array]:
        stretch = np.log1p(lam * x)
        growth = kappa * stretch
        log_share = np.log(-np.expm1(-growth))
        level = np.log(a) + b * (growth + log_share)
        return level, level + np.log(b * kappa * lam) - stretch - log_share

    @staticmethod
    def time_at(level: Array, a: Array, b: Array, kappa: Array, lam: Array) -> Array:
        return np.expm1(softplus((level - np.log(a)) / b) / kappa) / lam

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        growth = log_axis(_LIMIT, 1e4, 0.1, 1.0, 4.0)
        return level_axis(sketch), slope_axis(sketch), growth, lam_axis(sketch, 0.1 / sketch.last, 3.0, 100.0)

    @staticmethod
    def from_search(
        sketch: Sketch, level: Array, log_slope: Array, log_growth: Array, log_lam: Array
    ) -> tuple[Array, ...]:
        growth, b = np.exp(log_growth), np.exp(log_slope - _log_gain(log_growth, log_lam))
        a = np.exp(level - b * (growth + np.log(-np.expm1(-growth))))
        return a, b, growth / softplus(log_lam), np.exp(log_lam)
