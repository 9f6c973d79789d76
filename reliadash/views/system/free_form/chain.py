"""The results of a free-form chain, and tables of states."""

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
from reliadash.units import HOURS_IN, TimeUnit
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.columns import Column
from reliadash.views.system.answer import availability_headlines, mttf_text
from reliadash.views.system.drawings.curves import (
    PLANT,
    Curves,
    Span,
    Transient,
    availability_sentence,
    first_failure_curves,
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
        sentence += f". State {short(chain.states[down.argmax()])} accounts for {share} of the downtime"
    mttf = Headline(
        "MTTF",
        mttf_text(limit.mttf, design.unit == "hours"),
        "",
        "Mean time to failure: the average time from the start to the first down state.",
    )
    headlines = (*availability_headlines(limit.unavailability, limit.outage_frequency), mttf)
    return Answer(f"{sentence}.", headlines, basis=design.origin)


@remembered
def chain_spans(chain: Chain) -> tuple[Span, Span]:
    """For the availability, and for the reliability. A chain settles over its slowest stay, or over its lifetime."""
    lifelong, leaving = suited_span(3 * chain_limit(chain).mttf), chain.rates.sum(axis=1)
    return suited_span(6 / leaving[1:].min()) if leaving.all() else lifelong, lifelong


@remembered
def chain_curves(chain: Chain, settling: Span, lifelong: Span) -> Transient:
    early, late = (solve_chain_transient(chain, time_grid(span)) for span in (settling, lifelong))
    availability = Curves("Availability", "Availability", "share", settling, {PLANT: early.availability})
    sentence = availability_sentence(settling, early.uptime[-1], early.unavailability[-1])
    return Transient(
        sentence, (availability, *first_failure_curves(lifelong, {PLANT: late.reliability}, {PLANT: late.hazard}))
    )


@remembered
def chain_states(chain: Chain, span: Span) -> Transient:
    chances = solve_chain_transient(chain, time_grid(span)).probabilities
    likeliest = np.sort(np.argsort(-chances.max(axis=1))[:_MOST_STATE_CURVES])
    names = [name + (" (down)" if name in chain.down else "") for name in chain.states]
    name, chance = short(names[chances[:, -1].argmax()]), formatting.percent(chances[:, -1].max())
    sentence = f"After {span_text(span)} the most likely state is {name}, with a probability of {chance}."
    series = {names[state]: chances[state] for state in likeliest}
    return Transient(sentence, (Curves("Probability of each state", "Probability", "log", span, series),))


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
    return Table("States", frame, {"Long-run probability": Column(digits=6)})


def is_readable(chain: Chain) -> bool:
    return len(chain.states) <= MOST_DRAWN_STATES and int(np.count_nonzero(chain.rates)) <= _MOST_DRAWN_TRANSITIONS


@remembered
def whole_chain(plant: Plant) -> Chain | None:
    """The plant as one chain, if its diagram would be readable."""
    chain = joint_chain(plant)
    return chain if chain and is_readable(chain) else None


def subsystem_states_table(chains: list[SubsystemChain], unit: TimeUnit) -> Table:
    frames = [
        pd.DataFrame(
            {
                "Subsystem": chain.name,
                "Units down": chain.counts,
                "Up": ~chain.is_down,
                "Failure rate": chain.failure_rates * HOURS_IN[unit],
                "Repair rate": chain.repair_rates * HOURS_IN[unit],
            }
            | ({} if chain.probabilities is None else {"Long-run probability": chain.probabilities})
        )
        for chain in chains
    ]
    rates = dict.fromkeys(("Failure rate", "Repair rate"), Column(unit=f"per {unit[:-1]}"))
    title = "States of each subsystem" if len(chains) > 1 else f"States of {short(chains[0].name)}"
    return Table(title, pd.concat(frames, ignore_index=True), rates | {"Long-run probability": Column(digits=6)})
