"""Tables of reliability against time, which have no failures to count and are fitted as a curve."""

from dataclasses import dataclass

import numpy as np

from reliadash.errors import InputError
from reliadash.names import quoted
from reliadash.reading.columns import Columns


@dataclass(frozen=True, eq=False)
class ReliabilityTable:
    times: np.ndarray
    reliability: np.ndarray
    unit: str


def read_reliability_table(columns: Columns) -> ReliabilityTable:
    if not (columns.has("time") and columns.has("reliability")):
        raise InputError("A reliability table needs a numeric column of times and one of reliabilities.")
    unit = columns.choices.unit or columns.written_unit("time") or ""
    times = columns.numbers("time", unit or None)
    columns.exclude_unreadable("time", np.isnan(times), "a number")
    columns.refuse_negative("time", times)
    parsed = columns.parsed("reliability")
    shares = parsed.values  # a share is never in the thousands, so a lone mark is a decimal mark
    name = columns.name("reliability")
    if parsed.usual_unit() == "%" or "%" in name or (shares > 1).sum() > (shares <= 1).sum():
        shares = shares / 100
        columns.notes.append(f"{quoted(name)} was read as percentages.")
    columns.exclude_unreadable("reliability", ~((shares >= 0) & (shares <= 1)), "a share between 0 and 100 %")
    kept = columns.kept()
    order = np.argsort(times[kept], kind="stable")
    return ReliabilityTable(times[kept][order], shares[kept][order], unit)
