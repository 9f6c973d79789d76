"""Which column holds the assets' sizes, and in what unit."""

import re

import numpy as np
import pandas as pd

from reliadash.fleet.register import CAPACITY
from reliadash.names import name_words, quoted
from reliadash.reading.doubts import Doubt
from reliadash.reading.parse.units import fold

_KWP_IN = {"": 1e-3, "k": 1.0, "kilo": 1.0, "m": 1e3, "mega": 1e3, "g": 1e6, "giga": 1e6}
_UNIT_NAMES = {1e-3: "W", 1.0: "kW", 1e3: "MW", 1e6: "GW"}
_POWER_UNIT = re.compile(r"(?<![a-z])(k|m|g|kilo|mega|giga|)(?:w|va|watts?) ?(?:p|c|dc|ac)?\b")
_SIZE = re.compile(r"capacity|size|nameplate|rating|rated|power|potencia|puissance|leistung|kwp|mwp")
_OF_SOMETHING_ELSE = re.compile(
    r"\b(inverter|module|panel|batter|bess|storage|transformer|factor|lost|loss|impact|affected|[kmg]?wh\b)"
)
_PEAK = re.compile(r"w ?[pc]\b|dc\b|\b(pv|peak|solar|array)\b")
_OF_THE_GRID = re.compile(r"ac\b|va\b|grid|connect|export|\bpoi\b")
_CELL = re.compile(r"\s*(\d[\d., ]*?)\s*([a-z ]*)")
_MOST_MW = 100  # a typical size with no unit is taken for MW up to here


def with_capacity(assets: pd.DataFrame, notes: list[str], doubts: list[Doubt]) -> pd.DataFrame:
    """With the column of sizes in kWp, under the name `CAPACITY`. The modules' rating is preferred to the grid's."""
    readings = {name: _sizes(assets[name]) for name in assets if _is_size(fold(name))}
    sized = [name for name, (sizes, _) in readings.items() if sizes.count() > assets[name].count() / 2]
    if not sized:
        return assets
    name = min(sized, key=_preference)
    sizes, factors = readings[name]
    factor = _factor(fold(name)) or (factors.mode()[0] if factors.count() else None)
    if factor is None:
        factor = 1e3 if sizes.median() < _MOST_MW else 1.0
        finding = f"{quoted(name)} has no unit, so it was read as {_UNIT_NAMES[factor]}. A unit in its heading sets it."
        doubts.append(Doubt("size unit", name, finding, "Is that right?", "Yes"))
    if rivals := [other for other in sized if other != name and _preference(other) == _preference(name)]:
        finding = f"{quoted(name)} was read as each asset’s size, though {name_words(rivals)} could be too."
        doubts.append(Doubt("size column", name, finding, "Is it the right one?", "Yes"))
    if unread := list(assets.index[assets[name].notna() & ~(sizes >= 0)]):
        finding = f"{quoted(name)} is not a size for {name_words(unread)}."
        doubts.append(Doubt("unread size", name, finding, "Go on without?", "Yes"))
    notes.append(f"{quoted(name)} was read as each asset’s size, in {_UNIT_NAMES[factor]}.")
    return assets.assign(**{name: sizes.where(sizes > 0) * factors.fillna(factor)}).rename(columns={name: CAPACITY})


def _is_size(header: str) -> bool:
    if _OF_SOMETHING_ELSE.search(header):
        return False
    if re.fullmatch(r"(dc |ac )?[km]w ?(p|dc|ac)?", header):
        return True
    return bool(_SIZE.search(header) and (_POWER_UNIT.search(header) or "capacity" in header))


def _preference(name: str) -> int:
    return 2 if _OF_THE_GRID.search(fold(name)) else 0 if _PEAK.search(fold(name)) else 1


def _factor(text: str) -> float | None:
    return _KWP_IN[match[1]] if (match := _POWER_UNIT.search(text)) else None


def _sizes(column: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Each cell's number, and the kWp in its own unit where it has one, as in "10 MW"."""
    if pd.api.types.is_numeric_dtype(column):
        return column.astype(float), pd.Series(np.nan, column.index)
    cells = [_CELL.fullmatch(str(cell).lower()) for cell in column]
    read = [
        (_number(cell[1]), _factor(cell[2])) if cell and (not cell[2] or _factor(cell[2])) else (None, None)
        for cell in cells
    ]
    frame = pd.DataFrame(read, column.index, [0, 1], float)
    return frame[0], frame[1]


def _number(digits: str) -> float:
    """A comma before exactly three digits marks thousands, and any other is a decimal mark."""
    plain = re.sub(r" |,(?=\d{3}(?!\d))", "", digits).replace(",", ".")
    return float(plain) if plain.count(".") <= 1 else np.nan
