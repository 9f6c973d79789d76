"""The profit screen's sidebar."""

from functools import partial

import streamlit as st

from reliadash.app import controls, show, state
from reliadash.study.edits.pins import with_pin, with_pin_restored, without_pin
from reliadash.views.profit.cash import PERCENT_PRICES, PRICE_LABELS

_HELP = {
    "capacity": "The modules’ rated power, in kilowatts peak.",
    "specific_yield": "What the first year would give with no outages.",
    "degradation": "How much less the modules give each year.",
    "fixed_cost": "Operation and maintenance, besides repairs.",
    "capital": "Everything but the units that have a price in the table.",
    "discount_rate": "In real terms, since every amount is in today’s money.",
}
_STEPS = {
    "capacity": 100.0,
    "specific_yield": 50.0,
    "tariff": 0.01,
    "degradation": 0.1,
    "capital": 50.0,
    "repair_cost": 100.0,
}
_ALWAYS_SHOWN = 3


def price_inputs() -> None:
    fields = list(PRICE_LABELS)
    for field in fields[:_ALWAYS_SHOWN]:
        _price(field)
    more = st.expander("More prices", key="more prices", on_change="rerun")
    if more.open:
        with more:
            for field in fields[_ALWAYS_SHOWN:]:
                _price(field)
            controls.text("Currency", "money.prices.currency", max_chars=12, help="Only a label: nothing is converted.")


def _price(field: str) -> None:
    step = 1 if field == "years" else _STEPS.get(field, 1.0)
    scale = 100 if field in PERCENT_PRICES else 1
    controls.number(PRICE_LABELS[field], f"money.prices.{field}", scale=scale, step=step, help=_HELP.get(field))


def pin_inputs(with_list: bool) -> None:
    def pin() -> None:
        state.edit(with_pin)
        state.open_view("profit", "compare")

    controls.button(
        "Pin this design", pin, icon=":material/push_pin:", help="Keep it, to compare with what you change."
    )
    for position, pinned in enumerate(state.current().money.pinned if with_list else ()):
        with st.container(horizontal=True, vertical_alignment="center", gap="small"):
            st.markdown(show.plain(pinned.name))
            for label, change in (("Restore", with_pin_restored), ("Remove", without_pin)):
                controls.button(
                    label, partial(state.edit, change, position), key=f"{label} {position}", type="tertiary"
                )


def paper_inputs() -> None:
    controls.number("K1: revenue an hour while up", "money.paper.k1", step=0.1)
    controls.number("Lowest K2: service cost an hour", "money.paper.lowest_k2", step=0.1)
    controls.number("Highest K2", "money.paper.highest_k2", step=0.1)
    controls.number("Over (hours)", "money.paper.span", step=10.0)


def size_and_tariff() -> None:
    for field in ("capacity", "tariff"):
        _price(field)
