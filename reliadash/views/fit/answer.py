"""The sentence and the headline figures of a life analysis."""

import math
from collections.abc import Callable
from functools import partial

from reliadash.cache import remembered
from reliadash.formatting import counted, number, parameter, percent
from reliadash.life.analysis import Analysis, Lives, weibull_line
from reliadash.life.averaging.condition import level_shapes
from reliadash.life.averaging.verdict import NEGLIGIBLE
from reliadash.life.result import Estimate
from reliadash.names import quoted
from reliadash.reading.life_sets import life_sets
from reliadash.reading.source import Source
from reliadash.views.blocks import Answer, Headline
from reliadash.views.fit.box import shape_scope
from reliadash.views.fit.cautions import FEW_FAILURES, cautions, outcome_in_words
from reliadash.views.fit.lives import is_leftover
from reliadash.views.fit.regression.shapes import ends_of, split_sentence
from reliadash.views.fit.small_jobs import is_only_small_jobs
from reliadash.views.fit.words import (
    AGES,
    REPAIRS,
    STRENGTHS,
    basis,
    between,
    condition_in_words,
    digits_for,
    share_in_words,
    value_in_words,
    vocabulary,
    with_unit,
)
from reliadash.views.wording import listed, short

_FAILURES_FOR_A_BOUND = 5  # with fewer, even the lower bound on a life depends mostly on the family
_VERDICTS = {
    "constant": "these units fail at random: the hazard does not change with age",
    "wear_out": "these units wear out: the hazard rises with age",
    "early_failures": "these units fail early: the hazard falls with age",
    "bathtub": "some of these units fail early, and the rest wear out later",
    "hump": "the hazard rises with age, and then falls",
}


@remembered
def fit_answer(source: Source, analysis: Analysis) -> Answer:
    is_finding = _is_finding(analysis) and not is_leftover(source, analysis.lives.life_set)
    figures, limits = headlines(analysis), cautions(source, analysis)
    sentence, component = _sentence(analysis), analysis.lives.life_set.component
    if component and component not in sentence and len({each.component for each in life_sets(source)}) > 1:
        sentence = (
            f"{short(component, 28)}: {sentence[0].lower()}{sentence[1:]}"  # a slide's title has no other context
        )
    return Answer(sentence, figures, limits, basis(source, analysis), is_finding=is_finding)


def _is_finding(analysis: Analysis) -> bool:
    """Whether there is a verdict, a life from enough failures, or a bound from a shape that the user chose."""
    if analysis.lives.life_set.trend or (analysis.regression and outcome_in_words(analysis.regression)):
        return False
    if is_only_small_jobs(analysis):
        return False
    if analysis.fit.method == "weibayes":
        return analysis.model.method == "weibayes"
    summary, has_life = analysis.summary, _first_life(analysis) is not None
    if vocabulary(analysis.lives) is not AGES:
        return has_life
    return summary.verdict != "undetermined" or bool(_b10_claim(analysis))


def _first_life(analysis: Analysis) -> Estimate | None:
    """The first headline's figure, if there are enough failures to lead with it."""
    share = vocabulary(analysis.lives).quantiles[0][0]
    return analysis.life(share) if analysis.lives.data.failures >= FEW_FAILURES else None


def _b10_claim(analysis: Analysis) -> str:
    """The B10 life, or only its lower bound where there are few failures. Empty where the assets differ."""
    lives, spread = analysis.lives, analysis.summary.spread
    if spread and spread.unequal:
        return ""
    if b10 := _first_life(analysis):
        return f"10 % of units fail by {with_unit(b10.estimate, lives.unit, digits_for(b10))}"
    b10 = analysis.life(0.1) if lives.data.failures >= _FAILURES_FOR_A_BOUND and analysis.has_bounds else None
    if b10 and b10.lower > 0 and not lives.life_set.component:
        return f"the B10 life is at least {with_unit(b10.lower, lives.unit, digits_for(b10))}"
    return ""


def _sentence(analysis: Analysis) -> str:
    lives, summary, words = analysis.lives, analysis.summary, vocabulary(analysis.lives)
    if lives.life_set.trend:
        return lives.life_set.trend
    if analysis.fit.method == "weibayes" and (least := analysis.life(0.1)):
        failures = counted(lives.data.failures, words.event) if lives.data.failures else f"no {words.event}s"
        claim = f"90 % of units {words.lasts} at least {with_unit(least.lower, lives.unit)}"
        opening = f"With {failures}, the shape must be assumed. " if summary.shape is None else ""
        return f"{opening}If β is {number(analysis.fit.life.values[0])}, {claim}."
    if is_only_small_jobs(analysis):
        return "These look like many small jobs, so a β below 1 does not prove early failures."
    if summary.covariates:
        return _mix_sentence(analysis)
    finding = _finding(analysis)
    if analysis.regression:
        if outcome := outcome_in_words(analysis.regression):
            return f"{outcome} These figures hold only if it was set beforehand."
        return f"At {condition_in_words(analysis.condition)}, {finding}."
    if summary.spread and summary.spread.unequal and words is AGES:
        return f"The assets differ. Within an asset, {finding}."
    return f"{finding[0].upper()}{finding[1:]}."


def _mix_sentence(analysis: Analysis) -> str:
    summary, words = analysis.summary, vocabulary(analysis.lives)
    if summary.split and list(summary.covariates) == [summary.split.term.column] and not summary.confounded:
        return f"{split_sentence(summary.split, words)} These figures are only for the mix."
    columns = listed([quoted(column) for column in summary.covariates])
    others = {name for names in summary.confounded.values() for name in names} - set(summary.covariates)
    instead = f" (or on {listed(sorted(map(quoted, others)))}, which changes with it)" if others else ""
    return f"The {words.noun} depends on {columns}{instead}, so these figures are only for this mix of units."


def _finding(analysis: Analysis) -> str:
    lives, summary, words = analysis.lives, analysis.summary, vocabulary(analysis.lives)
    first, second = (analysis.life(share) for share, _, _ in words.quantiles)
    if words is REPAIRS and first and second:
        half, most = (with_unit(each.estimate, lives.unit, 2) for each in (first, second))
        return f"half of these repairs are done in {half}, and 90 % in {most}"
    if words is STRENGTHS and first:
        half = f", and half withstand {with_unit(second.estimate, lives.unit)}" if second else ""
        return f"90 % withstand {with_unit(first.estimate, lives.unit)}{half}"
    if words is not AGES:
        return f"these data end too early to give the typical {words.noun}"
    if summary.verdict == "wear_out" and summary.shape and (summary.shape.upper or math.inf) < NEGLIGIBLE:
        return "there is little wear-out: the hazard rises only slightly with age"
    if summary.verdict != "undetermined":
        return _VERDICTS[summary.turn or summary.verdict]
    return "; ".join(filter(None, (_b10_claim(analysis), _open_question(analysis))))


def _open_question(analysis: Analysis) -> str:
    shape = analysis.summary.shape
    if shape is None:
        return "these data cannot show how the hazard changes with age"
    failures = counted(analysis.lives.data.failures, "failure") + (" at rounded ages" * bool(analysis.summary.rounding))
    if (shape.upper or math.inf) < NEGLIGIBLE:
        return "there is little or no wear-out"
    return f"{'wear-out is' if shape.estimate >= 1 else 'early failures are'} not proven with {failures}"


def headlines(analysis: Analysis) -> tuple[Headline, ...]:
    words, reach = vocabulary(analysis.lives), analysis.reach
    figures = [
        _headline(analysis, label, analysis.life(share), help_text, partial(reach.least_life, share) if reach else None)
        for share, label, help_text in words.quantiles
    ]
    figures.append(
        _headline(analysis, words.mean, analysis.mean(), words.mean_help, reach.least_mean if reach else None)
    )
    if not reach and (share := analysis.fit.life.cdf(math.inf)) < 1 - 1e-6:
        figures = [*_defect_headlines(analysis, share), *figures[: 1 if share > 0.1 else 0]]
    elif reach and analysis.summary.b10 is None and not reach.youngest:
        figures[-1] = _observed_share_headline(analysis)
    return (*figures, *_shape_headline(analysis))


def _headline(
    analysis: Analysis, label: str, figure: Estimate | None, help_text: str, least: Callable[[], float] | None
) -> Headline:
    unit = analysis.lives.unit
    if figure is None and least is None:
        return Headline(label, "Not finite", "some units never fail", help_text)
    if figure is None:
        assert analysis.reach is not None
        assert least is not None
        if analysis.reach.youngest > 0.5:
            return Headline(label, "Not known", "before observation began", help_text)
        return Headline(
            label, "Not known", f"beyond the data; over {with_unit(_rounded_down(least()), unit)}", help_text
        )
    if not analysis.lives.data.failures:
        return Headline(label, f"≥ {with_unit(figure.lower, unit)}", "a lower bound only", help_text)
    digits = digits_for(figure)
    limits = between(figure, partial(number, digits=digits)) if analysis.has_bounds else ""
    return Headline(label, with_unit(figure.estimate, unit, digits), limits, help_text)


def _rounded_down(value: float) -> float:
    step = 10 ** (math.floor(math.log10(value)) - 2) if value > 0 else 1.0
    return math.floor(value / step * (1 + 1e-12)) * step


def _observed_share_headline(analysis: Analysis) -> Headline:
    """For data that end before even the B10 life."""
    last, words = analysis.lives.data.last, vocabulary(analysis.lives)
    lasting = analysis.reliability(last)
    failed = Estimate(1 - lasting.estimate, 1 - (lasting.upper or 1.0), 1 - lasting.lower)
    label = f"{words.done.capitalize()} by {with_unit(last, analysis.lives.unit)}"
    return Headline(label, percent(failed.estimate), between(failed, percent), "The share at the last age in the data.")


def _defect_headlines(analysis: Analysis, share: float) -> list[Headline]:
    """Where most units never fail, the usual lives do not exist."""
    lower, upper = analysis.bounds.parameters()["fraction"] if analysis.bounds else (math.nan, math.nan)
    limits, half = between(Estimate(share, lower, upper), percent), analysis.fit.life.ppf(share / 2)
    return [
        Headline(
            "Share that can fail", percent(share), limits, "In this model, the other units never have this failure."
        ),
        Headline(
            f"Their median {vocabulary(analysis.lives).noun}",
            with_unit(half, analysis.lives.unit),
            help="By then, half of those that can fail have failed.",
        ),
    ]


def _shape_headline(analysis: Analysis) -> list[Headline]:
    """The shape of a line on the probability plot: the one family's, or the Weibull's beside an average."""
    fit, summary, words = analysis.fit, analysis.summary, vocabulary(analysis.lives)
    if fit.method == "weibayes":
        return [Headline(words.shape, parameter(fit.life.values[0]), "assumed", words.shape_help)]
    if not analysis.reach:
        return _own_shape_headline(analysis)
    if summary.shape is None and summary.split:
        shapes = level_shapes(summary.split)
        ends = (f"{number(shapes[level].estimate, 2)} for {value_in_words(level)}" for level in ends_of(summary.split))
        return [Headline(words.shape, "Differs", "; ".join(ends), words.shape_help)]
    if summary.shape is None or weibull_line(analysis) is None:
        return []
    detail = "; ".join(filter(None, (_shape_bounds(summary.shape), shape_scope(analysis))))
    return [Headline(words.shape, parameter(summary.shape.estimate), detail, words.shape_help)]


def _own_shape_headline(analysis: Analysis) -> list[Headline]:
    """The family's first parameter that has no unit, with the same bounds as every other figure."""
    fit, words = analysis.fit, vocabulary(analysis.lives)
    shape = next((each for each in fit.life.declared if not each.time_power and each.domain != "fraction"), None)
    if shape is None or shape.name in fit.undetermined:
        return []
    value, detail = fit.parameters[shape.name], ""
    if analysis.bounds:
        lower, upper = analysis.bounds.parameters()[shape.name]
        detail = _shape_bounds(Estimate(value, lower, None if upper == math.inf else upper))
    if fit.family == "weibull":
        pooled = "assets pooled" if analysis.summary.spread and analysis.summary.spread.unequal else ""
        return [Headline(words.shape, parameter(value), "; ".join(filter(None, (detail, pooled))), words.shape_help)]
    return [Headline(f"{fit.label} {shape.name}", parameter(value), detail, shape.meaning)]


def _shape_bounds(shape: Estimate) -> str:
    # A bound that rounded to 1 would seem to contradict the verdict.
    digits = 3 if any(abs((end or 0) - 1) < 0.05 for end in (shape.lower, shape.upper)) else digits_for(shape) - 1
    if shape.upper and 0 < shape.lower < shape.upper < math.inf:  # the last digit is at most a quarter of the width
        last_place = math.floor(math.log10((shape.upper - shape.lower) / 4))
        digits = min(max(digits, math.floor(math.log10(shape.upper)) - last_place + 1), 7)
    return between(shape, partial(number, digits=digits))


def typical_time(lives: Lives) -> float:
    """A round time for the questions to start from: the observed median, or else half of the longest time."""
    half_failed = lives.steps.times[(lives.steps.reliability <= 0.5) & (lives.steps.times > 0)]
    return float(f"{half_failed[0] if half_failed.size else lives.data.last / 2:.1g}")


def survival_sentence(analysis: Analysis, time: float, fleet: int) -> str:
    """How many survive to a time."""
    chance, lives, words = analysis.reliability(time), analysis.lives, vocabulary(analysis.lives)
    when = with_unit(time, lives.unit, 6)
    if analysis.reach and chance.lower == 0 and time > lives.data.last:
        return f"At most {percent(_at_most(chance))} {words.lasts} {when}.{_beyond(analysis, time)}"
    limits = f" ({between(chance, share_in_words)})" if analysis.has_bounds else ""
    share = f"{share_in_words(chance.estimate)}{limits} of {'repairs' if words is REPAIRS else 'units'}"
    expected = f"That is about {fleet * chance.estimate:,.0f} in {fleet:,}."
    return f"{share} {words.lasts} {when}. {expected}{_beyond(analysis, time)}"


def ageing_sentence(analysis: Analysis, age: float, more: float) -> str:
    """The chance that a unit of a given age lasts longer."""
    life, unit = analysis.fit.life, analysis.lives.unit
    if analysis.reliability(age).estimate < 1e-13:
        return f"In this model, almost no unit lasts to {with_unit(age, unit, 6)}."
    chance = analysis.reliability(age + more, age)
    if analysis.reach and chance.lower == 0 and age + more > analysis.lives.data.last:
        odds = f"at most {percent(_at_most(chance))}"
    else:
        odds = share_in_words(chance.estimate) + (
            f" ({between(chance, share_in_words)})" if analysis.has_bounds else ""
        )
    remaining = ""
    if not analysis.reach:
        left = life.mean_residual_life(age)
        remaining = f" It has {with_unit(left, unit)} left on average." if left < math.inf else ""
    return (
        f"For a unit aged {with_unit(age, unit, 6)}, the chance of lasting another "
        f"{with_unit(more, unit, 6)} is {odds}.{remaining}{_beyond(analysis, age + more)}"
    )


def _at_most(chance: Estimate) -> float:
    return 1.0 if chance.upper is None else max(chance.upper, 1e-6)


def _beyond(analysis: Analysis, time: float) -> str:
    last = analysis.lives.data.last
    return f" This is beyond the data, which end at {with_unit(last, analysis.lives.unit)}." if time > last else ""
