"""The views of a free-form Markov chain."""

from collections.abc import Iterator
from dataclasses import replace

from reliadash.plant.design.chain import chain_of
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.edits.sliders import before_sliders
from reliadash.views.blocks import Answer, Block, Chart, Fold, Note
from reliadash.views.system.drawings.charts import curves_chart
from reliadash.views.system.drawings.curves import Span, chosen_span, curves_table
from reliadash.views.system.drawings.diagrams import state_diagram
from reliadash.views.system.free_form.chain import (
    chain_answer,
    chain_curves,
    chain_spans,
    chain_states,
    is_readable,
    state_table,
)

_METHOD = Note(
    "The chain is solved exactly: its long run by state reduction, and its curves by matrix squaring.", "method"
)


def _spans(study: Study) -> tuple[Span, Span]:
    """Those of the chain before the sliders moved, so that the axes hold still."""
    span = chosen_span(study.plant)
    return (span, span) if span else chain_spans(chain_of((before_sliders(study) or study).plant.chain))


def curve_blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    found = chain_curves(chain_of(study.plant.chain), *_spans(study))
    yield replace(chain_answer(study.plant.chain), sentence=found.sentence)
    yield from (Chart("Availability, reliability and hazard from new", curves_chart(found.curves)), _METHOD)


def value_blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    yield Answer("The values behind each curve.", is_finding=False)
    yield from map(curves_table, chain_curves(chain_of(study.plant.chain), *_spans(study)).curves)


def diagram_blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    chain = chain_of(study.plant.chain)
    yield chain_answer(study.plant.chain)
    if is_readable(chain):
        yield Chart("The states, with those that are down as red squares", state_diagram(chain))
        yield from (Note("A red square is a down state. Rates are per hour."), Fold())
    else:
        yield Note("This chain has too many states or transitions to draw.")
    yield from (state_table(chain), _METHOD)


def state_blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    found = chain_states(chain_of(study.plant.chain), _spans(study)[0])
    yield replace(chain_answer(study.plant.chain), sentence=found.sentence)
    yield from (Chart("Probability of each state", curves_chart(found.curves)), Fold(), curves_table(found.curves[0]))
