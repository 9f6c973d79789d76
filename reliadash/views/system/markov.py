"""The exact Markov model of a plant's table, from new and at constant rates."""

from collections.abc import Iterator
from dataclasses import replace

from reliadash import formatting
from reliadash.economics.questions import assumed_rows
from reliadash.plant.design.build import copula_of, ordinary_rate, plant_of
from reliadash.plant.markov.joint import subsystem_chain
from reliadash.plant.markov.sweeps import Sweep, copula_sweep, loss_tornado, mttf_sweeps
from reliadash.plant.markov.weakness import by_weakness, chosen_subsystem
from reliadash.plant.model import Plant, as_markov, has_shapes, names_of
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.edits.sliders import before_sliders
from reliadash.study.plant import solvable_design
from reliadash.units import HOURS_IN
from reliadash.views.blocks import Answer, Block, Chart, Fix, Note, notes
from reliadash.views.system import sensitivity
from reliadash.views.system.answer import layout, plant_answer, rate_unit
from reliadash.views.system.drawings import charts
from reliadash.views.system.drawings.curves import (
    Span,
    chosen_span,
    curves_table,
    plant_curves,
    plant_spans,
    plant_states,
    suited_span,
)
from reliadash.views.system.drawings.diagrams import ladder_diagram, state_diagram, subsystem_diagram
from reliadash.views.system.following import typed_over_lines
from reliadash.views.system.free_form.chain import state_table, subsystem_states_table, whole_chain
from reliadash.views.wording import short

SUBSYSTEM_ROW = "system subsystem"  # among the open views: the subsystem of the sliders and of the state diagram
METHOD = (
    "Each subsystem is a birth-death Markov chain with constant rates, solved exactly. Until the first outage the "
    "subsystems are independent, so the plant’s reliability is the product of theirs. A group with members to spare "
    "is solved as one joint chain."
)
_CURVES = (
    "Every unit is new at the start. Availability allows for repairs. Reliability is the chance that the plant has not "
    "yet had too few units, and the hazard is the rate of that first outage."
)
_MOST_LADDERS = 5


def _plant(study: Study) -> Plant:
    return as_markov(plant_of(solvable_design(study)))


def _starting_plant(study: Study) -> Plant:
    """The axes suit the plant as it was before the sliders moved, so that they hold still and the curves move."""
    return _plant(before_sliders(study, rates_only=True) or study)


def _spans(study: Study) -> tuple[Span, Span]:
    span = chosen_span(study.plant)
    return (span, span) if span else plant_spans(_starting_plant(study))


def _answer(study: Study, sentence: str) -> Answer:
    design = solvable_design(study)
    answer, assumed = plant_answer(design), "assumed: repair times" if assumed_rows(design).repair_times else ""
    return replace(
        answer, sentence=sentence, basis=" · ".join(filter(None, (answer.basis, "at constant rates", assumed)))
    )


def _is_whole_story(study: Study) -> bool:
    """Whether no other view gives the plant another availability, from its wear-out or its present age."""
    design = solvable_design(study)
    return not (design.is_operating or has_shapes(plant_of(design)))


def _notes(study: Study) -> Iterator[Note]:
    if not _is_whole_story(study):
        yield Note(
            "This view starts from new, with constant rates. The plant’s forecast also allows for age, wear-out and "
            "the time of each fault, so its figures differ.",
            "assumption",
            fix=Fix("Open the forecast", view="blocks"),
        )
    if any(part.life for part in plant_of(solvable_design(study)).subsystems):
        fix = Fix("See them with wear-out", view="real reliability")
        yield Note("The reliability and the MTTF here leave out wear-out.", "method", fix=fix)
    yield from notes("assumption", *typed_over_lines(study))
    yield Note(METHOD, "method")


def curve_blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    found = plant_curves(_plant(study), *_spans(study))
    yield replace(_answer(study, found.sentence), is_finding=_is_whole_story(study))
    yield Chart("Availability, reliability and hazard from new", charts.curves_chart(found.curves))
    yield from (Note(_CURVES, "method"), *_notes(study))


def value_blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    yield Answer("The values behind each curve.", is_finding=False)
    yield from map(curves_table, plant_curves(_plant(study), *_spans(study)).curves)


def _sweeps(study: Study, progress: Progress | None) -> tuple[Sweep, ...]:
    return mttf_sweeps(_plant(study), study.plant.spares_repaired, progress=progress)


def mttf_blocks(study: Study, progress: Progress | None) -> Iterator[Block]:
    plant, repair, sweeps = _plant(study), study.plant.spares_repaired, _sweeps(study, progress)
    per = rate_unit(solvable_design(study))
    sentence, headlines = sensitivity.mttf_summary(plant, repair, per == "hours")
    yield replace(_answer(study, sentence), headlines=headlines)
    unit = per if per == "hours" else suited_span(plant_spans(_starting_plant(study))[1][0] / 3)[1]
    yield Chart("MTTF against each failure rate", charts.mttf_chart(sweeps, plant, repair, unit, per))
    yield from _notes(study)


def sweep_blocks(study: Study, progress: Progress | None) -> Iterator[Block]:
    yield Answer("The MTTF and its derivatives, from a tenth to ten times each failure rate.", is_finding=False)
    yield sensitivity.sweep_table(_sweeps(study, progress))


def sensitivity_blocks(study: Study, progress: Progress | None) -> Iterator[Block]:
    plant, sweeps = _plant(study), _sweeps(study, progress)
    yield replace(_answer(study, sensitivity.sweep_sentence(sweeps)), headlines=sensitivity.sweep_headlines(sweeps))
    tornado = loss_tornado(plant)
    yield Chart("Sensitivity of the MTTF and of the lost output", charts.sensitivity_chart(sweeps, tornado))
    yield from (Note(sensitivity.tornado_sentence(tornado)), *_notes(study))


def derivative_blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    plant = _plant(study)
    yield Answer("The derivatives and elasticities at the present rates.", is_finding=False)
    yield sensitivity.derivative_table(plant, study.plant.spares_repaired)
    if plant.diagram:
        yield sensitivity.importance_table(plant)
    yield sensitivity.tornado_table(loss_tornado(plant), sensitivity.OUTPUT_LOST)


def _chosen(study: Study) -> int:
    return chosen_subsystem(solvable_design(study), study.open_view(SUBSYSTEM_ROW))


def state_blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    plant, unit = _plant(study), rate_unit(solvable_design(study))
    index = _chosen(study)
    found, chain = plant_states(plant, _spans(study)[0]), subsystem_chain(plant, index)
    yield _answer(study, found.sentence)
    title = f"{short(chain.name, 24)} ({layout(plant.subsystems[index])}), with rates per {unit[:-1]}"
    diagram = subsystem_diagram(title, chain, HOURS_IN[unit])
    yield Chart("A subsystem’s states, and their probabilities", charts.states_chart(diagram, found.curves[0]))
    if common := plant.subsystems[index].common_rate:
        rate = formatting.number(common * HOURS_IN[unit])
        yield Note(
            f"A common cause also fails every unit at once, from any state, at a rate of {rate} per {unit[:-1]}."
        )
    if plant.policy == "renew":
        yield Note("From a red state, a restoration makes the whole plant new.")
    yield from _notes(study)


def diagram_blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    """The whole plant as one chain, or else its weakest subsystems."""
    plant, unit = _plant(study), rate_unit(solvable_design(study))
    if chain := whole_chain(plant):
        names = " · ".join(map(short, names_of(plant)))
        yield Answer(f"Each state counts the units down in {names}. Rates are per hour.", is_finding=False)
        yield from (Chart("The plant’s states", state_diagram(chain)), state_table(chain))
    else:
        shown = sorted({*by_weakness(plant, _MOST_LADDERS), _chosen(study)})
        chains = [subsystem_chain(plant, index) for index in shown]
        sentence = f"The plant has too many states to draw, so each subsystem is shown. Rates are per {unit[:-1]}."
        yield Answer(sentence, is_finding=False)
        yield Chart("The weakest subsystems’ states", ladder_diagram(chains, HOURS_IN[unit]))
        yield subsystem_states_table(chains, unit)
    yield curves_table(plant_states(plant, _spans(study)[0]).curves[0])


def copula_blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    restoration = solvable_design(study).restoration
    copula, unit_hours = copula_of(restoration), HOURS_IN[restoration.copula_unit]
    sweep = copula_sweep(_plant(study).subsystems, copula, unit_hours, ordinary_rate(restoration))
    yield Answer(sensitivity.copula_sentence(sweep, copula.phi))
    yield Chart("Downtime against the copula’s theta", charts.copula_chart(sweep))
    yield Note("The copula’s rate is exp[(x^theta + (ln phi)^theta)^(1/theta)], so it depends on the unit of time.")
    yield sensitivity.copula_table(sweep)
