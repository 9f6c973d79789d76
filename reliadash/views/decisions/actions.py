"""Actions for the present plant, ranked by the money that they gain."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.cache import remembered
from reliadash.economics.appraisal import appraisal, costliest, outage_costs
from reliadash.economics.cashflow import payback_years
from reliadash.economics.decisions.designs import upgraded
from reliadash.economics.decisions.terms import ActionCosts
from reliadash.economics.decisions.upkeep import replacement_plan
from reliadash.economics.prices import Prices
from reliadash.errors import InputError
from reliadash.plant.design.build import plant_of, used_rows, with_row
from reliadash.plant.design.schema import Design
from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.progress import Progress
from reliadash.units import HOURS_PER_YEAR, as_figure, is_mean_time
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.profit.amounts import amounts_in, money_table, payback_text
from reliadash.views.profit.cash import money_basis, money_cautions
from reliadash.views.wording import share_kept, short

MOST_SUBSYSTEMS_TRIED = 8
GAIN_HELP = "The change in net present value over the plant’s life."
_TRIFLING = 0.005  # of what failures cost: no price is worth asking for if an action could save less
_ORDINALS = {2: "A second", 3: "A third", 4: "A fourth"}
_NOUNS = {
    name: noun
    for noun in (
        "inverter",
        "string",
        "panel",
        "combiner",
        "transformer",
        "tracker",
        "charge controller",
        "distributor",
    )
    for name in (noun, f"{noun}s")
} | {"battery": "battery", "batteries": "battery"}


@dataclass(frozen=True)
class Action:
    label: str
    sentence: str
    gain: float  # before the price, where that is not known
    price: Literal["given", "assumed", "unknown"]
    design: Design | None = None  # the plant with it, where the table can hold it
    replaced: str | None = None  # the subsystem, for a preventive replacement

    @property
    def pays(self) -> bool:
        return self.price != "unknown" and self.gain > 0


@remembered
def rank_actions(
    design: Design, prices: Prices, terms: ActionCosts, *, progress: Progress | None = None
) -> tuple[Action, ...]:
    """Those that pay, then those that lack a price, then those that lose; each kind by its gain."""
    base, plant = appraisal(design, prices), plant_of(design)
    tried = [index for index in costliest(base, MOST_SUBSYSTEMS_TRIED) if outage_costs(base)[index] > 0]
    found = [_faster_restoration(design, prices)] if plant.policy == "renew" else []
    makers: tuple[Callable[[Design, Prices, ActionCosts, int], Action | None], ...] = (
        _unit,
        _rush,
        _crew,
        _replacement,
    )
    for done, index in enumerate(tried, start=1):
        for make in makers:
            with suppress(InputError):  # an action that cannot be appraised is not offered
                found.append(make(design, prices, terms, index))
        if progress:
            progress(done / len(tried))
    trifle = _TRIFLING * float(outage_costs(base).sum() * base.finance.discounts.sum())
    telling = [action for action in found if action and (action.price != "unknown" or action.gain > trifle)]
    ranked = sorted(telling, key=lambda action: (not action.pays, action.price != "unknown", -action.gain))
    return tuple(ranked)


def _effect(design: Design, changed: Design, prices: Prices) -> tuple[float, np.ndarray] | None:
    """The gain and the change in each year's cash; None if no output to speak of is saved."""
    before, after = appraisal(design, prices), appraisal(changed, prices)
    if not before.loss - after.loss > 1e-4 * before.loss:
        return None
    return after.npv - before.npv, after.cash - before.cash


def _unit(design: Design, prices: Prices, terms: ActionCosts, index: int) -> Action | None:
    part, changed = plant_of(design).subsystems[index], upgraded(design, prices, terms, index, units=1)
    if changed is None or (effect := _effect(design, changed, prices)) is None:
        return None
    (gain, flow), cash = effect, amounts_in(prices.currency)
    label = (
        f"{_ORDINALS.get(part.units + 1, 'One more')} {_NOUNS.get(part.name.lower(), f'unit of {short(part.name)}')}"
    )
    if used_rows(design)[index].unit_price is None:
        if gain <= 0:
            return Action(label, f"{label} would add more in repairs than it saves, even if free.", gain, "given")
        return Action(
            label, f"{label} is worth buying at up to {cash(gain)}: give the price of a unit.", gain, "unknown", changed
        )
    years = payback_years(flow)
    if gain > 0 and years is not None:
        outcome = f"pays back in {payback_text(years)}, and gains {cash(gain)}" if years else f"gains {cash(gain)}"
    else:
        outcome = f"does not pay: it loses {cash(-gain)}"
    return Action(label, f"{label} {outcome}.", gain, "given", changed)


def _rush(design: Design, prices: Prices, terms: ActionCosts, index: int) -> Action | None:
    changed = upgraded(design, prices, terms, index, halvings=1)
    if changed is None or (effect := _effect(design, changed, prices)) is None:
        return None
    gain, label = effect[0], f"Repairing {short(plant_of(design).subsystems[index].name)} twice as fast"
    outcome = f"{'gains' if gain > 0 else 'loses'} {formatting.money(abs(gain), prices.currency)}"
    sentence = f"{label} {outcome}, if a repair then costs {formatting.number(100 * terms.rush_premium)} % more."
    return Action(label, sentence, gain, "assumed", changed)


def _crew(design: Design, prices: Prices, terms: ActionCosts, index: int) -> Action | None:
    part = plant_of(design).subsystems[index]
    if part.crews >= part.units:
        return None
    changed = with_row(design, index, crews=part.crews + 1.0)
    return _service(design, changed, prices, f"Another crew for {short(part.name)}")


def _faster_restoration(design: Design, prices: Prices) -> Action | None:
    old, hours = design.restoration, plant_of(design).mean_restoration
    if not 1e-6 < hours < 1e9:
        return None
    if old.kind == "distribution":
        faster = old.changed("law", DistributionSpec.of(old.law.distribution.rescaled(0.5)))
    else:
        unit = old.unit if old.kind == "ordinary" and is_mean_time(old.unit) else "hours MTTR"
        faster = old.changed("kind", "ordinary").changed("unit", unit).changed("figure", as_figure(2 / hours, unit))
    return _service(design, design.changed("restoration", faster), prices, "Restoring the plant twice as fast")


def _service(design: Design, changed: Design, prices: Prices, label: str) -> Action | None:
    """Something that is paid for by the year, at a price that only the user can know."""
    if (effect := _effect(design, changed, prices)) is None or effect[0] <= 0:
        return None
    yearly = formatting.money(effect[0] / appraisal(design, prices).finance.discounts.sum(), prices.currency)
    return Action(label, f"{label} is worth paying up to {yearly} a year for.", effect[0], "unknown", changed)


def _replacement(design: Design, prices: Prices, terms: ActionCosts, index: int) -> Action | None:
    if plant_of(design).subsystems[index].life is None:
        return None
    plan = replacement_plan(design, prices, terms, index)
    age = plan.result.best_age
    if age is None or age >= prices.years * HOURS_PER_YEAR or math.isclose(plan.gain, 0):
        return None
    label = f"Replacing {short(plan.name)} at {formatting.duration(age)} of age"
    outcome = f"{'gains' if plan.gain > 0 else 'loses'} {formatting.money(abs(plan.gain), prices.currency)}"
    share = formatting.number(100 * terms.planned_share)
    return Action(
        label,
        f"{label} {outcome}, if planned work costs {share} % of a repair.",
        plan.gain,
        "assumed",
        replaced=plan.name,
    )


def actions_answer(design: Design, prices: Prices, found: tuple[Action, ...]) -> Answer:
    base, cash = appraisal(design, prices), amounts_in(prices.currency)
    paying, unpriced = [a for a in found if a.pays], [a for a in found if a.price == "unknown"]
    sentence = "None of the actions tried would pay for itself at these prices."
    if paying or unpriced:
        sentence = (paying or unpriced)[0].sentence
    headlines = (
        Headline("Best gain", cash(paying[0].gain if paying else 0), "over the plant’s life", GAIN_HELP),
        Headline(
            "Actions that pay", f"{len(paying)} of {len(found)}", f"{len(unpriced)} without a price" if unpriced else ""
        ),
        Headline("Failures cost now", cash(outage_costs(base).sum()), "a year", "Lost revenue and repairs."),
        Headline("Energy delivered now", share_kept(base.loss), "over the plant’s life"),
    )
    return Answer(sentence, headlines, money_cautions(design, prices), money_basis(design, prices))


def actions_table(found: tuple[Action, ...], currency: str) -> Table:
    frame = pd.DataFrame([(a.sentence, a.gain, a.price) for a in found], columns=["Action", "Gain", "Its price is"])
    explained = {
        "Gain": f"{GAIN_HELP} Each action is taken alone. Where its price is unknown, this is before the price."
    }
    return money_table("Actions, by the money they gain", frame, ["Gain"], currency, help=explained)
