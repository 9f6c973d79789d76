"""The plant simulated with its distributions, year by year, beside the constant-rate answer."""

import pandas as pd

from reliadash import formatting
from reliadash.economics.operation import is_smooth
from reliadash.economics.yearly_simulation import SimulationComparison
from reliadash.plant.design.build import plant_of
from reliadash.plant.design.schema import Design
from reliadash.plant.model import Plant
from reliadash.plant.simulation import Simulation
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.system.answer import plant_basis, plant_cautions
from reliadash.views.wording import listed, share_kept

ERRORS_IN_BAND = 1.96
_FEW_OUTAGES = 30
_CLEAR_PEAK = 1.1


def shapes_note(plant: Plant) -> str:
    """Which subsystems make the simulation differ from the exact answer."""
    shaped = [part.name for part in plant.subsystems if part.life or part.repair]
    return f"With a distribution: {listed(shaped)}. Any others have constant rates." if shaped else ""


def rarity_cautions(found: Simulation) -> tuple[str, ...]:
    if found.runs_with_downtime >= _FEW_OUTAGES:
        return ()
    seen = formatting.counted(found.runs_with_downtime, "history", "histories")
    return (f"Only {seen} of {found.runs:,} had any outage, so the estimate and its error are rough. Run more.",)


def simulation_answer(design: Design, compared: SimulationComparison) -> Answer:
    """Single years come from the expected course, since those of the simulation differ by noise alone."""
    loss, expected = compared.simulated.loss, compared.expected.losses.sum(axis=0)
    constant, plant = float(compared.at_constant_rates.losses.sum(axis=0).mean()), plant_of(design)
    first, last, worst = expected[0], expected[-1], int(expected.argmax())
    sentence = (
        f"At constant rates every year delivers about {share_kept(last)}. To see wear-out, use a fit or choose a shape."
    )
    if any(part.life for part in plant.subsystems) and is_smooth(plant):
        sentence = f"The plant delivers {share_kept(first)} in year 1 and {share_kept(last)} in year {len(expected)}"
        is_peak = expected[worst] > _CLEAR_PEAK * max(first, last)
        sentence += f", and least in year {worst + 1}: {share_kept(expected[worst])}." if is_peak else "."
    elif any(part.life for part in plant.subsystems):
        sentence = (
            f"With its shapes it delivers {share_kept(expected.mean())}, and at constant rates {share_kept(constant)}."
        )
    margin = f"± {formatting.number(100 * ERRORS_IN_BAND * loss.overall_error, 2)} points"
    checked = "A check, with its 95 % Monte Carlo error. Each history starts with every unit working."
    headlines = (
        Headline(
            "Expected",
            share_kept(expected.mean()),
            f"over {formatting.counted(len(expected), 'year')}",
            "The money rests on this.",
        ),
        Headline("Simulated", share_kept(loss.overall), f"{margin}, {compared.simulated.runs:,} histories", checked),
        Headline("At constant rates", share_kept(constant), "exact", "The Markov answer over the same years."),
        Headline(
            "Unit failures", f"{formatting.number(compared.expected.repairs.sum(axis=0).mean())} a year", "expected"
        ),
    )
    return Answer(
        sentence, headlines, rarity_cautions(compared.simulated) + plant_cautions(design), plant_basis(design)
    )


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
    formats = dict.fromkeys(shares, lambda share: formatting.percent(share, 3))
    return Table(
        "Year by year", frame, formats, {"Standard error": "Monte Carlo error: four times the histories halve it."}
    )
