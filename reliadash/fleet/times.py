"""A log's times as numbers: hours since 1970 in a dated log, and otherwise ages in the log's own unit."""

import numpy as np
import pandas as pd


def as_numbers(times: pd.Series) -> np.ndarray:
    """NaN where a time is missing."""
    if not pd.api.types.is_datetime64_dtype(times.dtype):
        return times.to_numpy(float)
    moments = times.to_numpy("M8[s]")
    return np.where(np.isnat(moments), np.nan, moments.view(np.int64) / 3600)


def as_times(numbers: np.ndarray, is_dated: bool) -> np.ndarray:
    """The reverse of `as_numbers`, to the second."""
    return (numbers * 3600).round().astype("M8[s]") if is_dated else numbers


def codes(column: pd.Series) -> np.ndarray:
    """Each row's position among the column's categories; -1 for a blank."""
    return column.cat.codes.to_numpy().astype(np.intp)
