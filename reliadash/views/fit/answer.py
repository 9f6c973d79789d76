"""What a fit says, in words."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from reliadash.cache import remembered
from reliadash.distributions.hazard_shape import Shape, hazard_shape
from reliadash.formatting import counted, number, parameter, percent
from reliadash.life import Fit
from reliadash.life.analysis import Analysis, Lives
from reliadash.life.methods import METHODS
from reliadash.life.ranking import AS_GOOD
from reliadash.life.uncertainty.bounds import Interval, bounds
from reliadash.reading.life_sets import life_sets
from reliadash.reading.source import Source, reading
from reliadash.study.examples import example_file
from reliadash.views.basis import file_label
from reliadash.views.blocks import Answer, Headline

_VERDICTS: dict[Shape, str] = {
    "constant": "These units fail at random: there is no sign of wear-out.",
    "rising": "These units wear out: the older, the likelier to fail.",
    "falling": "These units fail early: the longer one lasts, the safer it is.",
    "bathtub": "Some of these units fail early, and the rest wear out later.",
    "hump": "The risk of failure rises with age, then falls for the survivors.",
    "wave": "These units fail in waves, as if they were of two kinds.",
}
_SHAPE_HELP = "Below 1: early failures. Near 1: random failures. Above 1: wear-out. By the scale, 63 % have failed."
_FEW_FAILURES = 10


def with_unit(value: float, unit: str, digits: int = 3) -> str:
    return f"{number(value, digits)} {unit}".strip()


def between(interval: Interval | tuple[float, float], show: Callable[[float], str] = number) -> str:
    """Bounds in words; an end that the data leave open is said to be."""
    low, high = (float(np.ravel(end)[0]) for end in interval)
    if math.isnan(low) or math.isnan(high):
        return "not determined"
    if math.isinf(high):
        return f"at least {show(low)}" if 0 < low < math.inf else "not bounded"
    return f"{show(low)} to {show(high)}"


def parameters_in_words(fit: Fit) -> str:
    """Where a search stopped on its way to a limit says nothing, so such a value is left out."""
    undetermined = () if fit.spike else fit.undetermined
    return ", ".join(
        f"{name} {'?' if name in undetermined else parameter(value)}" for name, value in fit.parameters.items()
    )


@remembered
def fit_answer(source: Source, analysis: Analysis) -> Answer:
    lives, data = analysis.lives, analysis.lives.data
    subset = "" if lives.life_set.key == "all" else f" {lives.life_set.label}."
    events = "repair" if lives.life_set.kind == "repairs" else "failure"
    counts = counted(data.failures, events) + (
        f" in {counted(data.units, 'life', 'lives')}" * (data.units > data.failures)
    )
    sure = f" {analysis.bounds.name} bounds at {percent(analysis.bounds.confidence, 3)}." if analysis.bounds else ""
    basis = f"{file_label(source)}.{subset} {counts}.{sure}"
    return Answer(_sentence(analysis), _headlines(analysis), _cautions(source, analysis), basis)


def _sentence(analysis: Analysis) -> str:
    lives, fit, life = analysis.lives, analysis.fit, analysis.fit.life
    if lives.life_set.trend:
        return lives.life_set.trend
    if fit.method == "weibayes" and analysis.bounds is not None:
        failures, least = lives.data.failures, analysis.bounds.life(0.1)[0][0]
        return (
            f"With {counted(failures, 'failure') if failures else 'no failures'}, the shape must be assumed. "
            f"If it is {number(life.values[0])}, nine in ten units last at least {with_unit(least, lives.unit)}."
        )
    recommended = lives.recommendation.fit
    model = f"Model: {fit.label}."
    if fit.method != "mle":
        model = f"Model: {fit.label} ({METHODS[fit.method]})."
    if lives.life_set.kind == "repairs":
        half, most = (with_unit(life.ppf(share), lives.unit, 2) for share in (0.5, 0.9))
        return f"Half of these repairs are done in {half}, and nine in ten in {most}. {model}"
    if lives.best("weibull").status == "failed":
        return f"These data cannot show how the risk of failure changes with age. {model}"
    first = lives.data.upper.min() if not lives.data.has_intervals else lives.data.upper.min() / 2
    return f"{_VERDICTS[hazard_shape(recommended.life, first, lives.data.last)]} {model}"


def _headlines(analysis: Analysis) -> tuple[Headline, ...]:
    lives, life, limits = analysis.lives, analysis.fit.life, analysis.bounds
    if lives.life_set.kind == "repairs":
        quantiles = [("Median repair", 0.5, "Half take less."), ("Slow repair", 0.9, "Nine in ten take less.")]
        mean = "Mean repair (MTTR)"
    else:
        quantiles = [
            ("B10 life", 0.1, "The age by which 10 % of units have failed."),
            ("Median life", 0.5, "The age by which half of the units have failed."),
        ]
        mean = "Mean life"

    def headline(label: str, value: float, interval: Interval | None, help_text: str) -> Headline:
        if math.isinf(value):
            return Headline(label, "Not finite", "too many outlast any age", help_text)
        if not lives.data.failures and interval is not None:
            return Headline(label, f"≥ {with_unit(interval[0][0], lives.unit)}", "a lower bound only", help_text)
        return Headline(label, with_unit(value, lives.unit), between(interval) if interval else "", help_text)

    found = [headline(label, life.ppf(p), limits.life(p) if limits else None, words) for label, p, words in quantiles]
    found.append(
        headline(mean, life.mean(), limits.mean() if limits else None, "The average over all units, by the model.")
    )
    if (share := life.cdf(math.inf)) < 1 - 1e-6:
        found = [*_defect_headlines(analysis, share), *found[: int(share > 0.1)]]
    return (*found, *_weibull_headline(analysis))


def _defect_headlines(analysis: Analysis, share: float) -> list[Headline]:
    """Where most units never fail, the usual lives do not exist."""
    limits = between(analysis.bounds.parameters()["fraction"], percent) if analysis.bounds else ""
    half = with_unit(analysis.fit.life.ppf(share / 2), analysis.lives.unit)
    return [
        Headline("Share that can fail", percent(share), limits, "By this model the others never fail in this way."),
        Headline("Their median life", half, help="The age by which half of those that can fail have failed."),
    ]


def _weibull_headline(analysis: Analysis) -> list[Headline]:
    """Engineers compare equipment by the Weibull, so it is given whichever family is shown."""
    lives, fit, limits = analysis.lives, analysis.fit, analysis.bounds
    if fit.family != "weibull":
        fit = lives.best("weibull")
        if fit.status != "ok":
            return []
        limits = limits and bounds(fit, lives.data, limits.confidence)
    shape, scale = fit.life.values
    detail = f"scale {parameter(scale)} {lives.unit}".strip()
    if fit.method == "weibayes":
        detail = f"assumed; {detail}" if lives.data.failures else "assumed"
    elif limits:
        detail = f"{between(limits.parameters()['shape'], lambda end: number(end, 2))}; {detail}"
    return [Headline("Weibull shape", parameter(shape), detail, _SHAPE_HELP)]


def _cautions(source: Source, analysis: Analysis) -> tuple[str, ...]:
    lives, fit, data = analysis.lives, analysis.fit, analysis.lives.data
    cautions = [*lives.life_set.cautions, *data.notes]
    if excluded := reading(source).account.excluded:
        cautions.append(f"{counted(excluded, 'row')} of the file left out: the data screen says why.")
    if fit.method == "weibayes":
        cautions.append(
            "Weibayes: every number here rests on the assumed shape. Set it from experience of the failure mode."
        )
    else:
        cautions += _model_cautions(source, lives, fit)
    cautions.append(analysis.no_bounds)
    if data.failures and data.failures < _FEW_FAILURES and analysis.bounds and analysis.bounds.name == "Wald":
        cautions.append(f"With {counted(data.failures, 'failure')}, Wald bounds are too narrow.")
    if fit.life.cdf(math.inf) < 1 - 1e-6:
        cautions.append(f"The data end at {with_unit(data.last, lives.unit)}; the sound units may yet wear out.")
    elif (median := fit.life.ppf(0.5)) > data.last:
        which = "All three lives" if fit.life.ppf(0.1) > data.last else "The median and the mean"
        reach = "far " if median > 2 * data.last else ""
        cautions.append(
            f"{which} lie {reach}beyond the data, which end at {with_unit(data.last, lives.unit)}: "
            "they rest on the model's shape."
        )
    return tuple(filter(None, cautions))


def _model_cautions(source: Source, lives: Lives, fit: Fit) -> list[str]:
    recommended, weibull, failures = lives.recommendation.fit, lives.best("weibull"), lives.data.failures
    cautions = [fit.message, weibull.message if weibull.status == "failed" else ""]
    if fit.status == "boundary" and fit.method == "mle":
        cautions.append("The bounds hold the undetermined parameters fixed, so they may be too narrow.")
    if not lives.data.has_intervals and failures > 10 * lives.steps.times.size > 0 and lives.steps.times.size < 30:
        cautions.append(
            "The times look rounded. If they are inspection times, give each row a lower and an upper bound."
        )
    if lives.life_set.key == "all" and any(each.key.startswith("mode:") for each in life_sets(source)):
        cautions.append("These failures are of several modes, which may age differently. Choose one in the sidebar.")
    if recommended.size > 1 and _random_is_plausible(recommended, lives.best("exponential")):
        cautions.append("The evidence is modest: these data do not rule out failures at random.")
    own = lives.best(fit.family).aicc
    if own is not None and recommended.aicc is not None and own > recommended.aicc + 2 * AS_GOOD:
        cautions.append(
            f"The {recommended.label} fits clearly better, by {number(own - recommended.aicc, 2)} AICc. "
            f"The numbers here are the {fit.label}'s."
        )
    if (negative := fit.life.cdf(0.0)) > 0.01:
        cautions.append(f"This model gives {percent(negative)} of units a negative life.")
    if recommended.family == "exponential" and failures < _FEW_FAILURES:
        cautions.append(
            f"{counted(failures, 'failure')} cannot rule wear-out out, and the exponential's bounds assume none."
        )
    return cautions


def _random_is_plausible(fit: Fit, exponential: Fit) -> bool:
    if fit.log_likelihood is None or exponential.log_likelihood is None:
        return False
    return bool(2 * (fit.log_likelihood - exponential.log_likelihood) < special.chdtri(fit.size - 1, 0.05))


def survival_answer(analysis: Analysis, time: float, fleet: int) -> str:
    """How many survive to a time."""
    share, unit = analysis.fit.life.sf(time), analysis.lives.unit
    limits = f" ({between(analysis.bounds.reliability(time), percent)})" if analysis.bounds else ""
    return (
        f"{percent(share)}{limits} last to {with_unit(time, unit, 6)}: of {counted(fleet, 'new unit')}, "
        f"expect {fleet * share:,.0f} to survive.{_beyond(analysis, time)}"
    )


def ageing_answer(analysis: Analysis, age: float, more: float) -> str:
    """It has lasted to an age: what now."""
    life, unit = analysis.fit.life, analysis.lives.unit
    if life.logsf(age) < -30:
        return f"By this model, practically no unit lasts to {with_unit(age, unit, 6)}."
    chance, left = life.conditional_reliability(more, age), life.mean_residual_life(age)
    limits = f" ({between(analysis.bounds.reliability(age + more, age), percent)})" if analysis.bounds else ""
    remaining = (
        f"It has {with_unit(left, unit)} left on average."
        if left < math.inf
        else "Its mean remaining life is not finite."
    )
    return (
        f"A unit that has lasted to {with_unit(age, unit, 6)} has a chance of {percent(chance)}{limits} of lasting "
        f"{with_unit(more, unit, 6)} more. {remaining}{_beyond(analysis, age + more)}"
    )


def typical_time(lives: Lives) -> float:
    """A round time within the data, for the questions to start from."""
    return float(f"{lives.data.last / 2:.1g}")


def _beyond(analysis: Analysis, time: float) -> str:
    last = analysis.lives.data.last
    return f" This reaches beyond the data, which end at {with_unit(last, analysis.lives.unit)}." if time > last else ""


def fit_source(source: Source) -> Source:
    return source if source.content else example_file("generator_fans.csv")
