"""Availability, reliability, hazard and state probabilities against time."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.plant.markov.availability import TransientSolution, settling_time, solve_transient
from reliadash.plant.markov.lifetime import hazards, lifetime
from reliadash.plant.markov.weakness import by_weakness, is_partial
from reliadash.plant.model import Plant
from reliadash.study.settings.plant import PlantSettings
from reliadash.units import HOURS_IN, HOURS_PER_YEAR, TimeUnit
from reliadash.views.blocks import Table
from reliadash.views.wording import share_kept, span_or_never

CurveView = Literal["availability", "reliability", "hazard", "states"]
Span = tuple[float, TimeUnit]  # in hours, and the unit to show it in

_POINTS = 121
_DEFAULT_SPAN = 25 * HOURS_PER_YEAR
_MOST_STATE_CURVES = 4


@dataclass(frozen=True, eq=False)
class Curves:
    sentence: str
    quantity: str  # with its unit
    scale: Literal["share", "plain", "log"]
    unit: TimeUnit
    times: Array  # in `unit`
    series: dict[str, Array]
    subsystems: dict[str, int] = field(default_factory=dict)  # of the series that belong to one
    dashed: tuple[str, ...] = ()

    def table(self) -> Table:
        frame = pd.DataFrame({f"Time ({self.unit})": self.times} | self.series)
        return Table(self.quantity, frame, dict.fromkeys(self.series, lambda value: formatting.number(value, 7)))


def chosen_span(settings: PlantSettings) -> Span | None:
    return (settings.span * HOURS_IN[settings.span_unit], settings.span_unit) if settings.span else None


def suited_span(hours: float) -> Span:
    """About that long, rounded, in a unit that suits it."""
    hours = min(max(hours, 1e-9), 1e40) if 0 < hours < math.inf else _DEFAULT_SPAN
    unit: TimeUnit = "hours" if hours < 240 else "days" if hours < 2 * HOURS_PER_YEAR else "years"
    return float(f"{hours / HOURS_IN[unit]:.2g}") * HOURS_IN[unit], unit


def time_grid(span: Span) -> Array:
    """In hours, and densest at the start, where a plant changes fastest."""
    return span[0] * np.linspace(0, 1, _POINTS) ** 2


def span_text(span: Span) -> str:
    count = span[0] / HOURS_IN[span[1]]
    return f"{formatting.number(count)} {span[1][:-1] if count == 1 else span[1]}"


def availability_sentence(span: Span, uptime: float, unavailability: float, state: str = "up") -> str:
    time = formatting.number(uptime / HOURS_IN[span[1]], 5) if uptime > span[0] / 2 else formatting.duration(uptime)
    chance = share_kept(unavailability)
    return f"The plant is {state} for {time} of its first {span_text(span)}; by then the chance is {chance}."


def reliability_sentence(mttf: float, survival: float, span: Span) -> str:
    if math.isinf(mttf):
        return f"The plant may never fail: it has a {formatting.percent(survival)} chance of lasting {span_text(span)}."
    return (
        f"The first failure comes after {span_or_never(mttf)} on average; "
        f"the chance of none in {span_text(span)} is {formatting.percent(survival)}."
    )


def hazard_sentence(yearly: Array) -> str:
    first, last = yearly[0], yearly[np.isfinite(yearly)][-1]
    if math.isclose(first, last, rel_tol=0.01):
        return f"The plant’s risk of a first failure is steady, at {formatting.number(last)} a year."
    return (
        f"The plant’s risk of a first failure goes from {formatting.number(first)} to {formatting.number(last)} a year."
    )


@remembered
def plant_curves(plant: Plant, view: CurveView, span: Span | None) -> Curves:
    if view in ("reliability", "hazard"):
        span = span or suited_span(3 * lifetime(plant.subsystems, repair=True).mean)
        return _first_failure_curves(plant, view == "hazard", span)
    span = span or suited_span(6 * settling_time(plant))
    found = solve_transient(plant, time_grid(span))
    return _availability_curves(plant, found, span) if view == "availability" else _state_curves(plant, found, span)


def _availability_curves(plant: Plant, found: TransientSolution, span: Span) -> Curves:
    series, state = {"Availability": found.availability}, "up"
    if is_partial(plant):
        series, state = (
            {"Energy delivered": 1 - found.loss, "Chance of full output": found.availability},
            "at full output",
        )
    sentence = availability_sentence(span, found.uptime[-1], found.unavailability[-1], state)
    return Curves(sentence, "Availability", "share", span[1], found.times / HOURS_IN[span[1]], series)


def _state_curves(plant: Plant, found: TransientSolution, span: Span) -> Curves:
    series, owners, dashed = {"Every unit works": found.whole}, {}, []
    for index in by_weakness(plant, _MOST_STATE_CURVES):
        part = plant.subsystems[index]
        state = "short" if is_partial(plant) and part.partial and part.needed > 1 else "down"
        for label, values in ((state, found.down[index]), ("on spares", found.on_spares[index])):
            if values.any():
                series[f"{part.name}: {label}"], owners[f"{part.name}: {label}"] = values, index
        dashed.append(f"{part.name}: on spares")
    sentence = (
        f"After {span_text(span)} the chance that every unit works is {formatting.percent(found.whole[-1])}, "
        f"and that too few work, {formatting.percent(found.unavailability[-1])}."
    )
    times = found.times / HOURS_IN[span[1]]
    return Curves(sentence, "Probability of each state", "log", span[1], times, series, owners, tuple(dashed))


def _first_failure_curves(plant: Plant, as_hazard: bool, span: Span) -> Curves:
    times = time_grid(span)
    cases = {"Spares are repaired": True, "No repair": False}
    if not any(part.spares for part in plant.subsystems):
        cases = {"The plant": True}
    found = {name: np.sum(hazards(plant.subsystems, times, repair), axis=1) for name, repair in cases.items()}
    shown = times / HOURS_IN[span[1]]
    if as_hazard:
        series = {name: hazard * HOURS_PER_YEAR for name, (_, hazard) in found.items()}
        return Curves(hazard_sentence(next(iter(series.values()))), "Hazard (a year)", "plain", span[1], shown, series)
    series = {name: np.exp(-cumulative) for name, (cumulative, _) in found.items()}
    sentence = reliability_sentence(lifetime(plant.subsystems, repair=True).mean, next(iter(series.values()))[-1], span)
    return Curves(sentence, "Reliability: no failure so far", "share", span[1], shown, series)
