"""What should we add, replace or stock?"""

from collections.abc import Iterator
from functools import partial

from reliadash import formatting
from reliadash.economics.appraisal import appraisal, outage_costs
from reliadash.economics.decisions.actions import MOST_SUBSYSTEMS_TRIED, Action, rank_actions
from reliadash.economics.decisions.designs import (
    MOST_EXTRA_UNITS,
    MOST_HALVINGS,
    best_point,
    can_be_improved,
    design_options,
)
from reliadash.economics.decisions.effects import Question, shelf_spares
from reliadash.economics.decisions.sites import are_sites_comparable
from reliadash.economics.decisions.upkeep import replacement_plan, repowering_plan, stock_of, stockable
from reliadash.errors import InputError, MissingInput
from reliadash.life.settings import FitChoice, Sample
from reliadash.plant.design.build import plant_of, used_rows
from reliadash.plant.model import names_of
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.edits.plant import with_design, with_fit
from reliadash.study.plant import design_of, fleet_of, solvable_design
from reliadash.views.blocks import Block, Chart, Fold, Note, Offer, notes
from reliadash.views.decisions import charts
from reliadash.views.decisions.actions import action_label, actions_answer, actions_table
from reliadash.views.decisions.designs import design_answer, design_changes, front_table
from reliadash.views.decisions.upkeep import (
    replacement_answer,
    replacement_table,
    repowering_answer,
    repowering_table,
    stock_answer,
    stock_table,
)
from reliadash.views.profit.history import projecting
from reliadash.views.screen import Screen
from reliadash.views.system.asking import asking_view, open_inputs
from reliadash.views.system.drawings.charts import subsystem_bars
from reliadash.views.wording import listed, short

_LISTED = 6
_APPLY_HELP = "Changes the plant’s table. To keep the present design, first pin it on Profit."
_METHOD = (
    "Each action is valued separately, as the change in NPV over the remaining life. A stock of spares removes the "
    "wait for parts whenever it covers the demand. Replacement and repowering start from the present age."
)
_SHOWN_IN = {"replacement": "replacement", "repowering": "replacement", "shelf": "spares"}


def _offer(study: Study, action: Action) -> Offer | None:
    text = action_label(action, design_of(study))
    if action.design:
        return Offer(text, "Apply", partial(with_design, shown=action.design), _APPLY_HELP)
    if action.kind not in _SHOWN_IN or action.subsystem is None:
        return None
    view, name = _SHOWN_IN[action.kind], action.subsystem.name
    return Offer(
        text, "Show", lambda each: each.with_open_view("decisions", view).with_open_view("decisions subsystem", name)
    )


def _assumptions(study: Study, actions: tuple[Action, ...]) -> list[str]:
    costs, stocking, number = study.decisions.terms, study.decisions.stocking, formatting.number
    lines = {
        "shelf": f"With a spare, no repair takes over {number(stocking.swap_days)} days. A spare takes at least "
        f"{number(stocking.lead_time_days)} days to reorder, and {number(100 * stocking.holding)} % of its price a "
        "year to keep.",
        "response": f"A faster response ends a repair {number(costs.sooner_hours)} h earlier, but at most halves it.",
        "replacement": f"Planned work costs {number(100 * costs.planned_share)} % of a repair, and loses no output.",
        "sites": f"Otherwise the worst sites would stay as bad for {formatting.counted(costs.fix_years, 'year')}.",
        "unit": "An extra unit can replace any other, at once and without fail.",
    }
    return [line for kind, line in lines.items() if any(action.kind == kind for action in actions)]


def _actions(study: Study, progress: Progress | None) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    question = Question(design, prices, study.decisions.terms, study.decisions.stocking)
    actions = rank_actions(question, fleet_of(study), progress=progress)
    yield actions_answer(design, prices, actions)
    if actions:
        yield Chart("Actions, by the money they gain", charts.actions_chart(actions, design, prices.currency))
        yield actions_table(design, actions, prices.currency)
    else:
        costs = outage_costs(appraisal(design, prices))
        bars = subsystem_bars(names_of(plant_of(design)), costs, f"Cost a year ({prices.currency})", ",.3~r")
        yield Chart("What failures cost, by subsystem", bars)
    yield from filter(None, (_offer(study, action) for action in actions[:_LISTED] if action.gain > 0))
    rows = used_rows(design)
    if passed_over := [row.name or "" for row in rows if not can_be_improved(row)]:
        yield Note(f"Not tried, because they name no specific equipment: {listed(passed_over)}.")
    if len(rows) > MOST_SUBSYSTEMS_TRIED:
        yield Note(f"The {MOST_SUBSYSTEMS_TRIED} costliest subsystems are tried.")
    if design.facts.sites > 1 and not are_sites_comparable(design):
        yield Note("Fixing the worst sites is not tried: without their sizes, a large site looks like a bad one.")
    yield Fold()
    yield from notes("assumption", *_assumptions(study, actions))
    yield Note(_METHOD, "method")


def _designs(study: Study, _: Progress | None) -> Iterator[Block]:
    options = design_options(design_of(study), study.money.prices, study.decisions.terms)
    best = best_point(options, study.decisions.goal)
    yield design_answer(options, study.decisions.goal)
    yield Chart("The best design at each cost", charts.front_chart(options, best))
    if options.at(best) != options.design:
        apply = partial(with_design, shown=options.at(best))
        yield Offer(
            f"Chosen: {design_changes(options, best)}", "Apply this design", apply, _APPLY_HELP, is_primary=True
        )
    yield Note(
        f"Each subsystem is tried with up to {MOST_EXTRA_UNITS} more units where one fits, and with repairs up to "
        f"{2**MOST_HALVINGS} times as fast. Each halving is assumed to add "
        f"{formatting.number(100 * study.decisions.terms.rush_premium)} % to a repair’s cost."
    )
    yield from (Fold(), front_table(options, best))


def subsystem_choices(study: Study, view: str) -> tuple[list[int], int]:
    """The subsystems that a view can advise on, and the open one: by default the costliest, or one that wears."""
    design = solvable_design(study)
    plant, rows = plant_of(design), used_rows(design)
    choices = stockable(design, study.money.prices)
    if view == "replacement":
        choices += [index for index, row in enumerate(rows) if index not in choices and row.life_fit]
        choices.sort(key=lambda index: plant.subsystems[index].life is None)
    if not choices:
        raise MissingInput(
            f"{listed(names_of(plant))} is not a part that could be stocked or replaced. This needs a log with "
            "a column of components, or a table of them."
        )
    name = study.open_view("decisions subsystem")
    return choices, next((index for index in choices if plant.subsystems[index].name == name), choices[0])


def _replacement(study: Study, _: Progress | None) -> Iterator[Block]:
    design, prices, index = design_of(study), study.money.prices, subsystem_choices(study, "replacement")[1]
    part = plant_of(design).subsystems[index]
    if part.life and part.repair_to == "as_before":
        repowering = repowering_plan(design, prices, index)
        yield repowering_answer(design, prices, repowering)
        yield Chart("Repowering in each year", charts.repowering_chart(repowering, prices.currency))
        yield from (Fold(), repowering_table(repowering, prices.currency))
        return
    plan = replacement_plan(design, prices, study.decisions.terms, index)
    yield replacement_answer(design, prices, plan)
    yield Chart("Cost against the age of replacement", charts.replacement_chart(plan, prices.currency))
    if plan.is_constant and (component := used_rows(design)[index].component):
        choice = FitChoice(sample=Sample(life_set=f"lives:{component}"))
        fitted = partial(with_fit, source=study.source, subsystem=part.name, choice=choice)
        yield Offer(f"The log may show whether {short(part.name)} wears out.", "Fit its lives", fitted, is_primary=True)
    yield from (Fold(), replacement_table(plan, prices.currency))


def _best_paying_stock(study: Study, index: int) -> float | None:
    """That of the ranked actions, so that the two figures are given together. None until the prices are known."""
    if open_inputs(study, with_prices=True):
        return None
    question = Question(design_of(study), study.money.prices, study.decisions.terms, study.decisions.stocking)
    try:
        effect = shelf_spares(question, index)
    except InputError:
        return None
    if effect is None or effect.price is None:
        return None
    return effect.size if effect.gain > 0 else 0


def _spares(study: Study, _: Progress | None) -> Iterator[Block]:
    design, index = design_of(study), subsystem_choices(study, "spares")[1]
    prices, stocking = study.money.prices, study.decisions.stocking
    yield stock_answer(design, prices, stocking, index, _best_paying_stock(study, index))
    figure = charts.stock_chart(stock_of(design, prices, stocking, index), stocking.service_level)
    yield Chart(f"Spares for {short(names_of(plant_of(design))[index])}", figure)
    yield from (stock_table(design, prices, stocking), Fold())
    yield Note(
        f"Spares take {formatting.number(stocking.lead_time_days)} days to arrive, are reordered as they are used, and "
        f"are stocked for a service level of {formatting.number(100 * stocking.service_level, 6)} %.",
        "assumption",
    )


def _has_subsystems(study: Study) -> bool:
    return study.plant.model == "subsystems"


def _has_units_to_add(study: Study) -> bool:
    return _has_subsystems(study) and any(row.can_add for row in solvable_design(study).rows)


def _has_parts(study: Study) -> bool:
    return _has_subsystems(study) and bool(stockable(solvable_design(study), study.money.prices))


_VIEWS = {
    "actions": asking_view("What first?", _actions, "Decisions", _has_subsystems),
    "spares": asking_view("How many spares?", _spares, "Spares", _has_parts, with_prices=False),
    "replacement": asking_view("When to replace?", _replacement),
    "designs": asking_view("Redundancy and repair speed", _designs, "Redundancy and repair speed", _has_units_to_add),
}
_VIEWS = {key: projecting(view, "year" if key == "spares" else "life") for key, view in _VIEWS.items()}
DECISIONS = Screen("decisions", lambda study: _VIEWS, "Decisions")
