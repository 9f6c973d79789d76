"""How subcommands read a file and print."""

import json
import math
import re
import sys
from typing import Any

import numpy as np
import pandas as pd

from reliadash.views.blocks import Table


def print_json(result: Any) -> None:
    """Strict JSON: a number that is not finite is null."""
    print(json.dumps(_finite(result), indent=2, allow_nan=False))


def print_table(table: Table) -> None:
    rows = [[_printable(cell) for cell in row] for row in [list(table.frame.columns), *table.shown(len(table.frame))]]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = [str.rjust if pd.api.types.is_numeric_dtype(kind) else str.ljust for kind in table.frame.dtypes]
    print(_printable(table.title))
    for row in rows:
        print("  ".join(align(cell, width) for align, cell, width in zip(aligns, row, widths, strict=True)).rstrip())


def warn(message: str) -> None:
    print(f"warning: {_printable(message)}", file=sys.stderr)


def _printable(text: object) -> str:
    """Without the control characters by which a file's text could drive the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(text))


def _finite(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
