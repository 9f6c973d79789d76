"""Redundancy and repair speed: the front of cost against availability, and the best design on it for a goal."""

import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.economics.redundancy import Front, Option, efficient_front
from reliadash.study.answer import Answer, Headline, Table
from reliadash.study.cache import remembered
from reliadash.study.money import NPV_HELP, amounts_in, appraisal, money_basis, money_table
from reliadash.study.plant import plant_of, used_rows, with_row
from reliadash.study.plant_answer import PRODUCTION_HELP, listed, share_kept, short, steady
from reliadash.study.settings.decisions import Goal, Terms
from reliadash.study.settings.design import Design, is_mean_time
from reliadash.study.settings.money import Prices
from reliadash.system.model import MOST_SPARES, MOST_UNITS

MOST_EXTRA_UNITS, MOST_HALVINGS = 3, 2
COST_HELP = "The price of the extra units, and the premium for faster repairs over the plant’s life, discounted."
_MOST_ROWS = 200
_FINALISTS = 5


@dataclass(frozen=True, eq=False)
class Designs:
    design: Design
    prices: Prices
    terms: Terms
    front: Front
    steps: list[list[tuple[int, int]]]  # each subsystem's options, as extra units and halvings of the repair time

    def at(self, point: int) -> Design:
        design = self.design
        for index, (units, halvings) in self._changes(point):
            design = upgraded(design, self.prices, self.terms, index, units, halvings) or design
        return design

    def description(self, point: int) -> str:
        parts, notes = plant_of(self.design).subsystems, []
        for index, (units, halvings) in self._changes(point):
            changes = [f"+{formatting.counted(units, 'unit')}"] * bool(units)
            changes += [f"repairs {2**halvings}× as fast"] * bool(halvings)
            notes.append(f"{short(parts[index].name)}: {', '.join(changes)}")
        return "; ".join(notes) or "The plant as it is"

    def _changes(self, point: int) -> list[tuple[int, tuple[int, int]]]:
        return [(index, self.steps[index][pick]) for index, pick in enumerate(self.front.choices[point]) if pick]


def upgraded(
    design: Design, prices: Prices, terms: Terms, index: int, units: int = 0, halvings: int = 0
) -> Design | None:
    """With more units in a subsystem, or faster and dearer repairs. None where that is impossible or has no effect."""
    row, plant = used_rows(design)[index], plant_of(design)
    part = plant.subsystems[index]
    if part.units + units > MOST_UNITS or part.spares + units > MOST_SPARES:
        return None
    fields = {"units": float(part.units + units)}
    if halvings:
        if not row.repair or not row.repair_unit or (plant.policy == "renew" and not part.spares + units):
            return None
        cost = prices.repair_cost if row.repair_cost is None else row.repair_cost
        fields["repair"] = row.repair * 2.0 ** (-halvings if is_mean_time(row.repair_unit) else halvings)
        fields["repair_cost"] = min(cost * (1 + terms.rush_premium) ** halvings, 1e12)
    return with_row(design, index, **fields)


@remembered
def designs(design: Design, prices: Prices, terms: Terms) -> Designs:
    plant, base = plant_of(design), appraisal(design, prices)
    bills = base.repair_bills @ base.finance.discounts
    steps, options = [], []
    for index, (row, part) in enumerate(zip(used_rows(design), plant.subsystems, strict=True)):
        most_units = 0 if row.unit_price is None else MOST_EXTRA_UNITS
        tried = itertools.product(range(most_units + 1), range(MOST_HALVINGS + 1))
        steps.append([step for step in tried if upgraded(design, prices, terms, index, *step)])
        options.append(
            [
                Option(
                    part.scaled(repairs=2**halvings).model_copy(
                        update={"units": part.units + units, "crews": part.crews + units * (row.crews is None)}
                    ),
                    units * (row.unit_price or 0) + bills[index] * ((1 + terms.rush_premium) ** halvings - 1),
                )
                for units, halvings in steps[-1]
            ]
        )
    return Designs(design, prices, terms, efficient_front(plant, options), steps)


@remembered
def best_point(found: Designs, goal: Goal) -> int:
    """Where a target is out of reach, the point that comes nearest."""
    front = found.front
    if goal.kind == "budget":
        return max(int(np.searchsorted(front.costs, goal.budget, side="right")) - 1, 0)
    if goal.kind == "target":
        return min(int((front.losses > 1 - goal.target).sum()), len(front.costs) - 1)
    base = appraisal(found.design, found.prices)
    worth = found.prices.tariff * base.possible_energy @ base.finance.discounts
    # The long run picks the likeliest, and the full cash flow decides between them.
    finalists = sorted({0, *np.argsort(front.costs + worth * front.losses)[:_FINALISTS].tolist()})
    return max(finalists, key=lambda point: appraisal(found.at(point), found.prices).npv)


def design_answer(found: Designs, goal: Goal) -> Answer:
    point, cash = best_point(found, goal), amounts_in(found.prices.currency)
    cost, loss = found.front.costs[point], found.front.losses[point]
    gain = appraisal(found.at(point), found.prices).npv - appraisal(found.design, found.prices).npv
    target = f"{formatting.number(100 * goal.target, 6)} %"
    opening = {
        "value": "The design that gains most",
        "budget": f"The best design for {cash(goal.budget)}",
        "target": f"The cheapest design for {target}"
        if loss <= 1 - goal.target
        else f"No design reaches {target}; the nearest",
    }[goal.kind]
    sentence = f"{opening} delivers {share_kept(loss)}, at an extra cost of {cash(cost)}."
    if not found.front.choices[point].any():
        sentence = f"{opening} is the plant as it is."
    present = share_kept(steady(plant_of(found.design)).loss)
    headlines = (
        Headline("Energy delivered", share_kept(loss), f"now {present}", PRODUCTION_HELP),
        Headline("Extra cost", cash(cost), "over the plant’s life", COST_HELP),
        Headline("Change in NPV", ("+" if gain > 0 else "") + cash(gain), "after that cost", NPV_HELP),
    )
    unpriced = [row.name or "" for row in used_rows(found.design) if row.unit_price is None]
    cautions = (
        [f"Extra units are not tried for {listed(unpriced)}: give the price of a unit below."] if unpriced else []
    )
    return Answer(sentence, headlines, tuple(cautions), money_basis(found.design, found.prices))


def shown_points(found: Designs, chosen: int) -> np.ndarray:
    return np.union1d(np.linspace(0, len(found.front.costs) - 1, _MOST_ROWS).round().astype(int), [chosen])


def front_table(found: Designs, chosen: int) -> Table:
    points = shown_points(found, chosen)
    frame = pd.DataFrame(
        {
            "Changes": [found.description(point) for point in points],
            "Extra cost": found.front.costs[points],
            "Energy delivered": 1 - found.front.losses[points],
            "Chosen": points == chosen,
        }
    )
    title, currency = "Designs that nothing cheaper beats", found.prices.currency
    return money_table(title, frame, ["Extra cost"], currency, ["Energy delivered"], {"Extra cost": COST_HELP})
