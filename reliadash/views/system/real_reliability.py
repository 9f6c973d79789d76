"""The plant's reliability and MTTF under its real distributions, beside the Markov model's."""

import math
from collections.abc import Iterator

import numpy as np

from reliadash import formatting
from reliadash.cache import remembered
from reliadash.errors import MissingInput
from reliadash.plant.design.build import plant_of
from reliadash.plant.markov.lifetime import plant_lifetime, reliability
from reliadash.plant.model import Plant, as_markov
from reliadash.plant.simulation.first_outage import SimulatedLives, simulated_lives
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.plant import solvable_design
from reliadash.units import HOURS_PER_YEAR
from reliadash.views.blocks import Answer, Block, Chart, Headline, Note
from reliadash.views.glossary import GLOSSARY
from reliadash.views.system.answer import MTTF_HELP, mttf_text, plant_basis, rate_unit, simulated_cautions
from reliadash.views.system.drawings.charts import ERRORS_IN_BAND, curves_chart
from reliadash.views.system.drawings.curves import Curves, chosen_span, curves_table, span_text, suited_span, time_grid
from reliadash.views.system.terms import small_share

_REAL, _MARKOV = "With the real distributions", "At constant rates (Markov)"
_METHOD = (
    "Each simulated history starts with every unit working, at its present age, and is followed to the plant’s first "
    "outage. Spares are repaired as the table says. The Markov curve has the table’s constant rates."
)


@remembered
def _lives(plant: Plant, seed: int) -> SimulatedLives:
    return simulated_lives(plant, plant_lifetime(as_markov(plant), repair=True).mean, seed)


def real_reliability_blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    design = solvable_design(study)
    plant, in_hours = plant_of(design), rate_unit(design) == "hours"
    markov = as_markov(plant)
    constant = plant_lifetime(markov, repair=True).mean
    if math.isinf(constant):
        raise MissingInput("With these rates the plant does not fail, so it has no MTTF.")
    lives = _lives(plant, study.plant.sampling.seed)
    is_known, histories = math.isfinite(lives.mean), formatting.counted(len(lives.times), "history", "histories")
    span = chosen_span(study.plant) or suited_span(3 * lives.mean if is_known else 0.9 * lives.horizon)
    times, mark = time_grid(span), chosen_span(study.plant) or suited_span(span[0] / 3)
    real, exact = (
        float(lives.reliability(np.array([mark[0]]))[0]),
        float(reliability(markov.subsystems, np.array([mark[0]]), True, markov.diagram)[0]),
    )
    headlines = [Headline("MTTF at constant rates", mttf_text(constant, in_hours), "Markov model", MTTF_HELP)]
    if is_known:
        mean = mttf_text(float(f"{lives.mean:.3g}"), in_hours)
        margin = formatting.number(100 * ERRORS_IN_BAND * lives.mean_error / (lives.mean or 1), 2)
        headlines.insert(0, Headline("MTTF", mean, f"± {margin} %, {histories}", MTTF_HELP))
        sentence = f"The MTTF is {mean} with the real distributions, and {headlines[1].value} at constant rates."
    else:
        years = formatting.number(lives.horizon / HOURS_PER_YEAR, 2)
        sentence = f"The MTTF is too long to simulate: some of {histories} had no outage in {years} years."
    if math.isfinite(real):
        shown = small_share(real) if 0 < real < 1 else f"{'over 99' if real else 'under 1'} %"
        detail = f"{small_share(max(exact, 1e-300))} at constant rates"
        headlines.append(Headline(f"Reliability at {span_text(mark)}", shown, detail, GLOSSARY["Reliability"]))
    yield Answer(sentence, tuple(headlines), simulated_cautions(markov), plant_basis(design), is_finding=is_known)
    series = {_REAL: lives.reliability(times), _MARKOV: reliability(markov.subsystems, times, True, markov.diagram)}
    curves = Curves("Reliability", "Chance of no outage so far", "plain", span, series, dashed=(_MARKOV,))
    yield Chart("Reliability with the real distributions, and at constant rates", curves_chart([curves]))
    yield from (Note(_METHOD, "method"), curves_table(curves))
