"""The profit screen's sidebar."""

from functools import partial

import streamlit as st

from reliadash import formatting
from reliadash.app import controls, show, state
from reliadash.app.inputs.site_inputs import shown_design
from reliadash.plant.design.schema import Design
from reliadash.study.edits.pins import with_pin, with_pin_restored, without_pin
from reliadash.study.edits.plant import with_price
from reliadash.views.profit.cash import PERCENT_PRICES, PRICE_LABELS, price_fields

_HELP = {
    "capacity": "The modules’ rated power, in kilowatts peak.",
    "specific_yield": "What the coming year would give with no outages.",
    "degradation": "How much less the modules give each year.",
    "fixed_cost": "Operation and maintenance, besides repairs. A benchmark figure usually includes them.",
    "years": "From commissioning.",
    "hour_down": "Lost production, hire of a stand-in and the like, for one asset.",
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
_ALWAYS_SHOWN = ("capacity", "specific_yield", "tariff", "hour_down")


def price_inputs(with_more: bool = True) -> None:
    if (design := shown_design()) is None:
        return
    fields = price_fields(design)
    for field in fields:
        if field in _ALWAYS_SHOWN:
            _price(design, field)
    more = st.expander("More prices", key="more prices", on_change="rerun") if with_more else None
    if more and more.open:
        with more:
            for field in fields:
                if field not in _ALWAYS_SHOWN:
                    _price(design, field)
            controls.text("Currency", "money.prices.currency", max_chars=12, help="Only a label: nothing is converted.")


def _price(design: Design, field: str) -> None:
    """Only what was typed stands in the box. A figure from the register, or an assumed one, shows behind it."""
    prices, scale = state.current().money.prices.under(design.facts), 100 if field in PERCENT_PRICES else 1
    kind = int if field == "years" else float
    value = kind(float(f"{getattr(prices, field) * scale:.12g}"))
    origin = "from the register" if field in prices.from_files else "typical"
    controls.bound(
        st.number_input,
        PRICE_LABELS[field],
        f"money.prices.{field}",
        value if field in prices.typed else None,
        lambda typed: state.edit(with_price, field, None if typed is None else kind(float(f"{typed / scale:.12g}"))),
        value=None,
        step=kind(_STEPS.get(field, 1)),
        format="%d" if kind is int else "%g",
        placeholder="" if field in prices.typed else f"{formatting.number(value)}, {origin}",
        help=_HELP.get(field),
    )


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
