"""How a plant's production is spread over the hours of a year."""

from dataclasses import dataclass

import numpy as np

from reliadash.errors import InputError

HOURS_IN_SHAPE = 8760


@dataclass(frozen=True, eq=False)
class ProductionProfile:
    """`shape` has each hour's share of a year's energy, from 1 January at 00:00 in a year of 365 days."""

    shape: np.ndarray
    column: str = ""  # that it was read from
    notes: tuple[str, ...] = ()


def typical_year(month: np.ndarray, day: np.ndarray, hour: np.ndarray, output: np.ndarray) -> np.ndarray:
    """The shape of hourly outputs. Several years are averaged, 29 February is dropped, and night's use counts as 0."""
    month_starts = np.arange("2001-01", "2002-01", dtype="M8[M]").astype("M8[D]").astype(int)
    kept = ~((month == 2) & (day == 29))
    hours = ((month_starts[month - 1] - month_starts[0] + day - 1) * 24 + hour)[kept]
    counts = np.bincount(hours, minlength=HOURS_IN_SHAPE)
    # Daylight saving skips an hour of the night, and a logger may miss a few more.
    if len(counts) > HOURS_IN_SHAPE or (counts == 0).sum() > 24:
        raise InputError(
            f"A production profile needs every hour of a year, and this one has {np.count_nonzero(counts):,} of 8,760."
        )
    means = np.bincount(hours, np.maximum(output[kept], 0), HOURS_IN_SHAPE) / np.maximum(counts, 1)
    if not means.any():
        raise InputError("The production profile has no output in any hour.")
    return means / means.sum()
