"""The report's sections on what to add, replace or stock."""

from dataclasses import replace

from reliadash import formatting
from reliadash.economics.decisions.designs import best_point, design_options
from reliadash.export.section import Section
from reliadash.study.document import Study
from reliadash.views.decisions import charts
from reliadash.views.decisions.actions import actions_answer, actions_table, rank_actions
from reliadash.views.decisions.designs import design_answer
from reliadash.views.decisions.upkeep import stock_table

_METHODS = (
    "Each action is appraised alone, as the change in the plant’s NPV. Age replacement minimises the long-run cost "
    "rate, and its gain is counted for units that start new. Spares cover a Poisson demand over the lead time.",
)


def sections(study: Study) -> list[Section]:
    if study.plant.model == "chain":
        return []
    design, prices, settings = study.plant.design, study.money.prices, study.decisions
    actions = rank_actions(design, prices, settings.terms)
    stock = stock_table(design, prices, settings.stocking)
    assumptions = (
        f"Each halving of a repair’s time adds {formatting.number(100 * settings.terms.rush_premium)} % to its cost.",
        f"Planned replacement costs {formatting.number(100 * settings.terms.planned_share)} % of a repair.",
        f"Spares take {formatting.number(settings.stocking.lead_time_days)} days to arrive, and are stocked for a "
        f"service level of {formatting.number(100 * settings.stocking.service_level, 6)} %.",
    )
    figures = (("Actions, by the money they gain", charts.actions_chart(actions, prices.currency)),) if actions else ()
    tables = (actions_table(actions, prices.currency), stock) if actions else (stock,)
    answer = replace(actions_answer(design, prices, actions), cautions=())
    designs = design_options(design, prices, settings.terms)
    best = best_point(designs, settings.goal)
    front = ("The best design at each cost", charts.front_chart(designs, best))
    return [
        Section("Decisions", answer, figures, tables, assumptions, methods=_METHODS),
        Section("Redundancy and repair speed", design_answer(designs, settings.goal), (front,)),
    ]
