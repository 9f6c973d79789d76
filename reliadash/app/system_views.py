"""The views of the system screen, for a table of subsystems and for a free-form chain."""

from dataclasses import replace
from functools import partial

from reliadash.app.plant_view import Shown, Views
from reliadash.economics.yearly_simulation import comparison
from reliadash.plant.design.build import plant_of
from reliadash.plant.design.chain import chain_of
from reliadash.plant.markov.joint import subsystem_chains
from reliadash.plant.model import names_of
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.views.blocks import Answer
from reliadash.views.system import charts
from reliadash.views.system.answer import plant_answer, subsystem_table
from reliadash.views.system.chain import chain_answer, chain_curves, is_readable, ladder_table, state_table, whole_chain
from reliadash.views.system.curves import CurveView, chosen_span, plant_curves
from reliadash.views.system.diagrams import block_diagram, ladder_diagram, state_diagram
from reliadash.views.system.sensitivity import (
    copula_sweep,
    derivative_table,
    loss_tornado,
    mttf_sweeps,
    sweep_sentence,
    sweep_table,
    tornado_sentence,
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


def _answer(study: Study, sentence: str | None = None) -> Answer:
    plant = study.plant
    answer = chain_answer(plant.chain) if plant.model == "chain" else plant_answer(plant.design)
    return replace(answer, sentence=sentence or answer.sentence)


def _blocks(study: Study, _: Progress) -> Shown:
    design = study.plant.design
    return Shown(_answer(study), block_diagram(plant_of(design)), details=(subsystem_table(design),))


def _curves(view: CurveView, study: Study, _: Progress) -> Shown:
    plant, span = study.plant, chosen_span(study.plant)
    if plant.model == "chain":
        curves, note = chain_curves(chain_of(plant.chain), view, span), ""
    else:
        curves, note = plant_curves(plant_of(plant.design), view, span), _CURVES[view][1]
    return Shown(_answer(study, curves.sentence), charts.curves_chart(curves), note, (curves.table(),))


def _chain_diagram(study: Study, _: Progress) -> Shown:
    chain = chain_of(study.plant.chain)
    if is_readable(chain):
        return Shown(_answer(study), state_diagram(chain), _ARROWS, (state_table(chain),))
    return Shown(_answer(study), state_table(chain), "This chain is too dense for a readable diagram.")


def _plant_diagram(study: Study, _: Progress) -> Shown:
    plant = plant_of(study.plant.design)
    if chain := whole_chain(plant):
        note = f"A state counts the units down in {' · '.join(map(short, names_of(plant)))}. {_ARROWS}"
        return Shown(_answer(study), state_diagram(chain), note, (state_table(chain),))
    chains = subsystem_chains(plant)
    note = "The whole plant is too dense to draw, so these are its weakest subsystems, by the number of units down."
    if plant.policy == "renew":
        note += " From any square, a restoration returns them all to 0."
    return Shown(_answer(study), ladder_diagram(chains), f"{note} {_ARROWS}", (ladder_table(chains),))


def _sweeps(as_slopes: bool, study: Study, progress: Progress) -> Shown:
    plant, repair = plant_of(study.plant.design), study.plant.spares_repaired
    sweeps = mttf_sweeps(plant, repair, progress=progress)
    answer = _answer(study, sweep_sentence(sweeps))
    if as_slopes:
        return Shown(answer, charts.sensitivity_chart(sweeps), details=(derivative_table(plant, repair),))
    return Shown(answer, charts.mttf_chart(sweeps), details=(sweep_table(sweeps),))


def _tornado(study: Study, _: Progress) -> Shown:
    tornado = loss_tornado(plant_of(study.plant.design))
    note = "Each figure of the weakest subsystems is halved and doubled in turn. Output is in hours at full power."
    answer = _answer(study, tornado_sentence(tornado))
    return Shown(answer, charts.tornado_chart(tornado), note, (tornado.table(),))


def _copula(study: Study, _: Progress) -> Shown:
    sweep = copula_sweep(study.plant.design)
    note = "The copula’s rate is exp[(x^theta + (ln phi)^theta)^(1/theta)], so it depends on the unit of time."
    answer = _answer(study, sweep.sentence)
    if study.plant.design.policy != "renew":
        answer = replace(
            answer, cautions=("The chart supposes the policy “Stop and renew all”; the figures above do not.",)
        )
    return Shown(answer, charts.copula_chart(sweep), note, (sweep.table(),))


def _simulation(study: Study, progress: Progress) -> Shown:
    design = study.plant.design
    found = comparison(plant_of(design), study.money.prices.years, study.plant.sampling, progress=progress)
    details = (charts.failures_chart(found), simulation_table(found))
    note = shapes_note(plant_of(design))
    return Shown(simulation_answer(design, found), charts.simulation_chart(found), note, details)


_CURVE_VIEWS: Views = {view: (label, partial(_curves, view)) for view, (label, _) in _CURVES.items()}
CHAIN_VIEWS: Views = {"diagram": ("Diagram", _chain_diagram), **_CURVE_VIEWS}
PLANT_VIEWS: Views = {
    "blocks": ("Blocks", _blocks),
    **_CURVE_VIEWS,
    "diagram": ("Diagram", _plant_diagram),
    "mttf": ("MTTF", partial(_sweeps, False)),
    "sensitivity": ("Sensitivity", partial(_sweeps, True)),
    "tornado": ("Tornado", _tornado),
    "copula": ("Copula", _copula),
    "simulation": ("Wear-out", _simulation),
}
