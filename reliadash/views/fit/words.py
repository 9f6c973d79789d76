"""The words of the fit screen, which follow what was measured: an age, a repair time or a strength."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from reliadash.formatting import counted, number, parameter, percent
from reliadash.life import Fit, LifeData
from reliadash.life.analysis import Analysis, Lives
from reliadash.life.averaging.families import PIECEWISE
from reliadash.life.methods import METHODS
from reliadash.life.result import Estimate
from reliadash.reading.source import Source
from reliadash.views.basis import file_label
from reliadash.views.wording import short


@dataclass(frozen=True)
class Vocabulary:
    question: str
    axis: str
    noun: str
    event: str
    done: str  # "Share failed"
    remaining: str  # "Share still working"
    lasts: str  # "they last", before a value
    as_long: str
    quantiles: tuple[tuple[float, str, str], ...]  # a share, its label and its help
    mean: str
    shape: str
    shape_help: str


AGES = Vocabulary(
    question="How long do they last?",
    axis="Age",
    noun="life",
    event="failure",
    done="failed",
    remaining="still working",
    lasts="last",
    as_long="last {} times as long as",
    quantiles=(
        (0.1, "B10 life", "The age by which 10 % of units have failed."),
        (0.5, "Median life", "The age by which half of the units have failed."),
    ),
    mean="Mean life",
    shape="Weibull shape",
    shape_help="Below 1: early failures. Near 1: random failures. Above 1: wear-out. By the scale, 63 % have failed.",
)
REPAIRS = Vocabulary(
    question="How long do repairs take?",
    axis="Repair time",
    noun="repair time",
    event="repair",
    done="repaired",
    remaining="still under repair",
    lasts="take over",
    as_long="take {} times as long as",
    quantiles=((0.5, "Median repair", "Half take less."), (0.9, "Slow repair", "Nine in ten take less.")),
    mean="Mean repair (MTTR)",
    shape="Weibull shape",
    shape_help="The lower it is, the more the times differ.",
)
STRENGTHS = Vocabulary(
    question="How strong are they?",
    axis="Strength",
    noun="strength",
    event="break",
    done="broken",
    remaining="still whole",
    lasts="withstand",
    as_long="are {} times as strong as",
    quantiles=(
        (0.1, "B10 strength", "The level at which 10 % have broken."),
        (0.5, "Median strength", "The level at which half have broken."),
    ),
    mean="Mean strength",
    shape="Weibull modulus",
    shape_help="The Weibull shape: the higher it is, the more alike the strengths. At the scale, 63 % have broken.",
)


def vocabulary(lives: Lives) -> Vocabulary:
    if lives.life_set.is_strength:
        return STRENGTHS
    return REPAIRS if lives.life_set.kind == "repairs" else AGES


def axis_title(lives: Lives) -> str:
    return f"{vocabulary(lives).axis} ({lives.unit or 'as in the file'})"


def with_unit(value: float, unit: str, digits: int = 3) -> str:
    return f"{number(value, digits)} {unit}".strip()


def between(figure: Estimate, show: Callable[[float], str] = number) -> str:
    """Bounds in words; an end that the data leave open is said to be."""
    if math.isnan(figure.lower) or math.isnan(figure.upper or 0.0):
        return "bounds not determined"
    if figure.upper is None:
        return f"at least {show(figure.lower)}" if 0 < figure.lower < math.inf else "not bounded"
    return f"{show(figure.lower)} to {show(figure.upper)}"


def digits_for(figure: Estimate) -> int:
    """Three figures, or as many more as it takes to tell the bounds apart."""
    if not (figure.upper and figure.lower < figure.upper):
        return 3
    return min(max(math.ceil(math.log10(abs(figure.upper) / (figure.upper - figure.lower))) + 1, 3), 7)


def parameters_in_words(fit: Fit) -> str:
    """Where a search stopped on its way to a limit says nothing, so such a value is left out."""
    undetermined = () if fit.spike else fit.undetermined
    return ", ".join(
        f"{name} {'?' if name in undetermined else parameter(value)}" for name, value in fit.parameters.items()
    )


def value_in_words(value: float | str) -> str:
    return short(value) if isinstance(value, str) else number(value, 6)


def condition_in_words(condition: dict[str, float | str]) -> str:
    return ", ".join(f"{short(column)} {value_in_words(value)}" for column, value in condition.items())


def model_name(analysis: Analysis) -> str:
    """For a legend."""
    if not analysis.is_averaged:
        return analysis.fit.label
    return "Fitted curve" if analysis.summary.weights.get(PIECEWISE, 0) > 0.5 else "Average of families"


def basis(source: Source, analysis: Analysis, data: LifeData | None = None) -> str:
    lives, data, fit = analysis.lives, data or analysis.lives.data, analysis.fit
    parts = [file_label(source)]
    if lives.life_set.key != "all":
        parts.append(lives.life_set.label)
    events = counted(data.failures, vocabulary(lives).event)
    whole = counted(data.units, "life", "lives") if lives.life_set.component else counted(data.units, "unit")
    parts.append(f"{events} in {whole}" if data.units > data.failures else events)
    level = percent(analysis.model.confidence, 3)
    if analysis.reach and analysis.model.family != fit.family:
        parts.append(f"Bounds at {level}, with the family taken as unknown")
    else:
        method = "" if fit.method == "mle" else f" ({METHODS[fit.method]})"
        picked = ", as picked" if analysis.model.family == fit.family else ""
        parts.append(f"Model: {fit.label}{method}{picked}")
        if analysis.has_bounds:
            parts.append(f"{analysis.bounds.name} bounds at {level}" if analysis.bounds else f"Bounds at {level}")
    return ". ".join(parts) + "."


def share_in_words(share: float) -> str:
    """A chance far below any that data could show is only the model's arithmetic."""
    return "< 0.0001 %" if share < 1e-6 else percent(share)


def count_in_words(expected: float) -> str:
    if expected < 1e-3:
        return "< 0.001"
    return number(expected, 2) if expected < 100 else f"{expected:,.0f}"


def chance_in_words(p_value: float) -> str:
    return "p below 0.001" if p_value < 1e-3 else f"p {number(p_value, 2)}"
