"""A register: one row for each asset, with its size, its dates of service, its counts of units and anything else."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from reliadash.fleet.replay.equipment import kind_of
from reliadash.names import label_key

_TYPES = r"(string|central|micro|pv|solar|dc|mv|single.axis) "  # unlike "Main", these name a type and not a few
_COUNTING_WORDS = re.compile(
    r"\b(number|num|no|nr|n|count|qty|quantity|of|per|site|asset|units|total|installed)\b|[#.()]"
)


_MORE_COUNTING_WORDS = re.compile(r"\b(anzahl|aantal|n[º°]|numero|número|cantidad|nombre|nb|de|rows|boxes|mv)(?!\w)")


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
        if _singular(name) == singular and _holds_counts(assets[name]):
            return str(name)
    kind = kind_of(component)
    if kind is None or kind.scope != "unit" or [kind_of(each) for each in components].count(kind) != 1:
        return None
    # In another language, or with a word more: "Anzahl WR" and "Tracker rows".
    alike = [name for name in assets if kind_of(name) is kind and _is_one_noun(name) and _holds_counts(assets[name])]
    return str(alike[0]) if len(alike) == 1 else None


def _holds_counts(column: pd.Series) -> bool:
    counts = column.dropna()
    return pd.api.types.is_numeric_dtype(column) and len(counts) > 0 and bool(((counts >= 0) & (counts % 1 == 0)).all())


def _is_one_noun(header: str) -> bool:
    """Unlike "Inverter size" and "Strings per inverter"."""
    words = _COUNTING_WORDS.sub(" ", label_key(header).replace("_", " "))
    return len(_MORE_COUNTING_WORDS.sub(" ", words).split()) == 1


def _singular(name: str) -> str:
    words = _COUNTING_WORDS.sub(" ", label_key(name).replace("_", " ")).split()
    return re.sub(r"(ie|xe|he|e|y)?s?$", "", "".join(words), count=1).rstrip("xh") or label_key(name)
