"""A family and its parameters, as inputs."""

import math
from functools import partial

import streamlit as st

from reliadash.app import controls, state
from reliadash.app.inputs.fit_inputs import FAMILY_LABELS
from reliadash.distributions import FAMILIES
from reliadash.life.settings import Curve

_DECADE = (1, 1.1, 1.25, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 2.8, 3.2, 3.6, 4, 4.5, 5, 5.6, 6.3, 7, 8, 9)


def curve_inputs(path: str, *, sliders: bool) -> Curve:
    curve: Curve = state.current().value(path)
    family = FAMILIES[curve.family]
    controls.bound(
        st.selectbox,
        "Family",
        f"{path}.family",
        curve.family,
        lambda name: state.change(path, Curve.of(name)),
        options=list(FAMILY_LABELS),
        format_func=FAMILY_LABELS.get,
    )
    owners = {name: each for each in family.declared for name in family.factors.get(each.name, (each.name,))}
    for at, (name, value) in enumerate(zip(curve.names, curve.values, strict=True)):
        key, write, owner = f"{path} {curve.family} {name}", partial(_set_value, path, at), owners[name]
        row = st.container(horizontal=True, wrap=False, vertical_alignment="bottom") if sliders else st.container()
        with row:
            size = {"width": 90} if sliders else {}
            controls.bound(
                st.number_input, name, key, value, write, format="%g", step=_step(value), help=owner.meaning, **size
            )
            if sliders:
                stops = _stops(value, owner.typical, owner.domain == "fraction")
                options = {
                    "options": stops,
                    "format_func": "{:g}".format,
                    "label_visibility": "collapsed",
                    "width": 115,
                }
                controls.bound(st.select_slider, f"{name} slider", f"{key} slider", value, write, **options)
    return curve


def _set_value(path: str, at: int, value: float) -> None:
    values = state.current().value(path).values
    state.change(f"{path}.values", (*values[:at], value, *values[at + 1 :]))


def _step(value: float) -> float:
    return 10.0 ** math.floor(math.log10(abs(value)) - 0.5) if abs(value) > 1e-300 else 0.1


def _stops(value: float, typical: float, is_fraction: bool) -> list[float]:
    """A log scale about the typical value, which stays still while it is dragged; or about a value far from that."""
    centre = typical if not value > 0 or 0.05 <= value / typical <= 20 else 10.0 ** round(math.log10(value) - 1e-9)
    power = math.floor(math.log10(centre))
    stops = {float(f"{digits}e{decade}") for digits in _DECADE for decade in range(power - 2, power + 3)}
    return sorted({stop for stop in stops if 0.05 <= stop / centre <= 20 and not (is_fraction and stop > 1)} | {value})
