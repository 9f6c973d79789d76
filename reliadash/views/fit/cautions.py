"""What limits trust in a life analysis, the gravest first."""

import math
from collections.abc import Iterator

from reliadash.cache import remembered
from reliadash.formatting import counted, number, percent
from reliadash.life.analysis import Analysis, Lives
from reliadash.life.averaging.families import PIECEWISE
from reliadash.life.averaging.summary import Summary
from reliadash.life.location_scale.standard import STANDARDS
from reliadash.life.regression.checks import Checks, Group, checks, groups
from reliadash.life.regression.model import Regression
from reliadash.life.regression.screening import unfit_columns
from reliadash.names import quoted
from reliadash.reading.life_sets import life_sets
from reliadash.reading.source import Source, reading
from reliadash.views.fit.words import chance_in_words, value_in_words, vocabulary, with_unit
from reliadash.views.wording import listed

DOUBTFUL = 0.05  # a p-value
_FEW_FAILURES = 10
_CLEARLY_BETTER = 4.0  # AICc


def data_cautions(source: Source, lives: Lives) -> list[str]:
    """Those that come from the reading, whatever is then done with the lives."""
    read = reading(source)
    lines = [*read.doubts, *lives.life_set.cautions, *lives.data.notes]
    if read.account.excluded and lives.life_set.component:
        lines.append(f"{counted(read.account.excluded, 'row')} of the file left out: the data screen says why.")
    return list(dict.fromkeys(lines))


def cautions(source: Source, analysis: Analysis) -> tuple[str, ...]:
    lines = data_cautions(source, analysis.lives)
    if analysis.regression:
        lines += _of_regression(analysis)
    elif analysis.fit.method == "weibayes":
        lines.append(
            "Weibayes: every number here rests on the assumed shape. Set it from experience of the failure mode."
        )
    else:
        lines += _of_data(source, analysis)
        lines += _of_average(analysis) if analysis.reach else _of_one_family(analysis)
    lines += [_of_rounding(analysis), analysis.no_bounds, _of_extrapolation(analysis)]
    return tuple(dict.fromkeys(filter(None, lines)))


def _of_data(source: Source, analysis: Analysis) -> list[str]:
    lives, spread, lines = analysis.lives, analysis.summary.spread, []
    if lives.life_set.key == "all" and any(each.key.startswith("mode:") for each in life_sets(source)):
        lines.append("These failures are of several modes, which may age differently. Choose one in the sidebar.")
    if spread and spread.unequal:
        allowance = "The bounds allow for that" if analysis.reach else "One family's bounds do not allow for that"
        lines.append(
            f"These lives are pooled over {spread.assets:,} unequal assets, so most come from the worst. {allowance}; "
            "the fleet screen has each asset's rate."
        )
    if patchy := [quoted(column) for column, why in unfit_columns(lives.data).items() if why == "blanks"]:
        lines.append(
            f"The blanks in {listed(patchy)} depend on whether a unit failed, so no effect can be tested there. "
            "These figures are for all the units together."
        )
    return lines


def _rounding_in_words(summary: Summary, unit: str) -> str:
    if summary.rounding is None:
        return ""
    if summary.rounding.step is None:
        return "The failures fall on a few ages, as at inspections, so each is taken to lie since the age before."
    step = summary.rounding.step
    steps = f"whole {unit or 'numbers'}" if step == 1 else f"steps of {with_unit(step, unit, 6)}"
    return (
        f"The values are in {steps}, and the bounds allow for rounding up, down or to the nearest. "
        "If you know which, give each row a lower and an upper bound."
    )


def _of_rounding(analysis: Analysis) -> str:
    if analysis.reach or analysis.summary.rounding is None:
        return _rounding_in_words(analysis.summary, analysis.lives.unit)
    return (
        "The values look rounded, and this one fit takes them as exact, which biases it. Leave the family and the "
        "method unchosen, or give each row a lower and an upper bound."
    )


def outcome_in_words(regression: Regression) -> str:
    """Where the model has a column that results from the life."""
    unfit = unfit_columns(regression.design.data)
    columns = [quoted(term.column) for term in regression.design.terms if unfit.get(term.column) == "outcome"]
    seem = "seems" if len(columns) == 1 else "seem"
    return f"{listed(columns)} {seem} to follow from a unit’s age, and not to cause it." if columns else ""


def _confounding(summary: Summary) -> list[str]:
    """One line for each set of columns, whichever of them are in the model."""
    sets = {frozenset((column, *rivals)): (column, rivals) for column, rivals in reversed(summary.confounded.items())}
    return [
        f"These data cannot tell the effect of {quoted(column)} from that of {listed(list(map(quoted, rivals)))}: "
        "they change together."
        for column, rivals in sets.values()
    ]


def regression_doubts(regression: Regression, summary: Summary) -> list[str]:
    """For a caller that shows the coefficients without the screen's sentence."""
    lines = [*_guessed_scales(regression), outcome_in_words(regression), *doubts_of(summary, "")]
    return list(filter(None, lines))


def doubts_of(summary: Summary, unit: str) -> list[str]:
    """Where the summary allows for something that the single fits beside it do not."""
    lines = _confounding(summary)
    if summary.split:
        column = quoted(summary.split.term.column)
        lines.append(f"The shape differs with {column}, so no fit with one shape describes every level.")
    if summary.rounding:
        lines.append(f"{_rounding_in_words(summary, unit)} Only the summary does so: each fit takes them as exact.")
    return lines


def _guessed_scales(regression: Regression) -> list[str]:
    return [
        f"{quoted(term.column)} gives no unit, and is taken to be in {'kelvin' if term.unit == 'K' else term.unit}. "
        "If it is not, end the column’s name with (C), (K) or (F)."
        for term in regression.design.terms
        if term.is_unit_guessed
    ]


def _of_average(analysis: Analysis) -> list[str]:
    fit, lives = analysis.fit, analysis.lives
    if fit.family == "weibull_defective":
        return [
            f"The failures level off, as if only {percent(fit.life.cdf(math.inf))} of units had a defect. The data end "
            f"at {with_unit(lives.data.last, lives.unit)}, and the sound units may yet wear out."
        ]
    if analysis.summary.weights.get(PIECEWISE, 0) > 0.9:
        return ["No standard family fits these data, so the curve follows the data themselves, with wider bounds."]
    return []


def _of_one_family(analysis: Analysis) -> list[str]:
    fit, lives, leader = analysis.fit, analysis.lives, analysis.summary.leader
    weibull = lives.evidence.weibull
    lines = [fit.message, weibull.message if weibull.status == "failed" else ""]
    if fit.status == "boundary" and fit.undetermined and fit.method == "mle":
        lines.append("The bounds hold the undetermined parameters fixed, so they may be too narrow.")
    is_comparable = fit.method == "mle" and not analysis.summary.rounding
    if leader and leader.aicc and fit.aicc and is_comparable and fit.aicc > leader.aicc + _CLEARLY_BETTER:
        lines.append(
            f"The {leader.label} fits clearly better, by {number(fit.aicc - leader.aicc, 2)} AICc. "
            f"The numbers here are the {fit.label}'s."
        )
    if (negative := fit.life.cdf(0.0)) > 0.01:
        lines.append(f"This model gives {percent(negative)} of units a negative {vocabulary(lives).noun}.")
    if fit.life.cdf(math.inf) < 1 - 1e-6:
        lines.append(f"The data end at {with_unit(lives.data.last, lives.unit)}; the sound units may yet fail.")
    if lives.data.failures < _FEW_FAILURES and analysis.bounds and analysis.bounds.name == "Wald":
        lines.append(f"With {counted(lives.data.failures, 'failure')}, Wald bounds are too narrow.")
    if leader:
        lines.append(f"The bounds take the {fit.label} as known, so they are too narrow if it is not the right family.")
    return lines


def _of_regression(analysis: Analysis) -> list[str]:
    regression, model = analysis.regression, analysis.model
    assert regression is not None
    lines = [*_guessed_scales(regression), *regression.design.notes, *_confounding(analysis.summary)]
    split = analysis.summary.split
    if not (split and split.term.levels and split.part_at(analysis.condition)):
        lines += _failed_checks(checked(regression)[1], shapes_differ=split is not None)
    if model.family not in (None, *STANDARDS):
        lines.append("Covariates need the Weibull, the lognormal or the loglogistic, so these three are averaged.")
    if model.method != "mle":
        lines.append("With covariates, the method is maximum likelihood.")
    stated = dict(model.use_condition)
    for column, (low, high) in regression.outside(analysis.condition).items():
        lines.append(
            f"Units failed only where {quoted(column)} was {number(low, 6)} to {number(high, 6)}. At "
            f"{value_in_words(analysis.condition[column])}, the figures hold only if they fail in the same way there."
        )
    if any(term.kind != "factor" and term.column not in stated for term in regression.design.terms):
        lines.append("This condition is the mild end of the data, not necessarily the one in use.")
    return lines


@remembered
def checked(regression: Regression) -> tuple[list[Group], Checks]:
    members = groups(regression)
    return members, checks(regression, members)


def _failed_checks(tests: Checks, shapes_differ: bool) -> Iterator[str]:
    if shapes_differ or (tests.common_shape is not None and tests.common_shape < DOUBTFUL):
        yield (
            "The shape differs between levels, so no one ratio holds for both early and late failures. "
            "The units may fail in another way at some level: fit it by itself."
        )
    if tests.relation is not None and tests.relation < DOUBTFUL:
        yield (
            f"The fitted relation misses some conditions’ own data ({chance_in_words(tests.relation)}). "
            "Try another kind of term, and do not extrapolate."
        )


def _of_extrapolation(analysis: Analysis) -> str:
    lives, words = analysis.lives, vocabulary(analysis.lives)
    if analysis.regression or not lives.data.failures:
        return ""
    figures = ((label, analysis.life(share)) for share, label, _ in words.quantiles)
    label = next((label for label, figure in figures if figure and figure.estimate > lives.data.last), None)
    if label is None:
        return ""
    return (
        f"The {label.replace('Median', 'median').replace('Slow', 'slow')} lies beyond the data, which end at "
        f"{with_unit(lives.data.last, lives.unit)}: it holds only if nothing new sets in."
    )
