"""The plant simulated with its distributions, year by year, beside the constant-rate answer."""

import pandas as pd

from reliadash import formatting
from reliadash.economics.yearly_simulation import SimulationComparison
from reliadash.plant.design.build import plant_of
from reliadash.plant.design.schema import Design
from reliadash.plant.model import Plant, has_shapes
from reliadash.plant.simulation import Simulation
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.system.answer import plant_basis, plant_cautions
from reliadash.views.wording import listed, share_kept

ERRORS_IN_BAND = 1.96
_FEW_OUTAGES = 30


def shapes_note(plant: Plant) -> str:
    """Which subsystems make the simulation differ from the exact answer."""
    shaped = [part.name for part in plant.subsystems if part.life or part.repair]
    return f"With a distribution: {listed(shaped)}. Any others have constant rates." if shaped else ""


def rarity_cautions(found: Simulation) -> tuple[str, ...]:
    if found.runs_with_downtime >= _FEW_OUTAGES:
        return ()
    seen = formatting.counted(found.runs_with_downtime, "history", "histories")
    return (f"Only {seen} of {found.runs:,} had any outage, so the estimate and its error are rough. Run more.",)


def simulation_answer(design: Design, found: SimulationComparison) -> Answer:
    loss, exact = found.simulated.loss, float(found.exact_losses.mean())
    worst = int(loss.by_period.argmax())
    if not has_shapes(plant_of(design)):
        sentence = (
            "Every rate is constant, so this only checks the exact answer. Give a subsystem a shape to see wear-out."
        )
    else:
        sentence = (
            f"Simulated, the plant delivers {share_kept(loss.by_period[0])} in year 1 and "
            f"{share_kept(loss.by_period[-1])} in year {len(found.years)}; constant rates give {share_kept(exact)}."
        )
    margin = f"± {formatting.number(100 * ERRORS_IN_BAND * loss.overall_error, 2)} points"
    headlines = (
        Headline(
            "Simulated",
            share_kept(loss.overall),
            margin,
            "The share of possible output delivered, with its 95 % Monte Carlo error.",
        ),
        Headline("At constant rates", share_kept(exact), "exact", "The Markov answer over the same years."),
        Headline(
            "Worst year",
            f"Year {worst + 1}",
            share_kept(loss.by_period[worst]),
            "Years that differ by less than the band are alike.",
        ),
        Headline(
            "Unit failures",
            f"{formatting.number(found.simulated.failures.overall)} a year",
            f"in {found.simulated.runs:,} histories",
        ),
    )
    return Answer(sentence, headlines, rarity_cautions(found.simulated) + plant_cautions(design), plant_basis(design))


def simulation_table(found: SimulationComparison) -> Table:
    simulated = found.simulated
    shares = {
        "Energy delivered, simulated": 1 - simulated.loss.by_period,
        "Standard error": simulated.loss.by_period_error,
        "At constant rates": 1 - found.exact_losses,
        "Availability, simulated": 1 - simulated.unavailability.by_period,
    }
    counts = {"Failures, simulated": simulated.failures.by_period, "Repairs at constant rates": found.exact_repairs}
    frame = pd.DataFrame({"Year": found.years.astype(int)} | shares | counts)
    formats = dict.fromkeys(shares, lambda share: formatting.percent(share, 3))
    return Table(
        "Year by year", frame, formats, {"Standard error": "Monte Carlo error: four times the histories halve it."}
    )
