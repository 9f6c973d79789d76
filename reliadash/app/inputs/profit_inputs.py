"""The prices, as sliders and as boxes, and the pinned designs."""

from functools import partial

import streamlit as st

from reliadash import formatting
from reliadash.app import controls, show, state
from reliadash.app.inputs.site_inputs import age_inputs, shown_design
from reliadash.app.inputs.sliders import price_slider
from reliadash.plant.design.schema import Design
from reliadash.study.edits.pins import with_pin, with_pin_restored, without_pin
from reliadash.study.edits.plant import for_the_log, with_price
from reliadash.study.edits.sliders import Slider
from reliadash.study.plant import with_logs_plant
from reliadash.views.profit.cash import PERCENT_PRICES, PRICE_LABELS, price_fields, price_label
from reliadash.views.system.asking import lacking_prices

_HELP = {
    "capacity": "The modules’ rated power, in kilowatts peak.",
    "specific_yield": "The energy of the coming year, with no outages.",
    "degradation": "The yearly fall in the modules’ output.",
    "fixed_cost": "Operation and maintenance, besides repairs. A benchmark figure usually includes them.",
    "years": "From commissioning.",
    "hour_down": "Lost production, hire of a replacement and similar costs, for one asset.",
    "capital": "All capital except the units that have a price in the table.",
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


def price_inputs(with_more: bool = True, *, of_the_log: bool = False) -> None:
    """The prices of the plant in the table, or else those at which the log's losses are measured."""
    if (design := shown_design(of_the_log=of_the_log)) is None:
        return
    fields = price_fields(design)
    for field in fields:
        if field in _ALWAYS_SHOWN:
            _price(design, field, of_the_log)
    more = st.expander("More prices", key="more prices", on_change="rerun") if with_more else None
    if more and more.open:
        with more:
            for field in fields:
                if field not in _ALWAYS_SHOWN:
                    _price(design, field)
            _currency()


def yield_input() -> None:
    """Of the log's sites."""
    if design := shown_design(of_the_log=True):
        _price(design, "specific_yield", of_the_log=True)


def price_sliders(with_investment: bool) -> None:
    """The prices that matter most. Any that must first be given are boxes, since a slider needs a starting value."""
    if (design := shown_design()) is None:
        return
    if lacking := lacking_prices(state.current()):
        for field in lacking:
            _price(design, field)
        return
    fields = ["tariff"] if design.facts.is_solar else ["hour_down"]
    fields = [] if design.is_off_grid else fields
    if with_investment and design.facts.is_solar:
        fields += ["fixed_cost"] if design.is_operating else ["fixed_cost", "capital"]
    for field in fields:
        price_slider(PRICE_LABELS[field], Slider("price", field), help=_HELP.get(field, ""))


def other_prices() -> None:
    """A box for every price that is not being asked for already."""
    fold = st.expander("All prices, and the age", key="all prices", on_change="rerun")
    if fold.open and (design := shown_design()):
        with fold:
            for field in price_fields(design):
                if field not in lacking_prices(state.current()):
                    _price(design, field)
            _currency()
            age_inputs()


def _currency() -> None:
    controls.text("Currency", "money.prices.currency", max_chars=12, help="Only a label: nothing is converted.")


def _price(design: Design, field: str, of_the_log: bool = False) -> None:
    """The box holds only a typed price. One from the register, or an assumed one, is its placeholder."""
    study = with_logs_plant(state.current()) if of_the_log else state.current()
    prices, scale = study.money.prices.under(design.facts), 100 if field in PERCENT_PRICES else 1
    kind = int if field == "years" else float
    value = kind(float(f"{getattr(prices, field) * scale:.12g}"))
    origin = "from the register" if field in prices.from_files else "typical"

    def write(typed: float | None) -> None:
        edit = partial(with_price, name=field, value=None if typed is None else kind(float(f"{typed / scale:.12g}")))
        state.edit(partial(for_the_log, edit=edit) if of_the_log else edit)

    controls.bound(
        st.number_input,
        price_label(design, field),
        f"money.prices.{field}",
        value if field in prices.typed else None,
        write,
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
        "Pin this design",
        pin,
        icon=":material/push_pin:",
        help="Keeps this design, so that you can compare it with the next.",
    )
    for position, pinned in enumerate(state.current().money.pinned if with_list else ()):
        with st.container(horizontal=True, vertical_alignment="center", gap="small"):
            st.markdown(show.plain(pinned.name))
            for label, change in (("Restore", with_pin_restored), ("Remove", without_pin)):
                controls.button(
                    label, partial(state.edit, change, position), key=f"{label} {position}", type="tertiary"
                )


def paper_sliders() -> None:
    price_slider("K1: revenue per hour while up", Slider("paper", "k1"))
    price_slider("Highest K2: service cost per hour", Slider("paper", "highest_k2"))


def paper_inputs() -> None:
    if (fold := st.expander("Type K1 and K2", key="paper constants", on_change="rerun")).open:
        with fold:
            controls.number("K1", "money.paper.k1", step=0.1)
            controls.number("Lowest K2", "money.paper.lowest_k2", step=0.1)
            controls.number("Highest K2", "money.paper.highest_k2", step=0.1)
