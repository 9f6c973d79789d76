"""The ranked actions, in words and as a table."""

import pandas as pd

from reliadash import formatting
from reliadash.economics.appraisal import appraisal, outage_costs
from reliadash.economics.decisions.actions import Action
from reliadash.economics.decisions.terms import ActionCosts
from reliadash.economics.prices import Prices
from reliadash.plant.design.schema import Design
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.profit.amounts import amounts_in, money_table, payback_text
from reliadash.views.profit.cash import money_basis, money_cautions
from reliadash.views.wording import share_kept, short

GAIN_HELP = "The change in net present value over the plant’s life."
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


def actions_answer(design: Design, prices: Prices, costs: ActionCosts, actions: tuple[Action, ...]) -> Answer:
    base, cash = appraisal(design, prices), amounts_in(prices.currency)
    paying, unpriced = [a for a in actions if a.pays], [a for a in actions if a.price == "unknown"]
    sentence = "None of the actions tried would pay for itself at these prices."
    if paying or unpriced:
        sentence = action_sentence((paying or unpriced)[0], prices.currency, costs)
    headlines = (
        Headline("Best gain", cash(paying[0].gain if paying else 0), "over the plant’s life", GAIN_HELP),
        Headline(
            "Actions that pay",
            f"{len(paying)} of {len(actions)}",
            f"{len(unpriced)} without a price" if unpriced else "",
        ),
        Headline("Failures cost now", cash(outage_costs(base).sum()), "a year", "Lost revenue and repairs."),
        Headline("Energy delivered now", share_kept(base.loss), "over the plant’s life"),
    )
    return Answer(sentence, headlines, money_cautions(design, prices), money_basis(design, prices))


def actions_table(actions: tuple[Action, ...], currency: str, costs: ActionCosts) -> Table:
    frame = pd.DataFrame(
        [(action_sentence(a, currency, costs), a.gain, a.price) for a in actions],
        columns=["Action", "Gain", "Its price is"],
    )
    explained = {
        "Gain": f"{GAIN_HELP} Each action is taken alone. Where its price is unknown, this is before the price."
    }
    return money_table("Actions, by the money they gain", frame, ["Gain"], currency, help=explained)


def action_label(action: Action) -> str:
    if action.subsystem is None:
        return "Restoring the plant twice as fast"
    name = short(action.subsystem.name)
    ordinal = _ORDINALS.get(action.subsystem.units + 1, "One more")
    return {
        "unit": f"{ordinal} {_NOUNS.get(name.lower(), f'unit of {name}')}",
        "rush": f"Repairing {name} twice as fast",
        "crew": f"Another crew for {name}",
        "replacement": f"Replacing {name} at {formatting.duration(action.age_hours)} of age",
    }[action.kind]


def action_sentence(action: Action, currency: str, costs: ActionCosts) -> str:
    label, cash = action_label(action), amounts_in(currency)
    outcome = f"{'gains' if action.gain > 0 else 'loses'} {cash(abs(action.gain))}"
    if action.yearly_worth is not None:
        return f"{label} is worth paying up to {cash(action.yearly_worth)} a year for."
    if action.kind == "rush":
        return f"{label} {outcome}, if a repair then costs {formatting.number(100 * costs.rush_premium)} % more."
    if action.kind == "replacement":
        return f"{label} {outcome}, if planned work costs {formatting.number(100 * costs.planned_share)} % of a repair."
    if action.design is None:
        return f"{label} would add more in repairs than it saves, even if free."
    if action.price == "unknown":
        return f"{label} is worth buying at up to {cash(action.gain)}: give the price of a unit."
    if action.gain <= 0:
        return f"{label} does not pay: it {outcome}."
    if action.payback_years:
        return f"{label} pays back in {payback_text(action.payback_years)}, and {outcome}."
    return f"{label} {outcome}."
