"""Which distribution describes these lives, and what does it predict?"""

from collections.abc import Iterator
from dataclasses import replace

from reliadash.errors import InputError
from reliadash.formatting import counted, number
from reliadash.life.analysis import Analysis, analyse, overlaid
from reliadash.life.methods import METHODS
from reliadash.progress import Progress
from reliadash.reading.life_sets import life_sets, lives_of
from reliadash.reading.source import reliability_table
from reliadash.study.document import Study
from reliadash.views.basis import file_label
from reliadash.views.blocks import Answer, Block, Chart, Formula, Note, notes
from reliadash.views.fit.answer import (
    ageing_answer,
    fit_answer,
    fit_source,
    parameters_in_words,
    survival_answer,
    typical_time,
)
from reliadash.views.fit.charts import curves_through_table
from reliadash.views.fit.check_charts import CHARTS, contours, probability
from reliadash.views.fit.curve import COMPARED, curve_answer, curve_table, curves_of
from reliadash.views.fit.tables import (
    by_every_method,
    goodness_table,
    group_comparison,
    groups_sentence,
    groups_table,
    life_table,
    methods_table,
    parameter_table,
    ranking_table,
)
from reliadash.views.screen import Screen, View, has_file


def analysis_of(study: Study, progress: Progress | None = None) -> Analysis:
    return analyse(lives_of(fit_source(study.source), study.fit.sample), study.fit.model, progress=progress)


def _chart(study: Study, analysis: Analysis, key: str) -> Chart:
    others = overlaid(analysis, study.fit.overlays, study.fit.model)
    label, draw = CHARTS[key]
    figure = draw(analysis, {fit.label: fit.life for fit in others if fit.distribution})
    return Chart(f"{label}: {analysis.lives.life_set.label}", figure)


def _ranking(study: Study, progress: Progress | None) -> Iterator[Block]:
    analysis, chosen = analysis_of(study, progress), study.open_view("fit chart")
    fit, lives = analysis.fit, analysis.lives
    yield fit_answer(fit_source(study.source), analysis)
    yield _chart(study, analysis, chosen if chosen in CHARTS and chosen else "probability")
    others = overlaid(analysis, study.fit.overlays, study.fit.model)
    yield from notes("caution", *(f"{other.label}: {other.message}" for other in others if other.message))
    if fit.method == "weibayes" and lives.data.failures < 3:
        yield Note("With so few failures the families cannot be told apart, so they are not ranked.")
    else:
        yield Note(f"{lives.recommendation.reason} The ranking is by maximum likelihood.")
        yield ranking_table(lives.ranking)
    yield from notes("assumption", *_assumptions(study, analysis))
    yield Note(f"{METHODS[fit.method]} gives a {fit.label} with {parameters_in_words(fit)}.", "method")


def _parameters(study: Study, progress: Progress | None) -> Iterator[Block]:
    analysis = analysis_of(study, progress)
    yield fit_answer(fit_source(study.source), analysis)
    yield Formula(analysis.fit.life.formula)
    yield parameter_table(analysis)
    yield life_table(analysis)
    yield from (_chart(study, analysis, key) for key in ("reliability", "hazard", "density"))


def _predict(study: Study, progress: Progress | None) -> Iterator[Block]:
    analysis, settings = analysis_of(study, progress), study.fit
    time, age = (typical_time(analysis.lives) if value is None else value for value in (settings.at_time, settings.age))
    answer = fit_answer(fit_source(study.source), analysis)
    yield replace(answer, sentence=survival_answer(analysis, time, settings.fleet))
    yield Answer(ageing_answer(analysis, age, time))
    yield _chart(study, analysis, "reliability")


def _goodness(study: Study, progress: Progress | None) -> Iterator[Block]:
    analysis = analysis_of(study, progress)
    yield fit_answer(fit_source(study.source), analysis)
    try:
        yield goodness_table(analysis, study.fit.bootstrap_p_values, progress=progress)
    except InputError as error:  # the tests need exact times
        yield Note(str(error))


def _methods(study: Study, progress: Progress | None) -> Iterator[Block]:
    analysis = analysis_of(study, progress)
    fits = by_every_method(analysis, study.fit.model, progress)
    yield fit_answer(fit_source(study.source), analysis)
    if others := [fit for fit in fits if fit.distribution and fit.method not in (analysis.fit.method, "weibayes")]:
        yield Chart("Each method’s fit", probability(analysis, {METHODS[fit.method]: fit.life for fit in others}))
    yield methods_table(fits)


def _groups(study: Study, progress: Progress | None) -> Iterator[Block]:
    source, analysis, confidence = fit_source(study.source), analysis_of(study, progress), study.fit.model.confidence
    labels, comparison = group_comparison(source, analysis, study.fit.compared, confidence)
    yield Answer(groups_sentence(comparison, confidence), basis=file_label(source))
    yield Chart("The plausible parameters of each group", contours(labels, comparison, analysis.lives.unit))
    yield Note(
        "Each outline holds the parameters that are plausible for its group, at the confidence level that is set."
    )
    yield groups_table(labels, comparison)


def _has_groups(study: Study) -> bool:
    """Chosen ones, or those of a life table. A log's components differ, which needs no test."""
    if not has_file(study):
        return False
    return bool(study.fit.compared) or any(each.key.startswith(("group:", "mode:")) for each in life_sets(study.source))


def _curves(study: Study, _: Progress | None) -> Iterator[Block]:
    curves = curves_of(study.source, COMPARED + study.fit.overlays)
    assert curves is not None
    yield curve_answer(curves)
    yield Chart("The fitted curves and the table", curves_through_table(curves))
    yield curve_table(curves)
    yield Note("Each curve minimises the squared gaps to the table's reliabilities.", "method")


def _views(study: Study) -> dict[str, View]:
    if reliability_table(study.source):
        return {"curves": View("Curves", _curves, "Reliability curve")}
    return {
        "ranking": View("Which distribution?", _ranking, "Life distribution", has_file),
        "parameters": View("Parameters and lives", _parameters, "Life distribution", has_file),
        "predict": View("Ask a question", _predict),
        "goodness": View("Goodness of fit", _goodness, "Life distribution", has_file),
        "methods": View("Compare methods", _methods),
        "groups": View("Compare groups", _groups, "Groups", _has_groups),
    }


def _assumptions(study: Study, analysis: Analysis) -> tuple[str, ...]:
    sample, model = study.fit.sample, study.fit.model
    found = ["The units are alike and independent, and a suspension says nothing about how near a unit was to failing."]
    if sample.units_on_test is not None:
        stop = "the last failure" if sample.stopped_at is None else number(sample.stopped_at, 6)
        found.append(f"{counted(sample.units_on_test, 'unit')} were on a test that stopped at {stop}.")
    if analysis.fit.method == "weibayes":
        found.append(f"The Weibull shape is {number(model.assumed_shape)}.")
    if analysis.fit.method == "bayes":
        found.append(
            f"The Weibull shape lies from {model.prior_shape_low:g} to {model.prior_shape_high:g} (99 % sure)."
        )
    return tuple(found)


FIT = Screen("fit", _views, "Life distribution")
