"""Lives that a file gives as two readings of the host's meter, joined into one more column."""

import re

import numpy as np
import pyarrow as pa

from reliadash.names import quoted
from reliadash.reading.parse.numbers import parse_numbers
from reliadash.reading.parse.units import fold, unit_in_header
from reliadash.reading.vocabulary import strength

METER_LIFE = "Life:"  # how the name of such a column begins
_FITTED = re.compile(r"\b(install\w*|fitt?(ed|ing|ment)?|einbau)\b")
_REMOVED = re.compile(r"\b(remov\w+|change ?out|ausbau)\b")


def with_meter_lives(columns: dict[str, pa.StringArray], notes: list[str]) -> dict[str, pa.StringArray]:
    """From a pair such as "SMU at install" and "SMU at removal", unless the file states the lives itself."""
    meters = [name for name in columns if strength(name, "meter") or unit_in_header(name)]
    fitted = {_FITTED.sub("", fold(name)): name for name in meters if _FITTED.search(fold(name))}
    for name in meters if not any(strength(name, "life") for name in columns) else ():
        if _REMOVED.search(fold(name)) and (earlier := fitted.get(_REMOVED.sub("", fold(name)))):
            ends = [parse_numbers(columns[each]) for each in (earlier, name)]
            lives = np.round(ends[1].values - ends[0].values, 9)
            if (lives >= 0).mean() > 0.9 and not any(each.doubtful.any() for each in ends):
                notes.append(f"A life was taken as {quoted(name)} less {quoted(earlier)}.")
                cells = ["" if np.isnan(life) else f"{life:.9f}" for life in lives.tolist()]
                return {f"{METER_LIFE} {name} − {earlier}": pa.array(cells, pa.string())} | columns
    return columns
