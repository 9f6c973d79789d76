"""A register: one row for each asset, with its size, its dates of service, its counts of units and anything else."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from reliadash.names import label_key

CAPACITY = "capacity_kwp"
_TYPES = r"(string|central|micro|pv|solar|dc|mv|single.axis) "  # unlike "Main", these name a type and not a few
_COUNTING_WORDS = re.compile(
    r"\b(number|num|no|nr|n|count|qty|quantity|of|per|site|asset|units|total|installed)\b|[#.()]"
)


@dataclass(frozen=True, eq=False)
class Register:
    """`assets` is indexed by name, and has the file's other columns."""

    assets: pd.DataFrame
    notes: tuple[str, ...] = ()


def count_column(assets: pd.DataFrame, component: str, components: Sequence[str] = ()) -> str | None:
    """The column of whole numbers that is named for a component, such as "Inverters" or "No. of inverters".

    "Inverters" also counts "String inverter", if no other of the `components` is an inverter.
    """
    nouns = [_singular(label_key(each).rpartition(" ")[2]) for each in (component, *components)]
    is_alone = nouns[1:].count(nouns[0]) == 1 and re.match(_TYPES, label_key(component))
    wanted = [_singular(component), nouns[0]] if is_alone else [_singular(component)]
    for singular, name in itertools.product(wanted, assets.columns):
        if _singular(name) == singular and pd.api.types.is_numeric_dtype(assets[name]):
            counts = assets[name].dropna()
            if len(counts) and ((counts >= 0) & (counts % 1 == 0)).all():
                return str(name)
    return None


def _singular(name: str) -> str:
    words = _COUNTING_WORDS.sub(" ", label_key(name).replace("_", " ")).split()
    return re.sub(r"(ie|xe|he|e|y)?s?$", "", "".join(words), count=1).rstrip("xh") or label_key(name)
