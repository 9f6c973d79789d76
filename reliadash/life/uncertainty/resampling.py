"""Data like the given data, fitted again: what the bootstrap's bounds and p-values rest on."""

from collections.abc import Iterator

import numpy as np

from reliadash.distributions import Distribution
from reliadash.distributions.logspace import Array
from reliadash.errors import InputError
from reliadash.life.data import LifeData
from reliadash.life.empirical import empirical
from reliadash.life.methods import refit
from reliadash.life.result import Fit
from reliadash.progress import Progress

RESAMPLES, MOST_ROWS = 499, 50_000


def refits(fit: Fit, data: LifeData, count: int, progress: Progress | None) -> Iterator[tuple[Fit, LifeData]]:
    """Resamples that could be fitted, each with its fit. Raises InputError at the end if too many could not."""
    rows, rng, unfitted = data.merged, np.random.default_rng(0), 0
    if rows.counts.size > MOST_ROWS:
        raise InputError(
            f"The bootstrap takes at most {MOST_ROWS:,} distinct rows, and there are {rows.counts.size:,}. "
            "Use maximum likelihood with Wald bounds, which are accurate at this size."
        )
    for done in range(count):
        again = _resample(fit, rows, rng)
        if (found := refit(fit, again)).distribution is None:
            unfitted += 1
        else:
            yield found, again
        if progress:
            progress((done + 1) / count)
    if unfitted > 0.15 * count:
        raise InputError(
            f"There are too few failures for a bootstrap: {unfitted} of {count} resamples had no fit. "
            "Use maximum likelihood with likelihood-ratio bounds."
        )


def _resample(fit: Fit, rows: LifeData, rng: np.random.Generator) -> LifeData:
    """New lives from the fit. Intervals do not say when a unit would be inspected, so those are reweighted."""
    if not rows.has_intervals and rows.units <= MOST_ROWS:
        return redrawn(fit.life, rows, rng)
    if fit.method == "mle":  # fractional weights leave no resample without failures
        return rows.reweighted(rng.gamma(rows.counts))
    return rows.reweighted(rng.multinomial(rows.units, rows.counts / rows.units).astype(float))


def redrawn(life: Distribution, data: LifeData, rng: np.random.Generator) -> LifeData:
    """New lives for the same units, with the same entry ages and the same kind of censoring."""
    row = np.repeat(np.arange(data.counts.size), data.counts.astype(int))
    times, failed, entry = data.lower[row], data.failed[row], data.entry[row]
    spent = life.cumulative_hazard(data.entry)[row] if data.has_entry or life.earliest < 0 else 0.0
    lives = np.maximum(life.at_cumulative_hazard(spent + rng.standard_exponential(times.size)), 1e-100)
    if failed.all():
        stops = np.full(times.size, 1e100)
    elif (times[~failed] == times[failed].max()).all():  # Type II: the test stops at the same failure number
        stops = np.full(times.size, min(np.sort(lives)[data.failures - 1], 1e100))
    else:
        stops = np.where(failed, _later_stops(data, times, rng), times)
    return LifeData.from_times(np.maximum(np.minimum(lives, stops), entry), lives <= stops, entry=entry)


def _later_stops(data: LifeData, times: Array, rng: np.random.Generator) -> Array:
    """When a unit that failed would have been suspended: drawn from the suspensions' own Kaplan-Meier curve."""
    stops = empirical(LifeData(data.lower, np.where(data.failed, np.inf, data.lower), data.counts, data.entry))
    spent = np.cumsum(-np.log1p(-np.minimum(stops.failures / stops.at_risk, 1 - 1e-15)))
    reached = np.r_[0.0, spent][np.searchsorted(stops.times, times)] + rng.standard_exponential(times.size)
    return np.r_[stops.times, data.last][np.searchsorted(spent, reached)]
