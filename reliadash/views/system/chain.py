"""The free-form chain as it was typed, its results, and state diagrams."""

import math

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.cache import remembered
from reliadash.plant.design.chain import chain_of
from reliadash.plant.design.schema import ChainDesign
from reliadash.plant.markov.chain import (
    Chain,
    ChainSteadyState,
    solve_chain_steady_state,
    solve_chain_transient,
)
from reliadash.plant.markov.joint import MOST_DRAWN_STATES, SubsystemChain, joint_chain
from reliadash.plant.model import Plant
from reliadash.units import HOURS_IN, HOURS_PER_YEAR
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.system.answer import availability_headlines, mttf_text
from reliadash.views.system.curves import (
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
from reliadash.views.wording import share_kept, short

_MOST_STATE_CURVES = 8
_MOST_DRAWN_TRANSITIONS = 44


@remembered
def chain_limit(chain: Chain) -> ChainSteadyState:
    return solve_chain_steady_state(chain)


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
    found = solve_chain_transient(chain, time_grid(span))
    unit, times = span[1], found.times / HOURS_IN[span[1]]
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


def ladder_table(found: list[SubsystemChain]) -> Table:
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
