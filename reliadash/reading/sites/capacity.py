"""Which column holds the assets' sizes, and in what unit."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reliadash.fleet.log import CAPACITY
from reliadash.names import name_words, quoted
from reliadash.reading.choices import Choices
from reliadash.reading.conventions import MARK_NAMES, marks_elsewhere
from reliadash.reading.doubts import Answer, Doubt
from reliadash.reading.parse.numbers import parse_numbers
from reliadash.reading.parse.units import fold
from reliadash.reading.table.table import Table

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
_TWO_WAYS = r"^\s*([1-9]\d{0,2})[.,](\d{3})(\s*[a-zA-Z ]*)$"  # 20.000, with any unit
_SAMPLE_ROWS = 5000


def with_plain_sizes(table: Table, names: Iterable[str], choices: Choices) -> tuple[Table, list[Doubt]]:
    """The table with each size such as 20.000 written so that it has one reading, and a doubt for each guess."""
    columns, doubts = dict(table.columns), []
    for name in (name for name in names if is_size(fold(name))):
        examples = columns[name].filter(pc.match_substring_regex(columns[name], _TWO_WAYS))
        if not len(examples):
            continue
        example = examples[0].as_py()
        written, other = ".," if "." in example else ",."
        is_decimal, is_sure = _is_decimal_mark(table, name, example, choices)
        columns[name] = pc.replace_substring_regex(columns[name], _TWO_WAYS, r"\1.\20\3" if is_decimal else r"\1\2\3")
        if not is_sure:
            value = float(re.sub(_TWO_WAYS, r"\1.\2", example))
            taken, rival = (f"{value:g}", f"{value * 1000:.0f}")[:: 1 if is_decimal else -1]
            finding = f"In {quoted(name)}, {quoted(example)} was read as {taken}, though it could be {rival}."
            change = Answer(f"No, {rival}", {"decimal_mark": MARK_NAMES[other if is_decimal else written]})
            doubts.append(Doubt("size mark", name, finding, "Is that right?", "Yes", (change,)))
    return replace(table, columns=columns), doubts


def _is_decimal_mark(table: Table, name: str, example: str, choices: Choices) -> tuple[bool, bool]:
    """Whether the example's mark is a decimal mark, and whether that is beyond doubt."""
    written, cells = "." if "." in example else ",", table.columns[name][:_SAMPLE_ROWS]
    unit = re.sub(_TWO_WAYS, r"\3", example).strip()
    cells = cells.filter(pc.ends_with(cells, unit))  # 2,5 MW says little of 1,000 kW
    numbers = parse_numbers(pc.replace_substring_regex(cells, r"\s*[a-zA-Z ]+$", ""))
    if len(marks := numbers.certain_marks()) == 1:
        return written in marks, True
    if choices.decimal_mark:
        return choices.decimal_mark == MARK_NAMES[written], True
    elsewhere = marks_elsewhere(table, name)
    if (_factor(example.lower()) or _factor(fold(name)) or 0) >= 1e3:  # hardly a site has thousands of MW
        return True, written == "." or table.separator != ","
    if len(elsewhere) == 1 and written not in elsewhere:
        return False, True
    if written == "," and table.separator != ";" and not elsewhere:
        return False, True
    # Roofs are rated to the watt, as in 9.875 kWp, but their last digits are then seldom all noughts.
    are_round = bool((np.round(numbers.values[numbers.doubtful] * 1000) % 10 == 0).all())
    return not are_round and (written in elsewhere or (written == ",") == (table.separator == ";")), False


def with_capacity(
    assets: pd.DataFrame, notes: list[str], doubts: list[Doubt], guesses: Iterable[Doubt]
) -> pd.DataFrame:
    """With the column of sizes in kWp, under the name `CAPACITY`. The modules' rating is preferred to the grid's.

    Of the `guesses` from `with_plain_sizes`, only that about the chosen column becomes a doubt.
    """
    readings = {name: _sizes(assets[name]) for name in assets if is_size(fold(name))}
    sized = [name for name, (sizes, _) in readings.items() if sizes.count() > assets[name].count() / 2]
    if not sized:
        return assets
    name = min(sized, key=_preference)
    sizes, factors = readings[name]
    doubts += [guess for guess in guesses if guess.column == name]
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


def is_size(header: str) -> bool:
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
    read = [(cell[1], _factor(cell[2])) if cell and (not cell[2] or _factor(cell[2])) else ("", None) for cell in cells]
    sizes = parse_numbers(pa.array([digits for digits, _ in read], pa.string())).values
    return pd.Series(sizes, column.index), pd.Series([factor for _, factor in read], column.index, float)
