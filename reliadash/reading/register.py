"""A register of assets: a name on each row, with its size, dates of service and anything else."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from reliadash.errors import InputError
from reliadash.fleet.register import CAPACITY, Register
from reliadash.names import label_key, quoted
from reliadash.reading.account import name_lines
from reliadash.reading.choices import Choices
from reliadash.reading.kept import typed_columns
from reliadash.reading.parse.cells import labels
from reliadash.reading.parse.units import fold
from reliadash.reading.roles.profiles import ColumnProfile, profiles
from reliadash.reading.table.table import Table
from reliadash.reading.vocabulary import strength

_KWP_IN = {"w": 1e-3, "kw": 1.0, "mw": 1e3, "gw": 1e6}
_POWER_UNIT = re.compile(r"\b([kmg]?w) ?(?:p|c|dc|ac)?\b")
_SIZE = re.compile(r"capacity|size|nameplate|rating|rated|power|potencia|puissance|leistung|kwp|mwp")
_RETIRED = re.compile(r"decommission|retire|out of service|end of (service|contract)|(service|contract) end|left|exit")


def read_register(table: Table, choices: Choices, log_assets: Collection[str] = ()) -> Register:
    """`log_assets` are a log's names, which show which column holds the names here."""
    columns, known = profiles(table), {label_key(name) for name in log_assets}
    stated = [name for name, role in choices.roles if role == "asset" and name in table.columns]
    key = stated[0] if stated else max(columns, key=lambda column: _name_score(column, known)).name
    names = labels(table.columns[key])
    if (names.codes < 0).any():
        raise InputError(f"The register’s {quoted(key)} is blank on {name_lines(table.lines[names.codes < 0])}.")
    if (repeated := pd.Series(names.codes).duplicated().to_numpy()).any():
        raise InputError(
            f"A register has one row for each asset, but {quoted(names.names[names.codes[repeated][0]])} is in its "
            f"{quoted(key)} again on {name_lines(table.lines[repeated][:1])}."
        )
    assets = typed_columns(table, [name for name in table.columns if name != key], choices)
    assets.index = pd.Index(np.array(names.names, object)[names.codes], name="asset", dtype="str")
    notes = [f"The register’s {quoted(key)} names the assets."]
    return Register(with_known_facts(assets, notes), tuple(notes))


def with_known_facts(assets: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """With the columns of size and dates of service under the names that the fleet knows."""
    dates = [name for name in assets if pd.api.types.is_datetime64_dtype(assets[name])]
    retired = next((name for name in dates if _RETIRED.search(fold(name))), None)
    started = [name for name in dates if name != retired and strength(name, "commissioned")]
    commissioned = max(started, key=lambda name: strength(name, "commissioned"), default=None)
    for name, fact, meaning in ((commissioned, "commissioned", "entered"), (retired, "retired", "left")):
        if name:
            assets = assets.rename(columns={name: fact})
            notes.append(f"{quoted(name)} was read as the date on which an asset {meaning} service.")
    sized = [name for name in assets if pd.api.types.is_numeric_dtype(assets[name]) and _is_size(name)]
    if sized:
        name = min(sized, key=lambda name: bool(re.search(r"(\b|w)ac\b", fold(name))))  # the modules' rating first
        unit = match[1] if (match := _POWER_UNIT.search(fold(name))) else "kw"
        assets = assets.assign(**{name: assets[name].where(assets[name] > 0) * _KWP_IN[unit]})
        assets = assets.rename(columns={name: CAPACITY})
        notes.append(
            f"{quoted(name)} was read as each asset’s size, in {unit[:-1].replace('m', 'M').replace('g', 'G')}W."
        )
    return assets


def _is_size(header: str) -> bool:
    folded = fold(header)
    if re.search(r"\b(inverter|module|panel|battery|transformer|factor|lost|loss|impact|affected)", folded):
        return False
    return bool(_SIZE.search(folded) and (_POWER_UNIT.search(folded) or "capacity" in folded)) or bool(
        re.fullmatch(r"(dc |ac )?[km]w ?(p|dc|ac)?", folded)
    )


def _name_score(column: ColumnProfile, known: set[str]) -> tuple[int, bool, int]:
    matched = sum(label_key(name) in known for name in column.labels.names)
    return matched, not column.repeats, column.hint("site") + column.hint("equipment") + column.hint("identifier")
