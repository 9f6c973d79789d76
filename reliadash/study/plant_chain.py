"""The free-form chain as it was typed, its results, and state diagrams."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import ValidationError

from reliadash import formatting
from reliadash.distributions.logspace import Array
from reliadash.errors import InputError, explain_validation
from reliadash.formatting import HOURS_PER_YEAR
from reliadash.study.answer import Answer, Headline, Table
from reliadash.study.cache import remembered
from reliadash.study.plant_answer import availability_headlines, by_weakness, mttf_text, share_kept, short
from reliadash.study.plant_curves import (
    Curves,
    CurveView,
    Span,
    availability_sentence,
    hazard_sentence,
    reliability_sentence,
    span_text,
    suited_span,
    time_grid,
)
from reliadash.study.settings.design import HOURS, ChainDesign, ChainRow
from reliadash.system.chain import MOST_TRANSITIONS, Chain, ChainLongRun, Transition, chain_course, chain_long_run
from reliadash.system.joint import MOST_DRAWN_STATES, joint_chain
from reliadash.system.model import Plant
from reliadash.system.subsystem import transition_rates

_MOST_STATE_CURVES = 8
_MOST_LADDERS, _MOST_RUNGS = 5, 7
_MOST_DRAWN_TRANSITIONS = 44


@dataclass(frozen=True, eq=False)
class Ladder:
    """The first states of one subsystem's own chain, by the number of units down."""

    name: str
    failure_rates: Array  # out of each state
    repair_rates: Array
    is_down: NDArray[np.bool_]
    goes_on: bool


@remembered
def chain_of(design: ChainDesign) -> Chain:
    """In hours."""
    numbered = [(number, row) for number, row in enumerate(design.rows, start=1) if row != ChainRow()]
    if not 1 <= len(numbered) <= MOST_TRANSITIONS:
        raise InputError(f"A chain has from 1 to {MOST_TRANSITIONS:,} transitions.")
    transitions = tuple(_transition(number, row, HOURS[design.unit]) for number, row in numbered)
    down = tuple(name.strip() for name in design.down.split(",") if name.strip())
    try:
        return Chain.model_validate(
            {"transitions": transitions, "down": down}, context={"rows": [number for number, _ in numbered]}
        )
    except ValidationError as error:
        message = explain_validation(error)
        raise InputError(message[0].upper() + message[1:]) from None


def _transition(number: int, row: ChainRow, hours: float) -> Transition:
    source, target = (row.source or "").strip(), (row.target or "").strip()
    for label, name in (("From", source), ("To", target)):
        if not name or "," in name:
            raise InputError(f"Row {number}, {label}: name the state, without a comma.")
    if row.rate is None:
        raise InputError(f"Row {number}, Rate: it is empty; give the rate of this transition.")
    try:
        return Transition(source=source, target=target, rate=row.rate / hours)
    except ValidationError as error:
        fault = error.errors()[0]
        problem = fault["msg"].removeprefix("Value error, ")
        raise InputError(f"Row {number}, {'Rate' if fault['loc'] else 'To'}: {problem}.") from None


@remembered
def chain_limit(chain: Chain) -> ChainLongRun:
    return chain_long_run(chain)


def chain_answer(design: ChainDesign) -> Answer:
    chain = chain_of(design)
    limit = chain_limit(chain)
    sentence = f"The plant is up {share_kept(limit.unavailability)} of the time"
    if limit.unavailability:
        down = limit.probabilities * chain.is_down
        share = formatting.percent(down.max() / limit.unavailability)
        sentence += f"; state {short(chain.states[down.argmax()])} holds {share} of the downtime"
    mttf = Headline(
        "MTTF",
        mttf_text(limit.mttf, design.unit == "hours"),
        "",
        "Mean time to failure: from the start to the first down state.",
    )
    headlines = (*availability_headlines(limit.unavailability, limit.outage_frequency), mttf)
    return Answer(f"{sentence}.", headlines, basis=design.origin)


@remembered
def chain_curves(chain: Chain, view: CurveView, span: Span | None) -> Curves:
    limit, leaving = chain_limit(chain), chain.rates.sum(axis=1)
    if span is None:
        # A chain that cannot be left settles over its lifetime; otherwise, over its slowest stay after the start.
        is_lifelong = view in ("reliability", "hazard") or not leaving.all()
        span = suited_span(3 * limit.mttf if is_lifelong else 6 / leaving[1:].min())
    found = chain_course(chain, time_grid(span))
    unit, times = span[1], found.times / HOURS[span[1]]
    if view == "availability":
        sentence = availability_sentence(span, found.uptime[-1], found.unavailability[-1])
        return Curves(sentence, "Availability", "share", unit, times, {"Availability": found.availability})
    if view == "reliability":
        sentence = reliability_sentence(limit.mttf, found.reliability[-1], span)
        return Curves(
            sentence, "Reliability: no failure so far", "share", unit, times, {"The plant": found.reliability}
        )
    if view == "hazard":
        yearly = found.hazard * HOURS_PER_YEAR
        known = np.isfinite(yearly)
        return Curves(
            hazard_sentence(yearly), "Hazard (a year)", "plain", unit, times[known], {"The plant": yearly[known]}
        )
    likeliest = np.sort(np.argsort(-found.probabilities.max(axis=1))[:_MOST_STATE_CURVES])
    names = [name + (" (down)" if name in chain.down else "") for name in chain.states]
    series = {names[state]: found.probabilities[state] for state in likeliest}
    last = found.probabilities[:, -1]
    name, chance = short(names[last.argmax()]), formatting.percent(last.max())
    sentence = f"After {span_text(span)} the likeliest state is {name}, with a probability of {chance}."
    return Curves(sentence, "Probability of each state", "log", unit, times, series)


def state_table(chain: Chain) -> Table:
    leaving = chain.rates.sum(axis=1)
    frame = pd.DataFrame(
        {
            "State": chain.states,
            "Up": ~chain.is_down,
            "Long-run probability": chain_limit(chain).probabilities,
            "Mean stay (hours)": [1 / rate if rate else math.nan for rate in leaving],
        }
    )
    return Table("States", frame, {"Long-run probability": lambda chance: formatting.number(chance, 6)})


def is_readable(chain: Chain) -> bool:
    return len(chain.states) <= MOST_DRAWN_STATES and int(np.count_nonzero(chain.rates)) <= _MOST_DRAWN_TRANSITIONS


@remembered
def whole_chain(plant: Plant) -> Chain | None:
    """The plant as one chain, if its diagram would be readable."""
    chain = joint_chain(plant)
    return chain if chain and is_readable(chain) else None


def ladders(plant: Plant) -> list[Ladder]:
    """Of the weakest subsystems. Under "renew" a chain ends with the plant's outage."""
    found, renew = [], plant.policy == "renew"
    for part in (plant.subsystems[index] for index in by_weakness(plant, _MOST_LADDERS)):
        states = part.spares + 2 if renew else part.units + 1
        down = np.arange(min(states, _MOST_RUNGS)) > part.spares
        failures, repairs = (rates[: len(down)] * ~(down & renew) for rates in transition_rates(part))
        found.append(Ladder(part.name, failures, repairs, down, states > _MOST_RUNGS))
    return found


def ladder_table(found: list[Ladder]) -> Table:
    rows = [
        (ladder.name, count, not down, failures, repairs)
        for ladder in found
        for count, (down, failures, repairs) in enumerate(
            zip(ladder.is_down, ladder.failure_rates, ladder.repair_rates, strict=True)
        )
    ]
    return Table(
        "States", pd.DataFrame(rows, columns=["Subsystem", "Units down", "Up", "Failures an hour", "Repairs an hour"])
    )
