"""The report's sections on the plant's availability."""

from collections.abc import Callable
from dataclasses import replace

from reliadash.economics.yearly_simulation import comparison
from reliadash.errors import InputError
from reliadash.export.section import Section
from reliadash.plant.design.build import plant_of
from reliadash.plant.design.chain import chain_of
from reliadash.plant.model import has_shapes
from reliadash.study.document import Study
from reliadash.views.blocks import Answer
from reliadash.views.system.answer import plant_answer, plant_assumptions, subsystem_table
from reliadash.views.system.chain import chain_answer, chain_curves, is_readable, state_table
from reliadash.views.system.charts import curves_chart, simulation_chart, tornado_chart
from reliadash.views.system.curves import chosen_span, plant_curves
from reliadash.views.system.diagrams import block_diagram, state_diagram
from reliadash.views.system.sensitivity import derivative_table, loss_tornado
from reliadash.views.system.simulation import rarity_cautions, simulation_answer, simulation_table

_MARKOV = (
    "Each subsystem is a birth-death Markov chain with constant rates, solved exactly. Up to the first outage the "
    "subsystems are independent, so the plant’s reliability is the product of theirs."
)
_CHAIN = "The free-form chain is solved exactly: its long run by state reduction, and its curves by matrix squaring."
_SIMULATION = (
    "The simulation draws every life and repair time from its distribution. Units start new and each repair renews "
    "one; crews take failures in the order in which they came."
)


def sections(study: Study) -> list[Section]:
    if study.plant.model == "chain":
        return [_chain_section(study)]
    design = study.plant.design
    plant = plant_of(design)
    over_time = plant_curves(plant, "availability", chosen_span(study.plant))
    charts = (
        ("The plant, with its weakest block", block_diagram(plant)),
        ("Availability from new", curves_chart(over_time)),
        ("Output lost with each figure halved and doubled", tornado_chart(loss_tornado(plant))),
    )
    tables = (subsystem_table(design), derivative_table(plant, study.plant.spares_repaired))
    found = [
        Section("Availability", plant_answer(design), charts, tables, plant_assumptions(design), methods=(_MARKOV,))
    ]
    if has_shapes(plant):
        found.append(or_reason("Wear-out", _wear_out, study))
    return found


def or_reason(title: str, build: Callable[[Study], Section], study: Study) -> Section:
    """A section, or why there is none, so that a simulation that is refused does not take the exact results with it."""
    try:
        return build(study)
    except InputError as error:
        return Section(title, Answer("This could not be worked out.", cautions=(str(error),)))


def _wear_out(study: Study) -> Section:
    design = study.plant.design
    found = comparison(plant_of(design), study.money.prices.years, study.plant.sampling)
    chart = ("Simulated with its distributions, over the constant-rate answer", simulation_chart(found))
    answer = replace(simulation_answer(design, found), cautions=rarity_cautions(found.simulated))
    return Section("Wear-out", answer, (chart,), (simulation_table(found),), methods=(_SIMULATION,))


def _chain_section(study: Study) -> Section:
    chain = chain_of(study.plant.chain)
    charts = [
        ("Availability from the start", curves_chart(chain_curves(chain, "availability", chosen_span(study.plant))))
    ]
    if is_readable(chain):
        charts.insert(0, ("The states, with those that are down as red squares", state_diagram(chain)))
    return Section(
        "Availability", chain_answer(study.plant.chain), tuple(charts), (state_table(chain),), methods=(_CHAIN,)
    )
