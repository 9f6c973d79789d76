"""The summary of some lives and their regression, as Python programs see them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING, Any

import pandas as pd
from numpy.typing import ArrayLike

from reliadash.api.fits import as_life_data, as_lives
from reliadash.errors import InputError
from reliadash.life import LifeData
from reliadash.life.analysis import Analysis
from reliadash.life.averaging import evidence
from reliadash.life.averaging import summary as averaging
from reliadash.life.averaging.condition import summary_at
from reliadash.life.regression import model
from reliadash.life.regression.checks import Checks, checks, groups
from reliadash.life.settings import Model

if TYPE_CHECKING:
    import plotly.graph_objects as go

_BOUNDED = ["estimate", "lower", "upper"]


class Summary(averaging.Summary):
    __doc__ = averaging.Summary.__doc__

    @property
    def summary(self) -> pd.DataFrame:
        """The figures and their bounds; NaN where withheld or open."""
        figures = {name: getattr(self, name) for name in ("b10", "median", "mean", "shape")}
        rows = [asdict(figure) if figure else {} for figure in figures.values()]
        return pd.DataFrame(rows, index=pd.Index(figures, name="figure"), columns=_BOUNDED, dtype=float)

    def plot(self) -> "go.Figure":
        """The probability plot, with its bounds."""
        from reliadash.views.fit.check_charts import probability

        return probability(_analysis(self), {})


@dataclass(frozen=True, eq=False, repr=False)
class Regression(model.Regression):
    """The coefficients are those of the likeliest family; every figure with bounds is averaged over the families."""

    @property
    def summary(self) -> pd.DataFrame:
        """Ratios of lives: each level against the first, or a column's mildest value against its harshest."""
        rows = [
            {"column": each.term.column, "value": each.to, "against": each.base, **asdict(each.ratio)}
            for each in self.effects()
        ]
        return pd.DataFrame(rows).rename(columns={"estimate": "ratio"})

    @property
    def doubts(self) -> list[str]:
        """Whatever could make the coefficients mislead, each naming its column."""
        from reliadash.views.fit.cautions import regression_doubts

        return regression_doubts(self, summary_at(self, self.mildest()))

    def at(self, condition: model.Condition) -> Summary:
        """The summary at a value of each column, such as the condition of use."""
        return _as(Summary, summary_at(self, condition))

    def checks(self) -> Checks:
        """The p-values of one shape at every level (`common_shape`), and of the fitted `relation`."""
        return checks(self, groups(self))

    def plot(self, against: str | None = None, at: model.Condition | None = None) -> "go.Figure":
        """The probability plot by level, or life `against` a column. `at` is the mildest condition by default."""
        from reliadash.views.fit.regression.covariate_charts import by_level, life_against

        stated = self.mildest() | dict(at or {})
        analysis = _analysis(self.at(stated), regression=self, condition=self.condition_near(stated))
        if against is None:
            return by_level(analysis, groups(self))
        terms = {term.column: term for term in self.design.terms}
        if against not in terms:
            raise InputError(f"The model has no covariate named {against!r}. It has: {', '.join(terms)}.")
        return life_against(analysis, terms[against])


def summarize(data: LifeData | ArrayLike, confidence: float = 0.95) -> Summary:
    """What the fit screen headlines: a verdict, and figures whose bounds allow for not knowing the family.

    Parameters
    ----------
    data : LifeData, or a list, array or Series of times to failure
    confidence : float
        Of the two-sided bounds, and of the verdict.

    Returns
    -------
    Summary
        With `verdict`, and `b10`, `median` and `mean`, each with `estimate`, `lower` and `upper`. A figure that the
        data do not support is None, and so is an open upper bound.
    """
    return _as(Summary, evidence.summarize(as_life_data(data), confidence))


def regress(
    data: LifeData, covariates: Mapping[str, str], family: str | None = None, confidence: float = 0.95
) -> Regression:
    if not isinstance(covariates, Mapping):
        raise InputError('Give the covariates with their kinds, such as {"celsius": "arrhenius", "maker": "factor"}.')
    return _as(Regression, model.regress(as_life_data(data), covariates, family, confidence))


regress.__doc__ = model.regress.__doc__


def _as(public: Any, internal: Any) -> Any:
    return public(**{each.name: getattr(internal, each.name) for each in fields(internal)})


def _analysis(summary: Summary, **regression: Any) -> Analysis:
    if summary.reach is None or summary.leader is None:
        raise InputError(summary.message)
    settings = Model.model_construct(confidence=summary.confidence)
    lives = as_lives(summary.reach.data)
    return Analysis(lives, summary.leader, model=settings, summary=summary, reach=summary.reach, **regression)
