"""A covariate's cells as people write them: with a unit, a word for "not known", or a code such as -999."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from reliadash.distributions.logspace import Array
from reliadash.life.regression.temperature import SCALES, converted
from reliadash.names import label_key, tidy

_NOT_KNOWN = re.compile(
    r"[-–?.# ]*|#?n[/.]?a|nan|null|unk(nown)?|missing|tb[cd]|no data|not (known|recorded|measured|available)"
)
_QUANTITY = re.compile(
    r"(?P<number>[-+]?(?:\d+(?:\.\d+|,\d{1,2})?|\.\d+)(?:e[-+]?\d{1,2})?) ?"
    r"(?:(?:°|o|deg(?:rees?)?\.?)? ?(?P<scale>c|f|k|celsius|fahrenheit|kelvin)"
    r"|(?P<unit>[kmµμ]?(?:v(?:[ad]c)?|a|w|n|nm|g|m|hz|pa|bar)|volts?|amps?|gpa|[kp]si|rpm|%(?: ?rh)?|°))?",
    re.IGNORECASE,
)
_CODES = frozenset(sign * code for sign in (1, -1) for code in (999, 999.9, 9999, 9999.9, 99999, 999999, 32767)) | {
    -1,
    -99,
    -99.9,
    -32768,
    65535,
}
_LOOKED_AT = 50


class Measured(NamedTuple):
    """`values` is NaN where a cell is blank, holds one of the `codes` for a missing value, or is no number."""

    values: Array
    unit: str = ""
    codes: tuple[float, ...] = ()
    odd: str | None = None  # the first cell that is no number, or whose unit is not that of the rest


def quantity(text: str) -> tuple[float, str] | None:
    """The number and the unit of a cell such as "85 °C" or "12 kV"."""
    match = _QUANTITY.fullmatch(tidy(text).replace("−", "-"))
    if match is None:
        return None
    unit = {scale[-1]: scale for scale in SCALES}[match["scale"][0].upper()] if match["scale"] else match["unit"]
    return float(match["number"].replace(",", ".")), unit or ""


def is_not_known(cell: object) -> bool:
    return isinstance(cell, str) and bool(_NOT_KNOWN.fullmatch(label_key(cell)))


def measured(series: pd.Series) -> Measured:
    if pd.api.types.is_numeric_dtype(series):
        values, unit = series.to_numpy(dtype=float, na_value=np.nan), ""
        if (huge := np.abs(values) >= 1e100).any():
            return Measured(values, odd=str(series.iloc[huge.argmax()]))
    else:
        values, unit, _, odd = _from_text(series)
        if odd is not None:
            return Measured(values, odd=odd)
    codes = _missing_codes(values)
    return Measured(np.where(np.isin(values, codes), np.nan, values) if codes else values, unit, codes)


def cleaned(series: pd.Series) -> pd.Series:
    """Numbers where every cell is one, and otherwise the text. What is not known is blank."""
    if pd.api.types.is_bool_dtype(series):
        return series
    distinct = [] if pd.api.types.is_numeric_dtype(series) else series.dropna().unique().tolist()
    may_be_numbers = all(is_not_known(cell) or quantity(str(cell)) for cell in distinct[:_LOOKED_AT])
    if may_be_numbers and (numbers := measured(series)).odd is None:
        return pd.Series(numbers.values, index=series.index)
    unknown = list(filter(is_not_known, distinct[: 20 * _LOOKED_AT]))
    return series.mask(series.isin(unknown)) if unknown else series


def _from_text(series: pd.Series) -> Measured:
    positions, distinct = pd.factorize(series)
    cells = [str(cell) for cell in distinct]
    read = [(np.nan, "") if is_not_known(cell) else quantity(cell) for cell in cells]
    units = Counter(each[1] for each in read if each and each[1])
    unit, numbers = max(units, key=units.__getitem__, default=""), []
    for cell, each in zip(cells, read, strict=True):
        if each and each[1] in SCALES and unit in SCALES:
            numbers.append(round(converted(each[0], each[1], unit), 9))
        # The first letter keeps its case, which tells milli from mega.
        elif each and (not each[1] or (each[1].lower() == unit.lower() and (each[1][0] == "M") == (unit[0] == "M"))):
            numbers.append(each[0])
        else:
            return Measured(np.full(len(series), np.nan), odd=cell)
    return Measured(np.array([*numbers, np.nan])[positions], unit)


def _missing_codes(values: Array) -> tuple[float, ...]:
    """A code counts as one only where it lies further from the other values than they spread."""
    ends = np.fmin.reduce(values), np.fmax.reduce(values)
    if not _CODES.intersection(ends):
        return ()
    is_code = np.isin(values, list(_CODES))
    rest = values[~is_code & ~np.isnan(values)]
    if not rest.size or (low := rest.min()) == (high := rest.max()):
        return ()

    def is_far(code: float) -> bool:
        if code == -1:  # it stands out by its sign alone, among values that never come near 0
            return bool(low > max(2, (high - low) / 5))
        return bool(code < low - (high - low) or (code < 0 < low) or code > max(2 * high - low, 2.5 * high))

    return tuple(filter(is_far, np.unique(values[is_code]).tolist()))
