"""The plant simulated with its distributions, year by year, beside the constant-rate answer."""

from collections.abc import Iterator

import pandas as pd

from reliadash import formatting
from reliadash.economics.appraisal import years_left
from reliadash.economics.operation import is_smooth
from reliadash.economics.yearly_simulation import SimulationComparison, comparison
from reliadash.plant.design.build import output_plant_of, plant_of
from reliadash.plant.design.schema import Design
from reliadash.plant.model import Plant
from reliadash.plant.simulation import Simulation
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.plant import design_of
from reliadash.views.blocks import Answer, Block, Caution, Chart, Fold, Headline, Note, Table, notes
from reliadash.views.columns import CODE, Column
from reliadash.views.system.answer import plant_basis, plant_cautions
from reliadash.views.system.drawings.charts import ERRORS_IN_BAND, failures_chart, simulation_chart
from reliadash.views.system.terms import terms_for
from reliadash.views.wording import listed, share_kept

_FEW_OUTAGES = 30
_CLEAR_PEAK = 1.1
_METHOD = (
    "The simulation draws every life and repair time from its distribution. Units start at their present age, "
    "and crews repair failures in the order in which they occur."
)


def simulation_blocks(study: Study, progress: Progress | None) -> Iterator[Block]:
    design = design_of(study)
    plant, years = output_plant_of(design), years_left(design, study.money.prices)
    compared = comparison(plant, years, design.is_operating, study.plant.sampling, progress=progress)
    yield simulation_answer(design, compared)
    figure = simulation_chart(compared, terms_for(design.facts.is_solar).delivered)
    yield Chart("Each year, with wear-out and at constant rates", figure)
    yield from notes("note", shapes_note(plant))
    yield Fold()
    yield Chart("Unit failures in each year", failures_chart(compared))
    yield from (simulation_table(compared), Note(_METHOD, "method"))


def shapes_note(plant: Plant) -> str:
    """Which subsystems make the simulation differ from the exact answer."""
    shaped = [part.name for part in plant.subsystems if part.life or part.repair]
    return f"These have a distribution: {listed(shaped)}. Any others have constant rates." if shaped else ""


def rarity_cautions(found: Simulation) -> tuple[Caution, ...]:
    if found.runs_with_downtime >= _FEW_OUTAGES:
        return ()
    seen = formatting.counted(found.runs_with_downtime, "history", "histories")
    return (
        Caution(f"Only {seen} of {found.runs:,} had any outage, so the estimate and its error are rough.", "Run more."),
    )


def simulation_answer(design: Design, compared: SimulationComparison) -> Answer:
    """Single years are quoted from the expected values, because the simulated ones are noisy."""
    loss, expected = compared.simulated.loss, compared.expected.losses.sum(axis=0)
    constant, plant = float(compared.at_constant_rates.losses.sum(axis=0).mean()), plant_of(design)
    first, last, worst = expected[0], expected[-1], int(expected.argmax())
    wears_out = any(part.life for part in plant.subsystems)
    sentence = f"The failure rates are constant, so the plant delivers about {share_kept(last)} every year."
    if wears_out and is_smooth(plant):
        sentence = f"The plant delivers {share_kept(first)} in year 1 and {share_kept(last)} in year {len(expected)}"
        is_peak = expected[worst] > _CLEAR_PEAK * max(first, last)
        sentence += f". The worst is year {worst + 1}, at {share_kept(expected[worst])}." if is_peak else "."
    elif wears_out:
        sentence = (
            f"The plant delivers {share_kept(expected.mean())} with wear-out, "
            f"and {share_kept(constant)} at constant rates."
        )
    margin = f"± {formatting.number(100 * ERRORS_IN_BAND * loss.overall_error, 2)} points"
    checked = "A check, with its 95 % Monte Carlo error. Each history starts with every unit working."
    headlines = (
        Headline(
            "Expected",
            share_kept(expected.mean()),
            f"over {formatting.counted(len(expected), 'year')}",
            "Profit and Decisions use this figure.",
        ),
        Headline("Simulated", share_kept(loss.overall), f"{margin}, {compared.simulated.runs:,} histories", checked),
        Headline("At constant rates", share_kept(constant), "exact", "The Markov answer over the same years."),
        Headline(
            "Unit failures", f"{formatting.number(compared.expected.repairs.sum(axis=0).mean())} a year", "expected"
        ),
    )
    cautions = rarity_cautions(compared.simulated) + plant_cautions(design)
    if not wears_out:
        cautions += (Caution("No subsystem wears out in this model.", "Choose a life distribution, or use a fit."),)
    return Answer(sentence, headlines, cautions, plant_basis(design), is_finding=wears_out)


def simulation_table(compared: SimulationComparison) -> Table:
    simulated = compared.simulated
    shares = {
        "Delivered, expected": 1 - compared.expected.losses.sum(axis=0),
        "Delivered, simulated": 1 - simulated.loss.by_period,
        "Standard error": simulated.loss.by_period_error,
        "At constant rates": 1 - compared.at_constant_rates.losses.sum(axis=0),
        "Time at full output, simulated": 1 - simulated.unavailability.by_period,
    }
    counts = {
        "Failures, expected": compared.expected.repairs.sum(axis=0),
        "Failures, simulated": simulated.failures.by_period,
        "Repairs at constant rates": compared.at_constant_rates.repairs.sum(axis=0),
    }
    frame = pd.DataFrame({"Year": compared.years.astype(int)} | shares | counts)
    formats = dict.fromkeys(shares, Column("share", digits=3)) | {"Year": CODE}
    return Table(
        "Year by year", frame, formats, {"Standard error": "Monte Carlo error: four times the histories halve it."}
    )
