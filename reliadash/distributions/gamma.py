import numpy as np
from scipy import special

from reliadash.distributions.base import Distribution
from reliadash.distributions.logspace import Array, level_from, log_cdf_at
from reliadash.distributions.quadrature import invert_between
from reliadash.distributions.traits import Axis, Parameter, Sketch, level_axis, log_axis

# Below this, SciPy's incomplete gamma functions are about to underflow.
_TINY = 1e-280


class Gamma(Distribution):
    name = "gamma"
    label = "Gamma"
    formula = r"f(t) = \frac{t^{\text{shape}-1} e^{-t/\text{scale}}}{\Gamma(\text{shape})\,\text{scale}^{\text{shape}}}"
    use = "Failure after a number of random shocks: a hazard that levels off."
    declared = (
        Parameter("shape", "The number of shocks that a unit takes.", 3.0),
        Parameter("scale", "The mean time between shocks.", 300.0, time_power=1),
    )
    contains = {"exponential": lambda sketch, level: (level, 0.0)}

    @staticmethod
    def levels(x: Array, shape: Array, scale: Array) -> tuple[Array, Array]:
        log_z = np.log(x) - np.log(scale)
        log_density = (shape - 1) * log_z - x / scale - special.gammaln(shape)
        a, z = np.broadcast_arrays(shape, x / scale)
        upper = z > a
        tail = np.empty(z.shape)
        tail[upper], tail[~upper] = special.gammaincc(a[upper], z[upper]), special.gammainc(a[~upper], z[~upper])
        log_tail, log_bulk = np.array(np.log(tail)), np.log1p(-tail)
        log_hazard = np.array(log_density - np.where(upper, log_tail, log_bulk))
        if (early := (tail < _TINY) & ~upper).any():
            series = special.hyp1f1(1, a[early] + 1, z[early]) / a[early]
            log_tail[early] = np.asarray(log_density + log_z)[early] + np.log(series)
        if (late := (tail < _TINY) & upper).any():
            log_hazard[late] = np.log(_late_hazard(a[late], z[late]))
            log_tail[late] = np.asarray(log_density)[late] - log_hazard[late]
        level = level_from(np.where(upper, log_bulk, log_tail), np.where(upper, log_tail, log_bulk))
        return level, log_hazard - np.log(scale)

    @staticmethod
    def time_at(level: Array, shape: Array, scale: Array) -> Array:
        level, a = np.broadcast_arrays(level, shape)
        hazard, early = np.exp(level), level < -2
        z = np.empty(level.shape)
        z[early] = special.gammaincinv(a[early], np.exp(log_cdf_at(level[early])))
        z[~early] = special.gammainccinv(a[~early], np.exp(-np.asarray(hazard)[~early]))
        if (late := (hazard > 600) & (hazard < np.inf)).any():
            low, high = np.asarray(hazard)[late] / 2, 2 * np.asarray(hazard)[late] + 4 * a[late]
            z[late] = invert_between(lambda x: Gamma.levels(x, a[late], np.array(1.0)), level[late], low, high)
        return z * scale

    @staticmethod
    def closed_moment(order: float, shape: Array, scale: Array) -> Array:
        return scale**order * special.poch(shape, order)

    @staticmethod
    def axes(sketch: Sketch) -> tuple[Axis, ...]:
        return level_axis(sketch), log_axis(1e-3, 1e9, sketch.shape, sketch.shape**2 / 1.5)

    @staticmethod
    def from_search(sketch: Sketch, level: Array, log_shape: Array) -> tuple[Array, ...]:
        shape = np.exp(log_shape)
        return shape, 1 / Gamma.time_at(level, shape, np.array(1.0))


def _late_hazard(a: Array, z: Array) -> Array:
    """Legendre's continued fraction, which needs few terms this far above the mean."""
    fraction = np.zeros_like(z)
    for k in range(12, 0, -1):
        fraction = k * (k - a) / (z + 2 * k + 1 - a - fraction)
    return 1 + (1 - a - fraction) / z
