"""What a life analysis says: its sentence and its headline figures."""

import math
from collections.abc import Callable
from functools import partial

from reliadash.cache import remembered
from reliadash.formatting import counted, number, parameter, percent
from reliadash.life.analysis import Analysis, Lives
from reliadash.life.averaging.condition import level_shapes
from reliadash.life.result import Estimate
from reliadash.life.uncertainty.bounds import bounds
from reliadash.names import quoted
from reliadash.reading.source import Source
from reliadash.study.examples import example_file
from reliadash.views.blocks import Answer, Headline
from reliadash.views.fit.cautions import cautions, outcome_in_words
from reliadash.views.fit.shapes import ends_of, split_sentence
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
from reliadash.views.wording import listed

_VERDICTS = {
    "constant": "these units fail at random: age makes little difference",
    "wear_out": "these units wear out: the older, the likelier to fail",
    "early_failures": "these units fail early: the longer one lasts, the safer it is",
    "bathtub": "some of these units fail early, and the rest wear out later",
    "hump": "the risk of failure rises with age, then falls for the survivors",
}
_MEAN_HELP = "The average over all units, by the model."


def fit_source(source: Source) -> Source:
    return source if source.content else example_file("generator_fans.csv")


@remembered
def fit_answer(source: Source, analysis: Analysis) -> Answer:
    return Answer(_sentence(analysis), headlines(analysis), cautions(source, analysis), basis(source, analysis))


def _sentence(analysis: Analysis) -> str:
    lives, summary, words = analysis.lives, analysis.summary, vocabulary(analysis.lives)
    if lives.life_set.trend:
        return lives.life_set.trend
    if analysis.fit.method == "weibayes" and (least := analysis.life(0.1)):
        failures = counted(lives.data.failures, words.event) if lives.data.failures else f"no {words.event}s"
        claim = f"nine in ten units {words.lasts} at least {with_unit(least.lower, lives.unit)}"
        opening = f"With {failures}, the shape must be assumed. " if summary.shape is None else ""
        return f"{opening}If the shape is {number(analysis.fit.life.values[0])}, {claim}."
    if summary.covariates:
        return _mix_sentence(analysis)
    finding = _finding(analysis)
    if analysis.regression:
        if outcome := outcome_in_words(analysis.regression):
            return f"{outcome} These figures mean nothing unless it was set beforehand."
        return f"At {condition_in_words(analysis.condition)}, {finding}."
    if summary.spread and summary.spread.unequal and words is AGES:
        return f"Some assets fail far more often than others. Within an asset, {finding}."
    return f"{finding[0].upper()}{finding[1:]}."


def _mix_sentence(analysis: Analysis) -> str:
    summary, words = analysis.summary, vocabulary(analysis.lives)
    if summary.split and list(summary.covariates) == [summary.split.term.column] and not summary.confounded:
        return f"{split_sentence(summary.split, words)} These figures are only for the mix."
    columns = listed([quoted(column) for column in summary.covariates])
    rivals = {name for names in summary.confounded.values() for name in names} - set(summary.covariates)
    instead = f" (or on {listed(sorted(map(quoted, rivals)))}: the data cannot tell)" if rivals else ""
    return f"The {words.noun} depends on {columns}{instead}, so these figures are only for this mix of units."


def _finding(analysis: Analysis) -> str:
    lives, summary, words = analysis.lives, analysis.summary, vocabulary(analysis.lives)
    first, second = (analysis.life(share) for share, _, _ in words.quantiles)
    if words is REPAIRS and first and second:
        half, most = (with_unit(each.estimate, lives.unit, 2) for each in (first, second))
        return f"half of these repairs are done in {half}, and nine in ten in {most}"
    if words is STRENGTHS and first:
        half = f", and half withstand {with_unit(second.estimate, lives.unit)}" if second else ""
        return f"nine in ten withstand {with_unit(first.estimate, lives.unit)}{half}"
    if words is not AGES:
        return f"these data reach too short a way to give the typical {words.noun}"
    if summary.shape is None and summary.verdict == "undetermined":
        return "these data cannot show how the risk of failure changes with age"
    if summary.verdict != "undetermined":
        return _VERDICTS[summary.turn or summary.verdict]
    assert summary.shape is not None
    failures = counted(lives.data.failures, "failure") + (" at rounded ages" if summary.rounding else "")
    if (summary.shape.upper or math.inf) < 1.25:
        return f"there is little or no wear-out, but {failures} cannot tell early failures from chance"
    return f"{failures} cannot tell {'wear-out' if summary.shape.estimate >= 1 else 'early failures'} from chance"


def headlines(analysis: Analysis) -> tuple[Headline, ...]:
    words, reach = vocabulary(analysis.lives), analysis.reach
    figures = [
        _headline(analysis, label, analysis.life(share), help_text, partial(reach.least_life, share) if reach else None)
        for share, label, help_text in words.quantiles
    ]
    figures.append(_headline(analysis, words.mean, analysis.mean(), _MEAN_HELP, reach.least_mean if reach else None))
    if not reach and (share := analysis.fit.life.cdf(math.inf)) < 1 - 1e-6:
        figures = [*_defect_headlines(analysis, share), *figures[: 1 if share > 0.1 else 0]]
    elif reach and analysis.summary.b10 is None and not reach.youngest:
        figures[-1] = _seen_headline(analysis)
    return (*figures, *_shape_headline(analysis))


def _headline(
    analysis: Analysis, label: str, figure: Estimate | None, help_text: str, least: Callable[[], float] | None
) -> Headline:
    unit = analysis.lives.unit
    if figure is None and least is None:
        return Headline(label, "Not finite", "too many outlast any age", help_text)
    if figure is None:
        assert analysis.reach is not None
        assert least is not None
        if analysis.reach.youngest > 0.5:
            return Headline(label, "Not known", "before the ages watched", help_text)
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


def _seen_headline(analysis: Analysis) -> Headline:
    """Where even B10 lies beyond the data, this is what they do show."""
    last, words = analysis.lives.data.last, vocabulary(analysis.lives)
    lasting = analysis.reliability(last)
    failed = Estimate(1 - lasting.estimate, 1 - (lasting.upper or 1.0), 1 - lasting.lower)
    label = f"{words.done.capitalize()} by {with_unit(last, analysis.lives.unit)}"
    return Headline(label, percent(failed.estimate), between(failed, percent), "The share, at the end of the data.")


def _defect_headlines(analysis: Analysis, share: float) -> list[Headline]:
    """Where most units never fail, the usual lives do not exist."""
    lower, upper = analysis.bounds.parameters()["fraction"] if analysis.bounds else (math.nan, math.nan)
    limits, half = between(Estimate(share, lower, upper), percent), analysis.fit.life.ppf(share / 2)
    return [
        Headline("Share that can fail", percent(share), limits, "By this model the others never fail in this way."),
        Headline(
            f"Their median {vocabulary(analysis.lives).noun}",
            with_unit(half, analysis.lives.unit),
            help="By then, half of those that can fail have failed.",
        ),
    ]


def _shape_headline(analysis: Analysis) -> list[Headline]:
    """Engineers compare equipment by the Weibull, so it is given whichever family is shown."""
    lives, fit, summary, words = analysis.lives, analysis.fit, analysis.summary, vocabulary(analysis.lives)
    if fit.method == "weibayes":
        scale = f"; {_scale(lives, fit.life.values[1])}" if lives.data.failures else ""
        return [Headline(words.shape, parameter(fit.life.values[0]), f"assumed{scale}", words.shape_help)]
    if summary.shape is None and summary.split:
        shapes = level_shapes(summary.split)
        ends = (f"{number(shapes[level].estimate, 2)} for {value_in_words(level)}" for level in ends_of(summary.split))
        return [Headline(words.shape, "Differs", "; ".join(ends), words.shape_help)]
    shape, weibull = summary.shape, fit if fit.family == "weibull" else lives.evidence.weibull
    is_own = fit.family == "weibull" and not analysis.reach and (fit.method != "mle" or analysis.model.bounds)
    if (is_own or shape is None) and weibull.status == "ok":
        limits = analysis.bounds if weibull is fit else bounds(weibull, lives.data, analysis.model.confidence)
        lower, upper = limits.parameters()["shape"] if limits else (math.nan, math.nan)
        shape, is_own = Estimate(weibull.life.values[0], lower, None if upper == math.inf else upper), True
    if shape is None:
        return []
    if not is_own and (summary.covariates or analysis.regression):
        beside = "at any one condition"
    elif not is_own and summary.spread:
        beside = "within an asset"
    elif not is_own and summary.rounding:
        beside = "allowing for rounding"
    else:
        beside = _scale(lives, weibull.life.values[1])
    # A bound that rounded to 1 would seem to contradict the verdict.
    digits = 3 if any(abs((end or 0) - 1) < 0.05 for end in (shape.lower, shape.upper)) else digits_for(shape) - 1
    detail = f"{between(shape, partial(number, digits=digits))}; {beside}"
    return [Headline(words.shape, parameter(shape.estimate), detail, words.shape_help)]


def _scale(lives: Lives, scale: float) -> str:
    return f"scale {parameter(scale)} {lives.unit}".strip()


def typical_time(lives: Lives) -> float:
    """A round time within the data, for the questions to start from."""
    return float(f"{lives.data.last / 2:.1g}")


def survival_sentence(analysis: Analysis, time: float, fleet: int) -> str:
    """How many survive to a time."""
    chance, lives, words = analysis.reliability(time), analysis.lives, vocabulary(analysis.lives)
    when = with_unit(time, lives.unit, 6)
    if analysis.reach and chance.lower == 0 and time > lives.data.last:
        return f"At most {percent(_at_most(chance))} {words.lasts} {when}.{_beyond(analysis, time)}"
    limits = f" ({between(chance, share_in_words)})" if analysis.has_bounds else ""
    expected = f"of {fleet:,}, expect {fleet * chance.estimate:,.0f}"
    return f"{share_in_words(chance.estimate)}{limits} {words.lasts} {when}: {expected}.{_beyond(analysis, time)}"


def ageing_sentence(analysis: Analysis, age: float, more: float) -> str:
    """It has lasted to an age: what now."""
    life, unit = analysis.fit.life, analysis.lives.unit
    if analysis.reliability(age).estimate < 1e-13:
        return f"By this model, practically no unit lasts to {with_unit(age, unit, 6)}."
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
        f"A unit that has lasted to {with_unit(age, unit, 6)} has a chance of {odds} of lasting "
        f"{with_unit(more, unit, 6)} more.{remaining}{_beyond(analysis, age + more)}"
    )


def _at_most(chance: Estimate) -> float:
    return 1.0 if chance.upper is None else max(chance.upper, 1e-6)


def _beyond(analysis: Analysis, time: float) -> str:
    last = analysis.lives.data.last
    return f" This reaches beyond the data, which end at {with_unit(last, analysis.lives.unit)}." if time > last else ""
