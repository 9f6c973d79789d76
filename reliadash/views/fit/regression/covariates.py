"""What changes the life?"""

import math
from collections.abc import Callable, Iterator
from dataclasses import astuple, replace
from functools import partial

import pandas as pd

from reliadash.cache import remembered
from reliadash.errors import InputError
from reliadash.formatting import number, parameter
from reliadash.life.analysis import Analysis, Lives, regression_of
from reliadash.life.regression.checks import Checks
from reliadash.life.regression.model import Effect, Regression
from reliadash.life.regression.screening import influential_covariates
from reliadash.life.regression.terms import Kind, Term
from reliadash.life.result import Estimate
from reliadash.names import quoted
from reliadash.reading.source import Source
from reliadash.study.document import Study
from reliadash.views.blocks import Answer, Block, Caution, Chart, Formula, Headline, Note, Offer, Row, Table
from reliadash.views.columns import PARAMETER
from reliadash.views.fit.answer import headlines
from reliadash.views.fit.cautions import DOUBTFUL, cautions, checked, outcome_in_words
from reliadash.views.fit.regression.covariate_charts import by_level, life_against
from reliadash.views.fit.regression.shapes import split_blocks, split_sentence
from reliadash.views.fit.tables import LOG_LIKELIHOOD, SCORE, WEIGHT
from reliadash.views.fit.words import (
    AGES,
    basis,
    between,
    chance_in_words,
    condition_in_words,
    digits_for,
    value_in_words,
    vocabulary,
    with_unit,
)
from reliadash.views.wording import listed, short

KIND_LABELS: dict[Kind, str] = {
    "factor": "Factor (groups)",
    "linear": "Linear",
    "log": "Power law",
    "arrhenius": "Arrhenius",
}
_COEFFICIENT_MEANINGS = {
    "factor": "The log of this level’s ratio to the first level",
    "linear": "The change in the log for one unit more",
    "log": "The exponent of the power law",
    "arrhenius": "The activation energy, in eV",
}


def offer(lives: Lives, terms: dict[str, Kind]) -> Offer:
    """An offer to add the columns that clearly change the life."""
    names = listed([quoted(column) for column in terms])
    kinds = listed([KIND_LABELS[kind].partition(" (")[0] for kind in terms.values()])
    return Offer(
        f"{names} also {'changes' if len(terms) == 1 else 'change'} the {vocabulary(lives).noun}.",
        f"Allow for {names}",
        partial(with_covariates, terms=terms),
        help=f"Fits a regression ({kinds}). You can then set each term and the use condition in the sidebar.",
        is_primary=True,
    )


def with_covariates(study: Study, terms: dict[str, Kind]) -> Study:
    chosen = dict(study.fit.model.covariates) | terms
    return study.changed("fit.model.covariates", tuple(chosen.items())).with_open_view("fit", "groups")


@remembered
def further_covariates(regression: Regression) -> dict[str, Kind]:
    return influential_covariates(regression.design.data, {term.column: term.kind for term in regression.design.terms})


def regression_blocks(source: Source, analysis: Analysis) -> Iterator[Block]:
    regression, words = analysis.regression, vocabulary(analysis.lives)
    assert regression is not None
    split, outcome = analysis.summary.split, outcome_in_words(regression)
    if outcome:
        sentence, whole = f"{outcome} It shows no effect on the {words.noun}.", regression.design.data
        yield Answer(sentence, (), cautions(source, analysis), basis(source, analysis, whole), "Leave it out.", False)
        yield Note("The coefficients below hold only if the column was set before each unit went into service.")
        yield coefficient_table(regression)
        return
    if split and split.term.levels:
        answer, *blocks = split_blocks(source, analysis, split)
        yield from (answer, *unused_columns(analysis.lives, analysis), *blocks)
        if others := [each for each in _largest_first(regression) if each.term != split.term]:
            yield _effects_table(others)
        return
    members, tests = checked(regression)
    effects = _largest_first(regression)
    figures = (*_effect_headlines(regression, effects[0]), *_use_headlines(analysis), _shape_check(tests))
    sentence, limits = effect_sentence(analysis, effects[0]), cautions(source, analysis)
    if in_use := _in_use(analysis, effects[0]):
        sentence, figures = in_use[0], (*_use_headlines(analysis), in_use[1], figures[0])
    yield Answer(sentence, figures, limits, basis(source, analysis), is_finding=effects[0].is_clear)
    yield from unused_columns(analysis.lives, analysis)
    first, *rest = (
        Chart(f"{words.noun.capitalize()} against {short(term.column)}", life_against(analysis, term))
        for term in regression.design.terms
    )
    yield Row((Chart("Probability plot by level", by_level(analysis, members)), first))
    yield from rest
    yield _effects_table(effects)
    yield Formula(r"\ln T = \text{intercept} + \sum \text{coefficient} \times x + \sigma Z")
    yield coefficient_table(regression)
    yield families_table(regression)
    if tests.relation is not None and tests.relation >= DOUBTFUL:
        yield Note(f"The fitted relation agrees with the data at every condition ({chance_in_words(tests.relation)}).")
    yield Note(
        "Each column scales the life and leaves the shape unchanged. An effect is a cause only if the units were "
        "otherwise alike.",
        "assumption",
    )


def _in_use(analysis: Analysis, largest: Effect) -> tuple[str, Headline] | None:
    """Once a condition of use is typed, the life there and its acceleration factor are the answer."""
    regression, condition, words = analysis.regression, analysis.condition, vocabulary(analysis.lives)
    assert regression is not None
    stated = dict(analysis.model.use_condition)
    harshest = {each.term.column: each.base for each in regression.effects() if each.term.kind != "factor"}
    if not harshest.keys() & stated or not largest.is_clear or words is not AGES or analysis.summary.confounded:
        return None
    factor, life = regression.ratio(condition, condition | harshest), analysis.life(0.1)
    ratio, tested = _shown(factor)(factor.estimate), condition_in_words(harshest)
    said = f"the B10 life is {with_unit(life.estimate, analysis.lives.unit)}" if life else "the B10 life is not known"
    sentence = f"At {condition_in_words(condition)}, {said}. Units last {ratio} times as long as at {tested}."
    explained = "The life in use, divided by the life at the harshest level that was tested."
    return sentence, Headline("Acceleration factor", f"× {ratio}", between(factor, _shown(factor)), explained)


def _shown(figure: Estimate) -> Callable[[float], str]:
    """To two figures, or more where the bounds are close."""
    return partial(number, digits=digits_for(figure) - 1)


def _largest_first(regression: Regression) -> list[Effect]:
    return sorted(regression.effects(), key=lambda each: (not each.is_clear, -abs(math.log(each.ratio.estimate))))


def unused_columns(lives: Lives, analysis: Analysis) -> Iterator[Block]:
    """An offer to allow for the columns that matter and are not in the analysis, or why that cannot be done."""
    if analysis.regression:
        if further := further_covariates(analysis.regression):
            yield offer(lives, further)
    elif terms := analysis.summary.covariates:
        try:
            regression = regression_of(lives, tuple(terms.items()), None, analysis.model.confidence)
        except InputError as error:
            yield Caution(str(error))
        else:
            split = analysis.summary.split
            if split and split.term.levels:
                text = split_sentence(split, vocabulary(lives)) if len(terms) > 1 else "Each level has its own figures."
            else:
                text = effect_sentence(analysis, _largest_first(regression)[0])
            yield replace(offer(lives, terms), text=text)


def effect_sentence(analysis: Analysis, effect: Effect) -> str:
    words, column = vocabulary(analysis.lives), short(effect.term.column)
    to, base = value_in_words(effect.to), value_in_words(effect.base)
    comparison = words.as_long.format(_shown(effect.ratio)(effect.ratio.estimate))
    preposition = "of" if effect.term.kind == "factor" else "at"
    limits = between(effect.ratio, _shown(effect.ratio)) + (" times" if effect.ratio.lower > 0 else "")
    claim = f"units {preposition} {column} {to} {comparison} those {preposition} {base} ({limits})"
    confounded = analysis.summary.confounded
    if effect.is_clear:
        confounders = [quoted(short(name)) for name in confounded.get(effect.term.column, ())]
        return f"U{claim[1:]}" + (f", but the cause could also be {listed(confounders)}." if confounders else ".")
    if confounded:
        first, aliases = next(iter(confounded.items()))
        names = listed([quoted(short(name)) for name in (first, *aliases)])
        return f"The {words.noun} changes with {names}, but their effects cannot be separated."
    return f"No column clearly changes the {words.noun}: {claim}."


def _effect_headlines(regression: Regression, effect: Effect) -> list[Headline]:
    term = effect.term
    if term.kind in ("arrhenius", "log"):
        coefficient = regression.coefficient(term.column)
        label, unit = ("Activation energy", " eV") if term.kind == "arrhenius" else ("Power-law exponent", "")
        explained = f"{_COEFFICIENT_MEANINGS[term.kind]}, for {quoted(term.column)}."
        limits = between(coefficient, _shown(coefficient)) + (f"; if in {term.unit}" if term.is_unit_guessed else "")
        return [Headline(label, number(coefficient.estimate) + unit, limits, explained)]
    label = f"{value_in_words(effect.to)} against {value_in_words(effect.base)}"
    explained = f"The ratio between these two values of {quoted(term.column)}, other columns being equal."
    show = _shown(effect.ratio)
    return [Headline(label, f"× {show(effect.ratio.estimate)}", between(effect.ratio, show), explained)]


def _use_headlines(analysis: Analysis) -> list[Headline]:
    where = short(condition_in_words(analysis.condition))
    return [Headline(f"{each.label}, {where}", each.value, each.detail, each.help) for each in headlines(analysis)[:2]]


def _shape_check(tests: Checks) -> Headline:
    explained = "A test of whether every level has the same shape, which means parallel lines on the probability plot."
    if tests.common_shape is None:
        return Headline("Common shape", "Not tested", "needs 3 failures at 2 levels", explained)
    verdict = "Plausible" if tests.common_shape >= DOUBTFUL else "No"
    return Headline("Common shape", verdict, chance_in_words(tests.common_shape), explained)


def _effects_table(effects: list[Effect]) -> Table:
    rows = [
        (each.term.column, value_in_words(each.to), value_in_words(each.base), *astuple(each.ratio), each.is_clear)
        for each in effects
    ]
    numbers = ["Ratio", "Lower", "Upper"]
    frame = pd.DataFrame(rows, columns=["Column", "Value", "Against", *numbers, "Clear"])
    helps = {"Ratio": "Other columns being equal.", "Clear": "Whether the bounds exclude 1."}
    return Table("Effects", frame.astype(dict.fromkeys(numbers, float)), help=helps)


def coefficient_table(regression: Regression) -> Table:
    fit, errors = regression.fits[0], regression.standard_errors
    rows = [("intercept", fit.coefficients["intercept"], errors["intercept"], "")]
    for term in regression.design.terms:
        rows += [(name, fit.coefficients[name], errors[name], _meaning(term)) for name in term.names]
    meaning = f"1 over the Weibull shape of {parameter(1 / fit.sigma)}" if fit.family == "weibull" else "The spread"
    rows.append(("sigma", fit.sigma, fit.sigma * errors["log_sigma"], meaning))
    frame = pd.DataFrame(rows, columns=["Coefficient", "Estimate", "Standard error", "Meaning"])
    return Table(f"{fit.label} coefficients", frame, {"Estimate": PARAMETER})


def _meaning(term: Term) -> str:
    scale = f", with temperatures in {term.unit}" if term.kind == "arrhenius" else ""
    return _COEFFICIENT_MEANINGS[term.kind] + scale


def families_table(regression: Regression) -> Table:
    rows = [
        (fit.label, fit.log_likelihood, fit.aic, round(regression.weights[fit.family], 4)) for fit in regression.fits
    ]
    frame = pd.DataFrame(rows, columns=["Family", "Log-likelihood", "AIC", "Weight"])
    columns = {"Log-likelihood": LOG_LIKELIHOOD, "AIC": SCORE, "Weight": WEIGHT}
    return Table("Families, with the covariates", frame, columns, {"Weight": "The family’s share of the average."})
