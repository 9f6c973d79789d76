"""Which distribution describes these lives, and what does it predict?"""

from collections.abc import Iterator
from dataclasses import replace

from reliadash.distributions import Distribution
from reliadash.errors import InputError, MissingInput
from reliadash.formatting import counted, number
from reliadash.life.analysis import Analysis, Lives, analyse, covariates_of, overlaid
from reliadash.life.methods import METHODS
from reliadash.life.regression.screening import unfit_columns, usable_columns
from reliadash.life.settings import Sample
from reliadash.names import quoted
from reliadash.progress import Progress
from reliadash.reading.life_sets import lives_of
from reliadash.reading.source import growth_test, reliability_table, triangle_in
from reliadash.study.document import Study
from reliadash.study.edits.curves import with_fit_opened
from reliadash.study.settings.fit import ForecastSettings
from reliadash.study.weibull_table import subjects_of
from reliadash.views.basis import file_label
from reliadash.views.blocks import Answer, Block, Caution, Chart, Note, Row, notes
from reliadash.views.fit import charts, check_charts
from reliadash.views.fit.answer import ageing_sentence, fit_answer, survival_sentence, typical_time
from reliadash.views.fit.cautions import data_cautions
from reliadash.views.fit.curves.curve import curve_functions, curve_probability, curves_in
from reliadash.views.fit.growth import growth_blocks
from reliadash.views.fit.lives import analysis_of, fit_source, lives_in
from reliadash.views.fit.planning.demonstration import demonstration_blocks
from reliadash.views.fit.planning.returns import returns_blocks
from reliadash.views.fit.planning.survivors import survivor_blocks, usual_horizon, year_in_units
from reliadash.views.fit.ranking import ranking_blocks
from reliadash.views.fit.regression.covariates import offer, regression_blocks, unused_columns
from reliadash.views.fit.tables import (
    comparable_sets,
    group_comparison,
    groups_differ,
    groups_sentence,
    groups_table,
    life_table,
    weights_in_words,
)
from reliadash.views.fit.weibull_table import weibull_blocks
from reliadash.views.fit.words import AGES, parameters_in_words, vocabulary
from reliadash.views.screen import Screen, View, has_file
from reliadash.views.wording import listed, short

_PROBABILITY, _FUNCTIONS = "Probability plot", "Density, reliability, hazard"
_WHY_UNFIT = {
    "outcome": "{0} cannot be a cause, because it results from a unit’s age or failure.",
    "blanks": "The effect of {0} on the {1} cannot be tested, because its blanks depend on whether a unit failed.",
}


def opened_in_distributions(study: Study) -> Study:
    """The fit on screen, with its overlays. An average of families is represented by its leading family."""
    source = fit_source(study.source)
    if reliability_table(source):
        curves, drawn = curves_in(study)
        return with_fit_opened(study, [each.fit.life for each in drawn], short(source.name), curves.table.unit)
    analysis = analysis_of(study)
    life_set, lives = analysis.lives.life_set, [analysis.fit.life, *_overlays(study, analysis).values()]
    fitted_to = short(source.name) + ("" if life_set.key == "all" else f" ({short(life_set.label)})")
    return with_fit_opened(study, lives, fitted_to, analysis.lives.unit)


def _overlays(study: Study, analysis: Analysis) -> dict[str, Distribution]:
    return {fit.label: fit.life for fit in overlaid(analysis, study.fit.overlays) if fit.distribution}


def _overlay_cautions(study: Study, analysis: Analysis) -> list[Caution]:
    return [Caution(f"{fit.label}: {fit.message}") for fit in overlaid(analysis, study.fit.overlays) if fit.message]


def _probability(study: Study, progress: Progress | None) -> Iterator[Block]:
    analysis, settings = analysis_of(study, progress), study.fit
    yield fit_answer(fit_source(study.source), analysis)
    yield from unused_columns(lives_in(study), analysis)
    time, age = (typical_time(analysis.lives) if value is None else value for value in (settings.at_time, settings.age))
    questions = [Note(survival_sentence(analysis, time, settings.fleet))]
    if vocabulary(analysis.lives) is AGES:
        questions.append(Note(ageing_sentence(analysis, age, time)))
    # An answer to a typed question goes where it can be seen without scrolling.
    is_asked = settings.at_time is not None or settings.age is not None
    yield from questions if is_asked else ()
    figure = check_charts.probability(analysis, _overlays(study, analysis))
    yield Chart(f"Probability plot: {short(analysis.lives.life_set.label)}", figure)
    yield from () if is_asked else questions
    yield from _overlay_cautions(study, analysis)
    yield life_table(analysis)
    yield from notes("assumption", *_assumptions(study, analysis))
    yield from notes("method", *_methods(analysis))


def _functions(study: Study, progress: Progress | None) -> Iterator[Block]:
    analysis = analysis_of(study, progress)
    others = _overlays(study, analysis)
    yield fit_answer(fit_source(study.source), analysis)
    bounds = f", with {charts.bounds_name(analysis)}" if analysis.has_bounds else ""
    drawn = {"Density": charts.density, f"Reliability{bounds}": charts.reliability, f"Hazard{bounds}": charts.hazard}
    yield Row(tuple(Chart(title, draw(analysis, others)) for title, draw in drawn.items()))
    yield from _overlay_cautions(study, analysis)
    yield Note("The bars come from the observed reliability, so they allow for suspensions.", "method")


def _checks(study: Study, progress: Progress | None) -> Iterator[Block]:
    analysis = analysis_of(study, progress)
    others = _overlays(study, analysis)
    yield Answer("A good fit follows the diagonal of the P-P and Q-Q plots.", is_finding=False)
    yield Row(
        (Chart("P-P plot", check_charts.pp(analysis, others)), Chart("Q-Q plot", check_charts.qq(analysis, others)))
    )
    cumulative = Chart("Cumulative hazard", charts.cumulative_hazard(analysis, others))
    yield Row((cumulative, Chart("Total time on test", check_charts.total_time_on_test(analysis))))


def _changes(study: Study, progress: Progress | None) -> Iterator[Block]:
    """The chosen covariates, or else those that clearly matter, or else the groups or modes side by side."""
    source, lives, model = fit_source(study.source), lives_in(study), study.fit.model
    if covariates_of(lives, model):
        yield from regression_blocks(source, analysis_of(study, progress))
    elif lives.evidence.influential and not study.fit.compared:
        terms = lives.evidence.influential
        answer, *blocks = regression_blocks(source, analyse(lives, model.changed("covariates", tuple(terms.items()))))
        invitation = replace(offer(lives, terms), text="Use this in the other views too, and set the use condition.")
        yield from (answer, invitation, *blocks)
    elif not lives.data.failures:
        raise _why_no_change(lives)
    elif len(comparable_sets(source, lives)) > 1:
        labels, comparison = group_comparison(
            source, analysis_of(study, progress), study.fit.compared, model.confidence
        )
        yield Answer(
            groups_sentence(comparison, model.confidence),
            cautions=tuple(data_cautions(source, lives)),
            basis=f"{file_label(source)}. {listed(labels)}.",
            is_finding=groups_differ(comparison, model.confidence),
        )
        yield Chart("Contour plot of each group’s parameters", check_charts.contours(labels, comparison, lives.unit))
        yield Note("Each contour is a confidence region for its group’s parameters. Groups that do not overlap differ.")
        yield groups_table(labels, comparison)
    else:
        raise _why_no_change(lives)


def _why_no_change(lives: Lives) -> MissingInput:
    if lives.life_set.component:
        return MissingInput(
            "There is nothing to compare, because this log has one component.",
            "Name a column of components on Data, or compare the assets on Fleet.",
        )
    noun, unfit, facts, action = vocabulary(lives).noun, unfit_columns(lives.data), [], ""
    if not lives.data.failures:
        fact = f"No unit has failed, so these data cannot show what changes the {noun}."
        return MissingInput(fact, "Check the status column.")
    if columns := [quoted(column) for column in usable_columns(lives.data) if column not in unfit]:
        facts.append(f"No other column clearly changes the {noun}.")
        action = f"To see how large an effect could be, choose from {listed(columns)} in the sidebar."
    for why, text in _WHY_UNFIT.items():
        if names := [quoted(column) for column in unfit if unfit[column] == why]:
            facts.append(text.format(listed(names), noun))
    needed = "This needs a column such as a maker, a temperature or a voltage, and the file has none."
    return MissingInput(" ".join(facts) or needed, action)


def _has_changes(study: Study) -> bool:
    if not has_file(study):
        return False
    lives = lives_in(study)
    has_groups = not lives.life_set.component and len(comparable_sets(study.source, lives)) > 1
    return bool(study.fit.compared or has_groups or covariates_of(lives, study.fit.model) or lives.evidence.influential)


def _survivors(study: Study, progress: Progress | None) -> Iterator[Block]:
    source, currency = fit_source(study.source), study.money.prices.currency
    return survivor_blocks(source, lives_in(study), analysis_of(study, progress), study.fit.forecast, currency)


def _returns(study: Study, progress: Progress | None) -> Iterator[Block]:
    triangle = triangle_in(study.source)
    assert triangle is not None
    whole = analyse(lives_of(study.source, Sample()), study.fit.model.changed("covariates", ()), progress=progress)
    return returns_blocks(study.source, triangle, whole)


def _has_forecast(study: Study) -> bool:
    """Unless the user asked for one, a forecast is exported only where a year's horizon suits the data."""
    if not has_file(study) or not (lives := lives_in(study)).data.in_service.any():
        return False
    is_usual = usual_horizon(lives) == year_in_units(lives)
    return study.fit.forecast != ForecastSettings() or (is_usual and not lives.evidence.obstacle)


def _demonstration(study: Study, _: Progress | None) -> Iterator[Block]:
    return demonstration_blocks(lives_in(study), study.fit.demonstration)


def _views(study: Study) -> dict[str, View]:
    if growth_test(study.source):
        return {"growth": View("Growth", growth_blocks, "Reliability growth")}
    if reliability_table(study.source):
        return {
            "curves": View(_FUNCTIONS, curve_functions, "Reliability curve", formerly=("functions",)),
            "predict": View(_PROBABILITY, curve_probability, "Reliability curve"),
        }
    table: dict[str, View] = {}
    try:
        if subjects_of(study.source):
            table["table"] = View("Weibull table", weibull_blocks, "Weibull table")
        lives = lives_in(study)
    except InputError:  # the view says why
        return {"predict": View(_PROBABILITY, _probability, "Life distribution", has_file)} | table
    words = vocabulary(lives)
    heading = f"{words.noun.capitalize()} distribution"
    views = {
        "predict": View(_PROBABILITY, _probability, heading, has_file),
        "functions": View(_FUNCTIONS, _functions, heading, has_file),
        "ranking": View("Compare families", ranking_blocks, heading, has_file),
        "groups": View("Groups and stresses", _changes, f"What changes the {words.noun}", _has_changes),
        **table,
        "survivors": View("Forecast", _survivors, "Failures to come", _has_forecast),
        "test": View("Test plan", _demonstration, "Test plan", lambda s: s.fit.demonstration.life is not None),
        "checks": View("P-P, Q-Q, cumulative hazard and total time on test", _checks, under="predict"),
    }
    if lives.life_set.component or words is not AGES:  # a log's units fail repeatedly, and Trend forecasts them
        del views["survivors"]
    if words is not AGES:
        del views["test"]
    if triangle_in(study.source):
        views["returns"] = View("Shipments", _returns, "Returns by shipment")
    if lives.life_set.is_strength:
        views.pop("table", None)
    elif table and "survivors" in views:  # there is room for only so many buttons
        views["table"] = replace(views["table"], under="groups")
    return views


def _assumptions(study: Study, analysis: Analysis) -> Iterator[str]:
    sample, model = study.fit.sample, study.fit.model
    if sample.units_on_test is not None:
        stop = "the last failure" if sample.stopped_at is None else number(sample.stopped_at, 6)
        yield f"{counted(sample.units_on_test, 'unit')} were on a test that stopped at {stop}."
    if analysis.fit.method == "bayes":
        low, high = model.prior_shape_low, model.prior_shape_high
        yield f"The prior gives β a 99 % chance of being between {low:g} and {high:g}."


def _methods(analysis: Analysis) -> Iterator[str]:
    if analysis.is_averaged:
        yield f"The lives and their bounds average these, weighted by likelihood: {weights_in_words(analysis.summary)}."
    else:
        yield f"{METHODS[analysis.fit.method]} gives a {analysis.fit.label} with {parameters_in_words(analysis.fit)}."
    yield "The units are taken to be independent, and suspensions to be unrelated to a unit’s condition."


FIT = Screen("fit", _views, "Life distribution")
