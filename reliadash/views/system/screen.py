"""How available is the plant, and what limits it?"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from reliadash.economics.appraisal import years_left
from reliadash.economics.yearly_simulation import comparison
from reliadash.plant.design.build import copula_of, ordinary_rate, output_plant_of, plant_of
from reliadash.plant.design.chain import chain_of
from reliadash.plant.markov.joint import subsystem_chains
from reliadash.plant.markov.sweeps import copula_sweep, loss_tornado, mttf_sweeps
from reliadash.plant.model import Plant, as_markov, names_of
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.measured import can_be_measured, has_log
from reliadash.study.plant import design_of, solvable_design
from reliadash.units import HOURS_IN
from reliadash.views.blocks import Answer, Block, Chart, Fold, Note, notes
from reliadash.views.screen import Screen, View
from reliadash.views.system import charts
from reliadash.views.system.ahead import ahead_blocks
from reliadash.views.system.answer import plant_answer
from reliadash.views.system.asking import Blocks, asking_view
from reliadash.views.system.chain import chain_answer, chain_curves, is_readable, ladder_table, state_table, whole_chain
from reliadash.views.system.curves import CurveView, chosen_span, plant_curves
from reliadash.views.system.diagrams import ladder_diagram, state_diagram
from reliadash.views.system.last_year.impacts import impact_blocks
from reliadash.views.system.last_year.measured import has_measurement, measured_blocks
from reliadash.views.system.sensitivity import (
    OUTPUT_LOST,
    copula_sentence,
    copula_table,
    derivative_table,
    sweep_sentence,
    sweep_table,
    tornado_sentence,
    tornado_table,
)
from reliadash.views.system.simulation import shapes_note, simulation_answer, simulation_table
from reliadash.views.system.terms import terms_for
from reliadash.views.wording import short

_CURVES: dict[CurveView, tuple[str, str]] = {
    "availability": ("Availability", "Every unit is new at the start, so the curve begins at 100 % and then settles."),
    "reliability": ("Reliability", "Reliability is the chance that no subsystem has yet been short of units."),
    "hazard": ("Hazard", "The hazard is the rate of a first failure, for a plant that has had none so far."),
    "states": ("States", "On spares: some units are down, but enough work. Only the likeliest states are drawn."),
}
CURVE_VIEWS = tuple(_CURVES)
_ARROWS = "In a square, too few units work. Arrows carry rates per hour."
_CHAIN = "The free-form chain is solved exactly: its long run by state reduction, and its curves by matrix squaring."
_SIMULATION = (
    "The simulation draws every life and repair time from its distribution. Units start at their present age, "
    "and crews take failures in the order in which they came."
)


def _plant(study: Study) -> Plant:
    return as_markov(plant_of(solvable_design(study)))


def _answer(study: Study, sentence: str | None = None) -> Answer:
    answer = chain_answer(study.plant.chain) if study.plant.model == "chain" else plant_answer(solvable_design(study))
    return replace(answer, sentence=sentence or answer.sentence)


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
    yield Chart("Output lost with each figure halved and doubled", charts.tornado_chart(tornado, OUTPUT_LOST))
    yield Note("Each figure of the weakest subsystems is halved and doubled in turn. Output is in hours at full power.")
    yield from (
        Fold(),
        tornado_table(tornado, OUTPUT_LOST),
        derivative_table(_plant(study), study.plant.spares_repaired),
    )


def _copula(study: Study, _: Progress | None) -> Iterator[Block]:
    design = solvable_design(study)
    restoration = design.restoration
    copula, unit_hours = copula_of(restoration), HOURS_IN[restoration.copula_unit]
    sweep = copula_sweep(_plant(study).subsystems, copula, unit_hours, ordinary_rate(restoration))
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
    design = design_of(study)
    plant, years = output_plant_of(design), years_left(design, study.money.prices)
    compared = comparison(plant, years, design.is_operating, study.plant.sampling, progress=progress)
    yield simulation_answer(design, compared)
    figure = charts.simulation_chart(compared, terms_for(design.facts.is_solar).delivered)
    yield Chart("Year by year with its distributions, over the constant-rate answer", figure)
    yield from notes("note", shapes_note(plant))
    yield Fold()
    yield Chart("Unit failures in each year", charts.failures_chart(compared))
    yield from (simulation_table(compared), Note(_SIMULATION, "method"))


def _wears_out(study: Study) -> bool:
    return any(part.life for part in plant_of(solvable_design(study)).subsystems)


def _markov_view(label: str, blocks: Blocks, heading: str = "") -> View:
    def is_exported(study: Study) -> bool:
        return not solvable_design(study).is_operating  # these start from new

    return asking_view(label, blocks, heading, is_exported, with_prices=False, group=MARKOV)


MARKOV = "Markov model"
_CHAIN_VIEWS = {
    "diagram": View("Diagram", _chain_diagram, "Availability"),
    **{
        str(view): View(label, partial(_curves, view), "Availability" if view == "availability" else "")
        for view, (label, _) in _CURVES.items()
    },
}
_PLANT_VIEWS = {
    "blocks": asking_view("The plant ahead", ahead_blocks, "Availability", with_prices=False),
    "simulation": asking_view("Year by year", _simulation, "Wear-out", _wears_out, with_prices=False),
    **{
        str(view): _markov_view(label, partial(_curves, view), "Availability" if view == "availability" else "")
        for view, (label, _) in _CURVES.items()
    },
    "diagram": _markov_view("Diagram", _plant_diagram),
    "mttf": _markov_view("MTTF", _mttf),
    "sensitivity": _markov_view("Sensitivity", _sensitivity),
    "tornado": _markov_view("Tornado", _tornado),
    "copula": _markov_view("Copula", _copula),
}
_MEASURED = View("Last year, measured", measured_blocks, "Last year, measured", has_measurement)
_IMPACTS = View("What does a fault stop?", impact_blocks)


def _views(study: Study) -> dict[str, View]:
    if study.plant.model == "chain":
        return _CHAIN_VIEWS
    if not has_log(study):
        return _PLANT_VIEWS
    if can_be_measured(study):
        return {"measured": _MEASURED, "impacts": _IMPACTS, **_PLANT_VIEWS}
    return {"blocks": _PLANT_VIEWS["blocks"], "impacts": _IMPACTS} | _PLANT_VIEWS


SYSTEM = Screen("system", _views, "Availability")
