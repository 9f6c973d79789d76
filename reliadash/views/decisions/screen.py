"""What should we add, replace or stock?"""

from collections.abc import Iterator
from functools import partial

from reliadash import formatting
from reliadash.economics.decisions.actions import MOST_SUBSYSTEMS_TRIED, Action, rank_actions
from reliadash.economics.decisions.designs import MOST_EXTRA_UNITS, MOST_HALVINGS, best_point, design_options
from reliadash.economics.decisions.upkeep import replacement_plan, stocks
from reliadash.plant.design.build import plant_of
from reliadash.plant.markov.weakness import chosen_subsystem
from reliadash.plant.model import names_of
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.edits.plant import with_design
from reliadash.study.plant import design_of, solvable_design
from reliadash.views.blocks import Block, Chart, Fold, Note, Offer, notes
from reliadash.views.decisions import charts
from reliadash.views.decisions.actions import action_sentence, actions_answer, actions_table
from reliadash.views.decisions.designs import design_answer, design_changes, front_table
from reliadash.views.decisions.upkeep import replacement_answer, replacement_table, stock_answer, stock_table
from reliadash.views.profit.asking import priced_view
from reliadash.views.screen import Screen, View
from reliadash.views.system.following import with_live_cautions
from reliadash.views.wording import short

_LISTED = 6
_APPLY_HELP = "Changes the plant’s table. To keep the present design, first pin it on the profit screen."
_METHOD = (
    "Each action is appraised alone, as the change in the plant’s NPV. Age replacement minimises the long-run cost "
    "rate, and its gain is counted for units that start new. Spares cover a Poisson demand over the lead time."
)


def _offer(text: str, action: Action) -> Offer:
    if action.design:
        return Offer(text, "Apply", partial(with_design, shown=action.design), _APPLY_HELP)
    name = action.subsystem.name if action.subsystem else ""
    view = "replacement" if action.kind == "replacement" else "designs"
    return Offer(
        text, "Show", lambda study: study.with_open_view("decisions", view).with_open_view("decisions subsystem", name)
    )


def _actions(study: Study, progress: Progress | None) -> Iterator[Block]:
    design, prices, costs = design_of(study), study.money.prices, study.decisions.terms
    actions = rank_actions(design, prices, costs, progress=progress)
    yield actions_answer(design, prices, costs, actions)
    yield from notes(
        "assumption",
        f"Each halving of a repair’s time adds {formatting.number(100 * costs.rush_premium)} % to its cost.",
        f"Planned replacement costs {formatting.number(100 * costs.planned_share)} % of a repair.",
    )
    yield Note(_METHOD, "method")
    if not actions:
        yield Note("With these rates, no extra unit or faster repair would save any output.")
        return
    for rank, action in enumerate(actions[:_LISTED], start=1):
        yield _offer(f"{rank}. {action_sentence(action, prices.currency, costs)}", action)
    note = "Gains are in net present value, each action taken alone. An extra unit is taken to stand in for any other."
    if len(plant_of(design).subsystems) > MOST_SUBSYSTEMS_TRIED:
        note += f" The {MOST_SUBSYSTEMS_TRIED} costliest subsystems are tried."
    yield from (Note(note), Fold())
    yield Chart("Actions, by the money they gain", charts.actions_chart(actions, prices.currency, costs))
    yield actions_table(actions, prices.currency, costs)


def _designs(study: Study, _: Progress | None) -> Iterator[Block]:
    options = design_options(design_of(study), study.money.prices, study.decisions.terms)
    best = best_point(options, study.decisions.goal)
    yield design_answer(options, study.decisions.goal)
    if options.at(best) != options.design:
        apply = partial(with_design, shown=options.at(best))
        yield Offer(
            f"Chosen: {design_changes(options, best)}", "Apply this design", apply, _APPLY_HELP, is_primary=True
        )
    yield Chart("The best design at each cost", charts.front_chart(options, best))
    yield Note(
        f"Each subsystem is tried with up to {MOST_EXTRA_UNITS} more units, and with repairs up to "
        f"{2**MOST_HALVINGS} times as fast at the assumed premium."
    )
    yield from (Fold(), front_table(options, best))


def _chosen_subsystem(study: Study) -> int:
    return chosen_subsystem(plant_of(solvable_design(study)), study.open_view("decisions subsystem"))


def _replacement(study: Study, _: Progress | None) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    plan = replacement_plan(design, prices, study.decisions.terms, _chosen_subsystem(study))
    yield replacement_answer(design, prices, plan)
    yield Chart("Cost against the age of replacement", charts.replacement_chart(plan, prices.currency))
    yield from (Fold(), replacement_table(plan, prices.currency))


def _spares(study: Study, _: Progress | None) -> Iterator[Block]:
    index, design = _chosen_subsystem(study), design_of(study)
    prices, stocking = study.money.prices, study.decisions.stocking
    yield with_live_cautions(stock_answer(design, prices, stocking, index), study)
    figure = charts.stock_chart(stocks(design, prices.years, stocking)[index], stocking.service_level)
    yield Chart(f"Spares for {short(names_of(plant_of(design))[index])}", figure)
    yield from (Note("Every repair is taken to use one spare, which is reordered at once."), Fold())
    yield stock_table(design, prices, stocking)
    yield Note(
        f"Spares take {formatting.number(stocking.lead_time_days)} days to arrive, and are stocked for a "
        f"service level of {formatting.number(100 * stocking.service_level, 6)} %.",
        "assumption",
    )


def _has_subsystems(study: Study) -> bool:
    return study.plant.model == "subsystems"


_VIEWS = {
    "actions": priced_view("Actions", _actions, "Decisions", _has_subsystems),
    "designs": priced_view("Redundancy and repair speed", _designs, "Redundancy and repair speed", _has_subsystems),
    "replacement": priced_view("Preventive replacement", _replacement),
    "spares": View("Spares", _spares, "Spares", _has_subsystems),
}
DECISIONS = Screen("decisions", lambda study: _VIEWS, "Decisions")
