"""Which distribution describes these lives best?"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import plotly.graph_objects as go

from reliadash.errors import InputError
from reliadash.formatting import number
from reliadash.life import Fit
from reliadash.life.analysis import Analysis, analyse
from reliadash.life.methods import METHODS
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.views import theme
from reliadash.views.blocks import Block, Caution, Chart, Fix, Formula, Headline, Note, Row
from reliadash.views.fit.answer import fit_answer
from reliadash.views.fit.cautions import CLEARLY_BETTER
from reliadash.views.fit.check_charts import probability
from reliadash.views.fit.lives import analysis_of, fit_source
from reliadash.views.fit.regression.covariates import coefficient_table, families_table
from reliadash.views.fit.tables import (
    by_every_method,
    goodness_table,
    methods_table,
    parameter_table,
    ranking_table,
    weights_in_words,
)
from reliadash.views.glossary import GLOSSARY
from reliadash.views.panels import panel

_MOST_BARS = 8
_AVERAGED = (
    "The results average the Weibull, lognormal, loglogistic and gamma, unless none of them fits. This ranking covers "
    "every family, so its weights differ. A lead of under 2 in AICc is not a real difference."
)


def ranking_blocks(study: Study, progress: Progress | None) -> Iterator[Block]:
    analysis, model = analysis_of(study, progress), study.fit.model
    answer = fit_answer(fit_source(study.source), analysis)
    # The first view's sentence says when its figures are only those of a mix, or of one condition.
    scope = (Caution(answer.sentence),) if analysis.summary.covariates or analysis.regression else ()
    answer = replace(answer, sentence=_sentence(analysis), cautions=(*scope, *answer.cautions), is_finding=False)
    if analysis.regression:
        yield from (answer, families_table(analysis.regression), coefficient_table(analysis.regression))
        return
    if analysis.summary.leader is None and analysis.fit.method == "weibayes":
        yield from (answer, Chart(f"Probability plot: {analysis.lives.life_set.label}", probability(analysis, {})))
    else:
        ranked = [fit for fit in analysis.lives.ranking if fit.aicc is not None and not fit.spike]
        ranked.sort(key=lambda fit: fit.aicc or 0)
        answer = replace(answer, cautions=(*_better_family(analysis, ranked), *answer.cautions))
        yield replace(answer, headlines=_headlines(ranked) or answer.headlines)
        if ranked:
            leaders = {
                fit.label: fit.life for fit in ranked[:3] if analysis.is_averaged or fit.label != analysis.fit.label
            }
            plot = Chart("The leading families, in the same colours", probability(analysis, leaders, is_panel=True))
            colours = {label: theme.colour(at + 1) for at, label in enumerate(leaders)}
            yield Row((Chart("AICc above the best (lower is better)", _gaps_chart(ranked[:_MOST_BARS], colours)), plot))
        if analysis.reach:
            yield Note(_AVERAGED)
        yield ranking_table(analysis.lives.ranking)
    family = model.changed("family", analysis.fit.family)
    one = analyse(analysis.lives, family, progress=progress) if analysis.reach else analysis
    # With averaged results, one family's bounds would be a second, narrower set.
    yield from (Formula(one.fit.life.formula), parameter_table(one, with_bounds=not analysis.reach))
    try:
        yield goodness_table(one, study.fit.bootstrap_p_values, progress=progress)
    except InputError as error:  # the tests need exact times
        yield Note(str(error))
    if study.fit.compare_methods:
        fits = by_every_method(one, model, progress)
        if others := [fit for fit in fits if fit.distribution and fit.method not in (one.fit.method, "weibayes")]:
            yield Chart("Each method’s fit", probability(one, {METHODS[fit.method]: fit.life for fit in others}))
        yield methods_table(fits)


def _sentence(analysis: Analysis) -> str:
    summary = analysis.summary
    if summary.leader is None:
        return "There are too few failures to compare families."
    if analysis.model.family == analysis.fit.family or not analysis.reach:
        return f"The results use only the {analysis.fit.label}."
    if not analysis.is_averaged:
        return f"The {analysis.fit.label} is by far the best of the standard families, so the results use only that."
    return f"The results average these: {weights_in_words(summary)}."


def _better_family(analysis: Analysis, ranked: Sequence[Fit]) -> Iterator[Caution]:
    """Why the family with the best score is not in the average, where its lead is clear."""
    used = next((fit for fit in ranked if fit.family in analysis.summary.weights), None)
    if not analysis.reach or used is None or (used.aicc or 0) - (ranked[0].aicc or 0) < CLEARLY_BETTER:
        return
    best = ranked[0]
    reason = "a flexible family can follow chance and predict badly beyond the data"
    if analysis.summary.rounding:
        reason = "these scores take the rounded values as exact"
    use = Fix("Use it", partial(Study.changed, path="fit.model.family", value=best.family))
    yield Caution(f"The {best.label} scores best but is not in the average, because {reason}.", "", True, use)


def _headlines(ranked: Sequence[Fit]) -> tuple[Headline, ...]:
    best = ranked[0].aicc or 0 if ranked else 0
    return tuple(
        Headline(
            label,
            fit.label.replace("exponential Weibull", "exp. Weibull"),
            f"AICc {number(round((fit.aicc or 0) - best, 1))} higher" if at else f"AICc {best:,.1f}",
            GLOSSARY["AIC"],
        )
        for at, (label, fit) in enumerate(zip(("Best score", "Second", "Third"), ranked, strict=False))
    )


def _gaps_chart(ranked: Sequence[Fit], colours: Mapping[str, str]) -> go.Figure:
    gaps = [(fit.aicc or 0) - (ranked[0].aicc or 0) for fit in ranked]
    rows = {"tickvals": list(range(len(gaps))), "ticktext": [fit.label for fit in ranked]}
    x_axis = {"range": (-0.04 * max(*gaps, 2), 1.25 * max(*gaps, 2))}
    figure = panel("AICc above the best", "", legend_rows=0, xaxis=x_axis, yaxis=rows | {"autorange": "reversed"})
    labels = {"text": [number(round(gap, 1)) for gap in gaps], "textposition": "middle right"}
    hover = "%{x:,.1f} above the best<extra></extra>"
    marker = {"color": [colours.get(fit.label, theme.GREY) for fit in ranked], "size": 14}
    return figure.add_scatter(x=gaps, mode="markers+text", marker=marker, hovertemplate=hover, **labels)
