"""A register: one row for each asset, with its size, its dates of service, its counts of units and anything else."""

import re
from dataclasses import dataclass

import pandas as pd

from reliadash.names import label_key

CAPACITY = "capacity_kwp"
_COUNTING_WORDS = re.compile(
    r"\b(number|num|no|nr|n|count|qty|quantity|of|per|site|asset|units|total|installed)\b|[#.()]"
)


@dataclass(frozen=True, eq=False)
class Register:
    """`assets` is indexed by name, and has the file's other columns."""

    assets: pd.DataFrame
    notes: tuple[str, ...] = ()


def count_column(assets: pd.DataFrame, component: str) -> str | None:
    """The column of whole numbers that is named for a component, such as "Inverters" or "No. of inverters"."""
    for name in assets.columns:
        if _singular(name) == _singular(component) and pd.api.types.is_numeric_dtype(assets[name]):
            counts = assets[name].dropna()
            if len(counts) and ((counts >= 0) & (counts % 1 == 0)).all():
                return str(name)
    return None


def _singular(name: str) -> str:
    words = _COUNTING_WORDS.sub(" ", label_key(name).replace("_", " ")).split()
    return re.sub(r"(ie|xe|he|e|y)?s?$", "", "".join(words), count=1).rstrip("xh") or label_key(name)
