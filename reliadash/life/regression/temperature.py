"""On which scale a column of temperatures is written."""

import re
from typing import NamedTuple, TypeVar

import numpy as np

from reliadash.distributions.logspace import Array
from reliadash.names import tidy

SCALES = ("°C", "K", "°F")
ABSOLUTE_ZERO_CELSIUS = -273.15
_Degrees = TypeVar("_Degrees", float, Array)
_STEP_AND_ZERO = {"°C": (1.0, 0.0), "K": (1.0, -ABSOLUTE_ZERO_CELSIUS), "°F": (1.8, 32.0)}
_NAMES = {"°C": "celsius|centigrade", "K": "kelvin", "°F": "fahrenheit"}
# As kelvin these are -40 to 250 °C, where most equipment runs. As Celsius they are those of a few ovens.
_USUAL_KELVIN = (233.0, 523.15)


class Scale(NamedTuple):
    name: str
    is_guessed: bool = False  # neither the column's name nor its cells state it, and the values may be on another


def converted(values: _Degrees, scale: str, to: str) -> _Degrees:
    if scale == to:
        return values
    (step, zero), (new_step, new_zero) = _STEP_AND_ZERO[scale], _STEP_AND_ZERO[to]
    return (values - zero) / step * new_step + new_zero


def scale_of(column: str, values: Array, written: str = "") -> Scale:
    """The scale that is `written` in the cells, or else the one in the column's name, or else the values' own."""
    if stated := (written if written in SCALES else _named(column)):
        return Scale(stated)
    if not np.fmax.reduce(values) > 100:
        return Scale("°C")
    levels = np.unique(values[~np.isnan(values)][:10_000])
    is_high = levels[0] >= _USUAL_KELVIN[0]
    if _are_round(levels):
        return Scale("°C", is_guessed=bool(levels[0] >= 270))
    # Ovens are set to round degrees Celsius, and that shows through a conversion.
    if is_high and _are_round(levels - 273):
        return Scale("K", is_guessed=True)
    if (levels.size > 2 or levels[-1] > 200) and _are_round(converted(levels, "°F", "°C")):
        return Scale("°F", is_guessed=True)
    is_kelvin = is_high and levels[-1] <= _USUAL_KELVIN[1] and np.median(levels) >= 273
    return Scale("K" if is_kelvin else "°C", is_guessed=bool(is_high))


def _named(column: str) -> str | None:
    for scale, word in _NAMES.items():
        if re.search(word, column, re.IGNORECASE):
            return scale
    # A lone letter is a unit after a degree sign, in brackets, or at the end: not in "K-type thermocouple".
    letter = re.search(
        r"(?i:(?:°|deg(?:rees?)?)[ ._]?([cfk])(?![a-z])|[(\[]o?([cfk])[)\]]"
        r"|(?:^|[\s_/,.-]|temp|temperature|^t)([cfk])$)|(?<=[a-z])([CFK])$",
        tidy(column),
    )
    return letter and next(scale for scale in SCALES if scale[-1] == "".join(letter.groups("")).upper())


def _are_round(values: Array) -> bool:
    """Multiples of 5, as nearly as a temperature is written."""
    return bool((np.abs(values - 5 * np.round(values / 5)) < 0.21).all())
