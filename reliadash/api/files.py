"""A path or a DataFrame as a file."""

import os
from typing import Any

import pandas as pd

from reliadash.errors import InputError
from reliadash.reading.options import file_at
from reliadash.reading.source import DataFile


def file_of(data: Any) -> DataFile:
    if isinstance(data, str | os.PathLike):
        return file_at(data)
    if not isinstance(data, pd.DataFrame | pd.Series):
        raise InputError(f"Give a path or a DataFrame, not a {type(data).__name__}.")
    frame = pd.DataFrame(data)
    # As text, so that a table means the same whether it comes from a file or from pandas.
    text = frame.to_csv(
        index=any(name is not None for name in frame.index.names) or isinstance(frame.index, pd.DatetimeIndex)
    )
    return DataFile(
        name="the table", content=text.encode(errors="replace"), encoding="utf-8", separator="comma", header_line=1
    )
