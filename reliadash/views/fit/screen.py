"""Which distribution describes these lives, and what does it predict?"""

from collections.abc import Iterator
from dataclasses import replace

from reliadash.errors import InputError, MissingInput
from reliadash.formatting import counted, number
from reliadash.life.analysis import Analysis, Lives, analyse, covariates_of, overlaid
from reliadash.life.methods import METHODS
from reliadash.life.regression.screening import unfit_columns, usable_columns
from reliadash.names import quoted
from reliadash.progress import Progress
from reliadash.reading.life_sets import lives_of
from reliadash.reading.source import reliability_table
from reliadash.study.document import Study
from reliadash.study.settings.fit import ForecastSettings
from reliadash.views.basis import file_label
from reliadash.views.blocks import Answer, Block, Chart, Formula, Note, notes
from reliadash.views.fit.answer import ageing_sentence, fit_answer, fit_source, survival_sentence, typical_time
from reliadash.views.fit.cautions import data_cautions
from reliadash.views.fit.charts import curves_through_table
from reliadash.views.fit.check_charts import CHARTS, contours, probability
from reliadash.views.fit.covariates import coefficient_table, families_table, offer, regression_blocks, unused_columns
from reliadash.views.fit.curve import COMPARED, curve_answer, curve_table, curves_of
from reliadash.views.fit.demonstration import demonstration_blocks
from reliadash.views.fit.survivors import survivor_blocks, usual_horizon, year_in_units
from reliadash.views.fit.tables import (
    by_every_method,
    comparable_sets,
    goodness_table,
    group_comparison,
    groups_sentence,
    groups_table,
    life_table,
    methods_table,
    parameter_table,
    ranking_table,
    weights_in_words,
)
from reliadash.views.fit.words import AGES, parameters_in_words, vocabulary
from reliadash.views.screen import Screen, View, has_file
from reliadash.views.wording import listed

_WHY_UNFIT = {
    "outcome": "What follows from a unit’s age or its failure cannot be a cause, and that rules out {0}.",
    "blanks": "The blanks in {0} depend on whether a unit failed. Fill them in to test for an effect on the {1}.",
}


def lives_in(study: Study) -> Lives:
    return lives_of(fit_source(study.source), study.fit.sample)


def analysis_of(study: Study, progress: Progress | None = None) -> Analysis:
    return analyse(lives_in(study), study.fit.model, progress=progress)


def _chart(study: Study, analysis: Analysis, key: str) -> Chart:
    label, draw = CHARTS[key]
    figure = draw(analysis, {fit.label: fit.life for fit in overlaid(analysis, study.fit.overlays) if fit.distribution})
    return Chart(f"{label}: {analysis.lives.life_set.label}", figure)


def _life(study: Study, progress: Progress | None) -> Iterator[Block]:
    analysis, settings, chosen = analysis_of(study, progress), study.fit, study.open_view("fit chart")
    yield fit_answer(fit_source(study.source), analysis)
    yield from unused_columns(lives_in(study), analysis)
    time, age = (typical_time(analysis.lives) if value is None else value for value in (settings.at_time, settings.age))
    questions = [Note(survival_sentence(analysis, time, settings.fleet))]
    if vocabulary(analysis.lives) is AGES:
        questions.append(Note(ageing_sentence(analysis, age, time)))
    # An answer to a typed question goes where it can be seen without scrolling.
    is_asked = settings.at_time is not None or settings.age is not None
    yield from questions if is_asked else ()
    yield _chart(study, analysis, chosen if chosen in CHARTS and chosen else "probability")
    yield from () if is_asked else questions
    others = overlaid(analysis, settings.overlays)
    yield from notes("caution", *(f"{other.label}: {other.message}" for other in others if other.message))
    yield life_table(analysis)
    yield from notes("assumption", *_assumptions(study, analysis))
    if analysis.is_averaged:
        yield Note(f"The figures average these by their evidence: {weights_in_words(analysis.summary)}.", "method")
    else:
        fit = analysis.fit
        yield Note(f"{METHODS[fit.method]} gives a {fit.label} with {parameters_in_words(fit)}.", "method")


def _ranking(study: Study, progress: Progress | None) -> Iterator[Block]:
    analysis, model = analysis_of(study, progress), study.fit.model
    answer = fit_answer(fit_source(study.source), analysis)
    # The first view's sentence says when its figures are only those of a mix, or of one condition.
    is_qualified = bool(analysis.summary.covariates or analysis.regression)
    doubts = (answer.sentence,) if is_qualified else ()
    yield replace(answer, sentence=_family_sentence(analysis), cautions=(*doubts, *answer.cautions))
    if analysis.regression:
        yield families_table(analysis.regression)
        yield coefficient_table(analysis.regression)
        return
    if analysis.summary.leader is None and analysis.fit.method == "weibayes":
        yield _chart(study, analysis, "probability")
    else:
        if analysis.reach:
            yield Note(
                "The figures average only the Weibull, lognormal, loglogistic and gamma, unless none of them fits. "
                "The weights below are over all the families, and one that leads by little is no better choice."
            )
        yield ranking_table(analysis.lives.ranking)
    one = (
        analyse(analysis.lives, model.changed("family", analysis.fit.family), progress=progress)
        if analysis.reach
        else analysis
    )
    yield Formula(one.fit.life.formula)
    yield parameter_table(one)
    try:
        yield goodness_table(one, study.fit.bootstrap_p_values, progress=progress)
    except InputError as error:  # the tests need exact times
        yield Note(str(error))
    yield from (_chart(study, analysis, key) for key in ("reliability", "hazard", "density"))
    if study.fit.compare_methods:
        fits = by_every_method(one, model, progress)
        if others := [fit for fit in fits if fit.distribution and fit.method not in (one.fit.method, "weibayes")]:
            yield Chart("Each method’s fit", probability(one, {METHODS[fit.method]: fit.life for fit in others}))
        yield methods_table(fits)


def _family_sentence(analysis: Analysis) -> str:
    summary = analysis.summary
    if summary.leader is None:
        return "These data cannot tell one family from another."
    if analysis.model.family == analysis.fit.family or not analysis.reach:
        return f"The figures here are the {analysis.fit.label}’s alone."
    if not analysis.is_averaged:
        return f"The {analysis.fit.label} is far the likeliest of the standard families, so the figures are its own."
    if max(summary.weights.values()) < 0.8:
        return f"No one family stands out: {weights_in_words(summary)}."
    return f"The figures rest on: {weights_in_words(summary)}."


def _changes(study: Study, progress: Progress | None) -> Iterator[Block]:
    """The chosen covariates, or else those that plainly matter, or else the groups or modes side by side."""
    source, lives, model = fit_source(study.source), lives_in(study), study.fit.model
    if covariates_of(lives, model):
        yield from regression_blocks(source, analysis_of(study, progress))
    elif lives.evidence.influential and not study.fit.compared:
        terms = lives.evidence.influential
        answer, *blocks = regression_blocks(source, analyse(lives, model.changed("covariates", tuple(terms.items()))))
        invitation = replace(offer(lives, terms), text="Use this in the other views too, and set the condition of use.")
        yield from (answer, invitation, *blocks)
    elif not lives.data.failures:
        raise MissingInput(_why_no_change(lives))
    elif len(comparable_sets(source, lives)) > 1 and (study.fit.compared or not lives.life_set.component):
        analysis = analysis_of(study, progress)
        labels, comparison = group_comparison(source, analysis, study.fit.compared, model.confidence)
        sentence = groups_sentence(comparison, model.confidence)
        yield Answer(
            sentence, cautions=tuple(data_cautions(source, lives)), basis=f"{file_label(source)}. {listed(labels)}."
        )
        yield Chart("The plausible parameters of each group", contours(labels, comparison, lives.unit))
        yield Note("Each outline holds the parameters that are plausible for its group, at the chosen confidence.")
        yield groups_table(labels, comparison)
    else:
        raise MissingInput(_why_no_change(lives))


def _why_no_change(lives: Lives) -> str:
    if lives.life_set.component:
        return "The fleet screen compares a log’s makers and sites. To compare components, choose two in the sidebar."
    noun, unfit, lines = vocabulary(lives).noun, unfit_columns(lives.data), []
    if not lives.data.failures:
        return f"No unit has failed, so these data cannot show what changes the {noun}. Check the status column."
    if columns := [quoted(column) for column in usable_columns(lives.data) if column not in unfit]:
        lines.append(
            f"No other column plainly changes the {noun}. Choose from {listed(columns)} in the sidebar to see how "
            "large an effect the data allow."
        )
    for why, text in _WHY_UNFIT.items():
        if names := [quoted(column) for column in unfit if unfit[column] == why]:
            lines.append(text.format(listed(names), noun))
    needed = "This needs a column that may matter, such as a maker, a temperature or a voltage, and the file has none."
    return " ".join(lines) or needed


def _has_changes(study: Study) -> bool:
    if not has_file(study):
        return False
    lives = lives_in(study)
    has_groups = not lives.life_set.component and len(comparable_sets(study.source, lives)) > 1
    return bool(study.fit.compared or has_groups or covariates_of(lives, study.fit.model) or lives.evidence.influential)


def _survivors(study: Study, progress: Progress | None) -> Iterator[Block]:
    source, currency = fit_source(study.source), study.money.prices.currency
    return survivor_blocks(source, lives_in(study), analysis_of(study, progress), study.fit.forecast, currency)


def _has_forecast(study: Study) -> bool:
    """Unasked, only where a year's horizon suits the data."""
    if not has_file(study) or not (lives := lives_in(study)).data.in_service.any():
        return False
    is_usual = usual_horizon(lives) == year_in_units(lives)
    return study.fit.forecast != ForecastSettings() or (is_usual and not lives.evidence.obstacle)


def _demonstration(study: Study, _: Progress | None) -> Iterator[Block]:
    return demonstration_blocks(lives_in(study), study.fit.demonstration)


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
    try:
        words = vocabulary(lives_in(study))
    except InputError:  # each view says why
        return {"predict": View(AGES.question, _life, "Life distribution", has_file)}
    heading = f"{words.noun.capitalize()} distribution"
    views = {
        "predict": View(words.question, _life, heading, has_file),
        "groups": View(f"What changes the {words.noun}?", _changes, f"What changes the {words.noun}", _has_changes),
        "survivors": View("How many will fail?", _survivors, "Failures to come", _has_forecast),
        "test": View("How many to test?", _demonstration, "Test plan", lambda s: s.fit.demonstration.life is not None),
        "ranking": View("Which distribution?", _ranking, heading, has_file),
    }
    if lives_in(study).life_set.component:  # its units fail again and again, which the trend screen forecasts
        del views["survivors"]
    return views if words is AGES else {key: views[key] for key in ("predict", "groups", "ranking")}


def _assumptions(study: Study, analysis: Analysis) -> tuple[str, ...]:
    sample, model = study.fit.sample, study.fit.model
    lines = ["The units are independent, and a suspension says nothing about how near a unit was to failing."]
    if sample.units_on_test is not None:
        stop = "the last failure" if sample.stopped_at is None else number(sample.stopped_at, 6)
        lines.append(f"{counted(sample.units_on_test, 'unit')} were on a test that stopped at {stop}.")
    if analysis.fit.method == "weibayes":
        lines.append(f"The Weibull shape is {number(model.assumed_shape)}.")
    if analysis.fit.method == "bayes":
        lines.append(
            f"The Weibull shape lies from {model.prior_shape_low:g} to {model.prior_shape_high:g} (99 % sure)."
        )
    return tuple(lines)


FIT = Screen("fit", _views, "Life distribution")
