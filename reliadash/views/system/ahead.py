"""The plant's forecast: what it is expected to deliver, from the same yearly figures as its cash flow."""

from collections.abc import Iterator

import numpy as np

from reliadash import formatting
from reliadash.economics.appraisal import operation_of
from reliadash.economics.questions import assumed_rows
from reliadash.economics.risk.guarantee import coming_year, with_planned
from reliadash.economics.risk.outcomes import sample_outcomes
from reliadash.plant.design.build import plant_of, used_rows
from reliadash.plant.design.schema import Design
from reliadash.plant.markov.sweeps import loss_tornado
from reliadash.plant.model import as_markov, has_capacities, has_shapes, names_of
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.plant import design_of
from reliadash.units import HOURS_PER_YEAR
from reliadash.views.blocks import Answer, Block, Chart, Fold, Headline, Note, notes
from reliadash.views.system.answer import (
    PRODUCTION_HELP,
    blame,
    plant_answer,
    plant_assumptions,
    plant_basis,
    plant_cautions,
    subsystem_table,
)
from reliadash.views.system.drawings.charts import subsystem_bars, tornado_chart
from reliadash.views.system.drawings.diagrams import block_diagram
from reliadash.views.system.following import typed_over_lines
from reliadash.views.system.markov import METHOD
from reliadash.views.system.sensitivity import OUTPUT_LOST, importance_table, tornado_table
from reliadash.views.system.terms import terms_for
from reliadash.views.wording import share_kept

_RENEWAL = (
    "Each year’s failures and losses follow the subsystems’ distributions, ages and inspections: exactly at constant "
    "rates, by the renewal equation for independent units, and by simulation otherwise."
)
_MOST_BLOCKS_FIRST = 7


def ahead_blocks(study: Study, _: Progress | None) -> Iterator[Block]:
    design = design_of(study)
    plant, run = plant_of(design), operation_of(design, study.money.prices)
    is_markov = not (design.is_operating or has_shapes(plant))
    shown = slice(0, 1) if design.is_operating else slice(None)
    losses = run.losses[:, shown].mean(axis=1)
    shares = None if is_markov else losses / (losses.sum() or 1)
    yield (
        plant_answer(design)
        if is_markov
        else _answer(study, design, losses, float(run.repairs[:, shown].sum(axis=0).mean()))
    )
    diagram = Chart("The plant, with its weakest block", block_diagram(plant, shares))
    if len(losses) > _MOST_BLOCKS_FIRST and losses.any() and not plant.diagram:
        yield Chart(
            "Output lost, by subsystem",
            subsystem_bars(names_of(plant), losses, "Share of the output lost", ".3~%", height=220),
        )
        yield from (Fold(), diagram)
    else:
        yield from (diagram, Fold())
    yield subsystem_table(design, None if shares is None else tuple(shares))
    if plant.diagram:
        yield importance_table(plant)
    if losses.any() and design.is_operating:  # a new plant's report has this from the Sensitivity view
        tornado = loss_tornado(as_markov(plant))
        yield Chart("Output lost, with each figure halved and doubled", tornado_chart(tornado, OUTPUT_LOST))
        yield tornado_table(tornado, OUTPUT_LOST)
    yield from notes("assumption", *plant_assumptions(design), *typed_over_lines(study))
    yield Note(METHOD if is_markov else _RENEWAL, "method")


def _answer(study: Study, design: Design, losses: np.ndarray, failures: float) -> Answer:
    prices, names, planned = study.money.prices, names_of(plant_of(design)), design.facts.planned_loss
    loss = float(with_planned(losses.sum(), planned))
    terms, left_out = terms_for(design.facts.is_solar), [row.name or "" for row in assumed_rows(design).left_out]
    counted = Headline("Failures", f"{formatting.number(failures)} a year", "over all subsystems")
    when = "next year" if design.is_operating else "over its life"
    share = f"{'at most ' if left_out else ''}{share_kept(loss)}"
    sentence = f"The plant is expected to deliver {share} of possible energy {when}"
    if is_rated := not design.facts.is_solar and has_capacities(plant_of(design)):
        sentence = f"The plant is expected to deliver {share} of its full output {when}"
    elif not design.facts.is_solar:
        sentence = f"The asset is expected to be available {share} of the time {when}"
    named = losses * [not row.is_catch_all for row in used_rows(design)]
    if len(names) > 1 and named.any():
        sentence += f"; {blame(names[int(named.argmax())], named.max() / loss)}"
    outcomes = sample_outcomes(design, prices, study.plant.sampling.seed)
    low, high = (
        share_kept(float(with_planned(each, planned)))
        for each in np.quantile(outcomes.first_year_losses if design.is_operating else outcomes.losses, [0.9, 0.1])
    )
    doubt = "The expected value, with an 80 % range for uncertain inputs."
    headlines = [
        Headline(
            "Output delivered" if is_rated else terms.delivered,
            share_kept(loss),
            f"{low.removesuffix(' %')} to {high}" if low != high else when,
            f"{PRODUCTION_HELP} {doubt}",
        ),
        Headline("Output lost", f"{formatting.duration(loss * HOURS_PER_YEAR)} a year", "as time at full output"),
        counted,
    ]
    if design.is_operating:
        years = coming_year(design, prices, study.plant.sampling, False).with_doubt
        bad_year = float(np.quantile(with_planned(years, planned), 0.9))
        detail = "9 years in 10 are better" if bad_year >= loss else "rare bad years lower the mean"
        explained = "It allows for random variation, uncertain inputs and the differences between sites."
        headlines.insert(1, Headline("A bad year (P90)", share_kept(bad_year), detail, explained))
    return Answer(f"{sentence}.", tuple(headlines), plant_cautions(design), plant_basis(design))
