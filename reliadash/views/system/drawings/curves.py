"""Availability, reliability, hazard and state probabilities against time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.plant.markov.availability import settling_time, solve_transient
from reliadash.plant.markov.lifetime import hazards, plant_lifetime
from reliadash.plant.markov.weakness import by_weakness, is_partial
from reliadash.plant.model import Plant, has_capacities, has_spares
from reliadash.study.settings.plant import PlantSettings
from reliadash.units import HOURS_IN, HOURS_PER_YEAR, TimeUnit
from reliadash.views.blocks import Table
from reliadash.views.columns import Column
from reliadash.views.wording import share_kept

Span = tuple[float, TimeUnit]  # in hours, and the unit to show it in

PLANT = "The plant"
_POINTS = 121
_DEFAULT_SPAN = 25 * HOURS_PER_YEAR
_MOST_STATE_CURVES = 4
_LAST_GROUP_HAZARD = 600.0  # cumulative


@dataclass(frozen=True, eq=False)
class Curves:
    title: str
    quantity: str  # with its unit
    scale: Literal["share", "plain", "log"]
    span: Span
    series: dict[str, Array]
    colours: dict[str, int] = field(default_factory=dict)  # places in the palette
    dashed: tuple[str, ...] = ()

    @property
    def times(self) -> Array:
        """In the span's unit."""
        return time_grid(self.span) / HOURS_IN[self.span[1]]


@dataclass(frozen=True, eq=False)
class Transient:
    """Some curves, and the sentence that sums them up."""

    sentence: str
    curves: tuple[Curves, ...]


def curves_table(curves: Curves) -> Table:
    frame = pd.DataFrame({f"Time ({curves.span[1]})": curves.times} | curves.series)
    return Table(f"{curves.title} against time", frame, dict.fromkeys(curves.series, Column(digits=7)))


def chosen_span(settings: PlantSettings) -> Span | None:
    return (settings.span * HOURS_IN[settings.span_unit], settings.span_unit) if settings.span else None


def suited_span(hours: float) -> Span:
    """About that long, rounded, in a unit that suits it."""
    hours = min(max(hours, 1e-9), 1e40) if 0 < hours < math.inf else _DEFAULT_SPAN
    unit: TimeUnit = "hours" if hours < 240 else "days" if hours < 2 * HOURS_PER_YEAR else "years"
    return float(f"{hours / HOURS_IN[unit]:.2g}") * HOURS_IN[unit], unit


@remembered
def plant_spans(plant: Plant) -> tuple[Span, Span]:
    """Long enough for the availability to settle, and for the reliability to fall."""
    return suited_span(6 * settling_time(plant)), suited_span(3 * plant_lifetime(plant, repair=True).mean)


def time_grid(span: Span) -> Array:
    """In hours, and densest at the start, where a plant changes fastest."""
    return span[0] * np.linspace(0, 1, _POINTS) ** 2


def span_text(span: Span) -> str:
    count = span[0] / HOURS_IN[span[1]]
    return f"{formatting.number(count)} {span[1][:-1] if count == 1 else span[1]}"


def availability_sentence(span: Span, uptime: float, unavailability: float, quantity: str = "Availability") -> str:
    average = share_kept(max(1 - uptime / span[0], 0.0) if unavailability else 0.0)
    return f"{quantity} is {share_kept(unavailability)} after {span_text(span)}, and {average} on average until then."


def first_failure_curves(span: Span, reliability: dict[str, Array], hazard: dict[str, Array]) -> Sequence[Curves]:
    """The hazard is given per hour. Any second case is dashed."""
    yearly = {name: np.where(np.isfinite(each), each * HOURS_PER_YEAR, np.nan) for name, each in hazard.items()}
    dashed = tuple(reliability)[1:]
    return (
        Curves("Reliability", "Chance of no failure so far", "share", span, reliability, dashed=dashed),
        Curves("Hazard", "Rate of a first failure (per year)", "plain", span, yearly, dashed=dashed),
    )


@remembered
def plant_curves(plant: Plant, settling: Span, lifelong: Span) -> Transient:
    """Availability over the first span, and reliability and hazard over the second."""
    found, in_part = solve_transient(plant, time_grid(settling)), is_partial(plant)
    own, name = (
        ("Full output", "Availability at full output")
        if in_part and not has_capacities(plant)
        else (PLANT, "Availability")
    )
    series = {own: found.availability} | ({"Production availability": 1 - found.loss} if in_part else {})
    availability = Curves("Availability", "Availability", "share", settling, series, {"Production availability": 2})
    cases = {own: True} | ({"With no repair of spares": False} if has_spares(plant) else {})
    sums = {
        key: np.sum(hazards(plant.subsystems, time_grid(lifelong), repair, plant.diagram), axis=1)
        for key, repair in cases.items()
    }
    reliability = {key: np.exp(-cumulative) for key, (cumulative, _) in sums.items()}
    # A group's hazard is a quotient, which is lost once next to nothing survives.
    last = _LAST_GROUP_HAZARD if plant.diagram else math.inf
    rates = {key: np.where(cumulative < last, hazard, np.nan) for key, (cumulative, hazard) in sums.items()}
    others = first_failure_curves(lifelong, reliability, rates)
    sentence = availability_sentence(settling, found.uptime[-1], found.unavailability[-1], name)
    return Transient(sentence, (availability, *others))


@remembered
def plant_states(plant: Plant, span: Span) -> Transient:
    """The chance that every unit works, and that each of the weakest subsystems is down or has a spare down."""
    found, dashed = solve_transient(plant, time_grid(span)), []
    series = {"Every unit works": found.whole}
    weakest = by_weakness(plant, _MOST_STATE_CURVES)
    colours = {"Every unit works": next(at for at in (6, 5, 7, 4, 3) if at not in weakest)}
    for index in weakest:
        part = plant.subsystems[index]
        state = "reduced" if is_partial(plant) and part.partial and part.needed > 1 else "down"
        for label, values in ((state, found.down[index]), ("on spares", found.on_spares[index])):
            if values.any():
                series[f"{part.name}: {label}"], colours[f"{part.name}: {label}"] = values, index
        dashed.append(f"{part.name}: on spares")
    sentence = f"After {span_text(span)}, the chance that every unit works is {formatting.percent(found.whole[-1])}."
    return Transient(
        sentence, (Curves("Probability of each state", "Probability", "log", span, series, colours, tuple(dashed)),)
    )
