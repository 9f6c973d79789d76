"""Tables as CSV files, in which text stays text."""

import re
from typing import Any

import pandas as pd


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """With a byte-order mark, which Excel needs to read UTF-8."""
    safe = frame.rename(columns=_defused)
    for position, kind in enumerate(frame.dtypes):
        if not (pd.api.types.is_numeric_dtype(kind) or pd.api.types.is_datetime64_any_dtype(kind)):
            safe.isetitem(position, frame.iloc[:, position].astype(object).map(_defused))
    return safe.to_csv(index=False).encode("utf-8-sig")


def _defused(value: Any) -> Any:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value) else value
