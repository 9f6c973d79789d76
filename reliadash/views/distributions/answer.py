"""What a distribution is like, in words and tables."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from reliadash.cache import remembered
from reliadash.distributions import Distribution
from reliadash.distributions.hazard_shape import DESCRIPTIONS, hazard_shape
from reliadash.formatting import number
from reliadash.life.settings import Curve
from reliadash.views.blocks import Answer, Headline, Table

_QUANTILES = (0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99)
_NONE = "does not exist"


def curve_name(curve: Curve) -> str:
    values = ", ".join(f"{name} {number(value, 6)}" for name, value in zip(curve.names, curve.values, strict=True))
    return f"{curve.life().label} ({values})"


@remembered
def explorer_answer(life: Distribution) -> Answer:
    headlines = (
        Headline("B10 life", _or_none(life.ppf(0.1)), help="The age by which 10 % of units have failed."),
        Headline("Median life", _or_none(life.ppf(0.5)), help="The age by which half have failed."),
        Headline("Mean life", _or_none(life.mean()), help="The average life. A long enough tail has none."),
        Headline("Standard deviation", _or_none(math.sqrt(max(life.variance(), 0))), help="The spread of the lives."),
    )
    return Answer(f"The hazard {DESCRIPTIONS[hazard_shape(life)]}.", headlines, basis=f"{life.label}. {life.use}")


def summary_table(curves: Sequence[Curve]) -> Table:
    columns = {curve_name(curve): _measures(curve.life()) for curve in curves}
    frame = pd.DataFrame(columns).rename_axis("Measure").reset_index()
    return Table("Moments and quantiles", frame, dict.fromkeys(columns, lambda value: _or_none(value, 4)))


def sample(life: Distribution, size: int, seed: int) -> pd.DataFrame:
    """A life table that can be uploaded again. A unit that never fails is suspended at the last failure."""
    lives = life.rvs(size, seed)
    failed = np.isfinite(lives)
    times = np.where(failed, lives, lives.max(where=failed, initial=0.0))
    return pd.DataFrame({"synthetic time": times, "status": np.where(failed, "failed", "suspended")})


@remembered
def _measures(life: Distribution) -> dict[str, float]:
    shape = {"Variance": life.variance(), "Skewness": life.skewness(), "Excess kurtosis": life.kurtosis()}
    raw = {f"Raw moment {order}": life.moment(order) for order in (2, 3, 4)}
    lives = {f"B{100 * share:g}": float(life.ppf(share)) for share in _QUANTILES}
    return {"Mean": life.mean(), "Mode": life.mode(), **shape, **raw, **lives}


def _or_none(value: float, digits: int = 3) -> str:
    return number(value, digits) if math.isfinite(value) else _NONE
