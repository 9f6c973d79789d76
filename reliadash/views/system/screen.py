"""How available is the plant, and what limits it?"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from reliadash.economics.yearly_simulation import comparison
from reliadash.plant.design.build import copula_of, ordinary_rate, plant_of
from reliadash.plant.design.chain import chain_of
from reliadash.plant.markov.joint import subsystem_chains
from reliadash.plant.markov.sweeps import copula_sweep, loss_tornado, mttf_sweeps
from reliadash.plant.model import Plant, has_shapes, names_of
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.plant import design_of, solvable_design
from reliadash.units import HOURS_IN
from reliadash.views.blocks import Answer, Block, Chart, Fold, Note, notes
from reliadash.views.screen import Screen, View
from reliadash.views.system import charts
from reliadash.views.system.answer import plant_answer, plant_assumptions, subsystem_table
from reliadash.views.system.chain import chain_answer, chain_curves, is_readable, ladder_table, state_table, whole_chain
from reliadash.views.system.curves import CurveView, chosen_span, plant_curves
from reliadash.views.system.diagrams import block_diagram, ladder_diagram, state_diagram
from reliadash.views.system.following import typed_over_lines, with_live_cautions
from reliadash.views.system.sensitivity import (
    copula_sentence,
    copula_table,
    derivative_table,
    sweep_sentence,
    sweep_table,
    tornado_sentence,
    tornado_table,
)
from reliadash.views.system.simulation import shapes_note, simulation_answer, simulation_table
from reliadash.views.wording import short

_CURVES: dict[CurveView, tuple[str, str]] = {
    "availability": ("Availability", "Every unit is new at the start, so the curve begins at 100 % and then settles."),
    "reliability": ("Reliability", "Reliability is the chance that no subsystem has yet been short of units."),
    "hazard": ("Hazard", "The hazard is the rate of a first failure, for a plant that has had none so far."),
    "states": ("States", "On spares: some units are down, but enough work. Only the likeliest states are drawn."),
}
CURVE_VIEWS = tuple(_CURVES)
_ARROWS = "In a square, too few units work. Arrows carry rates per hour."
_OUTPUT_LOST = "Output lost (hours a year)"
_MARKOV = (
    "Each subsystem is a birth-death Markov chain with constant rates, solved exactly. Up to the first outage the "
    "subsystems are independent, so the plant’s reliability is the product of theirs."
)
_CHAIN = "The free-form chain is solved exactly: its long run by state reduction, and its curves by matrix squaring."
_SIMULATION = (
    "The simulation draws every life and repair time from its distribution. Units start new and each repair renews "
    "one; crews take failures in the order in which they came."
)


def _plant(study: Study) -> Plant:
    return plant_of(solvable_design(study))


def _answer(study: Study, sentence: str | None = None) -> Answer:
    if study.plant.model == "chain":
        answer = chain_answer(study.plant.chain)
    else:
        answer = with_live_cautions(plant_answer(solvable_design(study)), study)
    return replace(answer, sentence=sentence or answer.sentence)


def _blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    yield _answer(study)
    yield Chart("The plant, with its weakest block", block_diagram(_plant(study)))
    yield Fold()
    yield subsystem_table(design_of(study))
    yield from notes("assumption", *plant_assumptions(design_of(study)), *typed_over_lines(study))
    yield Note(_MARKOV, "method")


def _curves(view: CurveView, study: Study, _: Progress | None) -> Iterator[Block]:
    span, is_chain = chosen_span(study.plant), study.plant.model == "chain"
    curves = (
        chain_curves(chain_of(study.plant.chain), view, span) if is_chain else plant_curves(_plant(study), view, span)
    )
    yield _answer(study, curves.sentence)
    yield Chart(f"{_CURVES[view][0]} from the start", charts.curves_chart(curves))
    yield from notes("note", "" if is_chain else _CURVES[view][1])
    yield Fold()
    yield curves.table()


def _chain_diagram(study: Study, _: Progress | None) -> Iterator[Block]:
    chain = chain_of(study.plant.chain)
    yield _answer(study)
    if is_readable(chain):
        yield from (
            Chart("The states, with those that are down as red squares", state_diagram(chain)),
            Note(_ARROWS),
            Fold(),
        )
    else:
        yield Note("This chain is too dense for a readable diagram.")
    yield state_table(chain)
    yield Note(_CHAIN, "method")


def _plant_diagram(study: Study, _: Progress | None) -> Iterator[Block]:
    plant = _plant(study)
    yield _answer(study)
    if chain := whole_chain(plant):
        yield Chart("The plant’s states", state_diagram(chain))
        yield Note(f"A state counts the units down in {' · '.join(map(short, names_of(plant)))}. {_ARROWS}")
        yield from (Fold(), state_table(chain))
        return
    chains = subsystem_chains(plant)
    note = "The whole plant is too dense to draw, so these are its weakest subsystems, by the number of units down."
    if plant.policy == "renew":
        note += " From any square, a restoration returns them all to 0."
    yield Chart("The weakest subsystems’ states", ladder_diagram(chains))
    yield from (Note(f"{note} {_ARROWS}"), Fold(), ladder_table(chains))


def _mttf(study: Study, progress: Progress | None) -> Iterator[Block]:
    sweeps = mttf_sweeps(_plant(study), study.plant.spares_repaired, progress=progress)
    yield _answer(study, sweep_sentence(sweeps))
    yield from (Chart("MTTF against each failure rate", charts.mttf_chart(sweeps)), Fold(), sweep_table(sweeps))


def _sensitivity(study: Study, progress: Progress | None) -> Iterator[Block]:
    plant, repair = _plant(study), study.plant.spares_repaired
    sweeps = mttf_sweeps(plant, repair, progress=progress)
    yield _answer(study, sweep_sentence(sweeps))
    yield Chart("The MTTF’s elasticity to each failure rate", charts.sensitivity_chart(sweeps))
    yield from (Fold(), derivative_table(plant, repair))


def _tornado(study: Study, _: Progress | None) -> Iterator[Block]:
    tornado = loss_tornado(_plant(study))
    yield _answer(study, tornado_sentence(tornado))
    yield Chart("Output lost with each figure halved and doubled", charts.tornado_chart(tornado, _OUTPUT_LOST))
    yield Note("Each figure of the weakest subsystems is halved and doubled in turn. Output is in hours at full power.")
    yield from (
        Fold(),
        tornado_table(tornado, _OUTPUT_LOST),
        derivative_table(_plant(study), study.plant.spares_repaired),
    )


def _copula(study: Study, _: Progress | None) -> Iterator[Block]:
    design = solvable_design(study)
    restoration = design.restoration
    copula, unit_hours = copula_of(restoration), HOURS_IN[restoration.copula_unit]
    sweep = copula_sweep(plant_of(design).subsystems, copula, unit_hours, ordinary_rate(restoration))
    answer = _answer(study, copula_sentence(sweep, copula.phi))
    if design.policy != "renew":
        answer = replace(
            answer, cautions=("The chart supposes the policy “Stop and renew all”; the figures above do not.",)
        )
    yield answer
    yield Chart("Downtime against the copula’s theta", charts.copula_chart(sweep))
    yield Note("The copula’s rate is exp[(x^theta + (ln phi)^theta)^(1/theta)], so it depends on the unit of time.")
    yield from (Fold(), copula_table(sweep))


def _simulation(study: Study, progress: Progress | None) -> Iterator[Block]:
    plant = _plant(study)
    years = comparison(plant, study.money.prices.years, study.plant.sampling, progress=progress)
    yield with_live_cautions(simulation_answer(design_of(study), years), study)
    yield Chart("Simulated with its distributions, over the constant-rate answer", charts.simulation_chart(years))
    yield from notes("note", shapes_note(plant))
    yield Fold()
    yield Chart("Unit failures in each year", charts.failures_chart(years))
    yield from (simulation_table(years), Note(_SIMULATION, "method"))


_CURVE_VIEWS: dict[str, View] = {
    view: View(label, partial(_curves, view), "Availability" if view == "availability" else "")
    for view, (label, _) in _CURVES.items()
}
_CHAIN_VIEWS = {"diagram": View("Diagram", _chain_diagram, "Availability"), **_CURVE_VIEWS}
_PLANT_VIEWS = {
    "blocks": View("Blocks", _blocks, "Availability"),
    **_CURVE_VIEWS,
    "diagram": View("Diagram", _plant_diagram),
    "mttf": View("MTTF", _mttf),
    "sensitivity": View("Sensitivity", _sensitivity),
    "tornado": View("Tornado", _tornado, "Availability"),
    "copula": View("Copula", _copula),
    "simulation": View("Wear-out", _simulation, "Wear-out", lambda study: has_shapes(_plant(study))),
}
SYSTEM = Screen("system", lambda study: _CHAIN_VIEWS if study.plant.model == "chain" else _PLANT_VIEWS, "Availability")
