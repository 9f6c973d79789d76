"""What a further export changed in a log."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliadash.cache import remembered
from reliadash.fleet.log import TICKET_COLUMNS, Log
from reliadash.fleet.outages import TICKET_NUMBER
from reliadash.fleet.peers.ranking import bases_of, rank_assets
from reliadash.fleet.selection import value_key

_EVENT = ["asset", "component", "unit", "start"]


@dataclass(frozen=True, eq=False)
class LogChanges:
    """The first three are rows of the later log's tickets, and `withdrawn` of the earlier's.

    `moves` has asset, before and now (its place in the ranking, 1 the worst), for those that moved up.
    """

    new: pd.DataFrame
    closed: pd.DataFrame
    edited: pd.DataFrame
    withdrawn: pd.DataFrame
    moves: pd.DataFrame


@remembered
def changes_between(earlier: Log, later: Log) -> LogChanges:
    """A ticket is the same if it is on the same line of the same file, or is of the same event or number."""
    old = earlier.tickets[~earlier.tickets["line"].isin(later.tickets["line"])]
    fresh = later.tickets[~later.tickets["line"].isin(earlier.tickets["line"])]
    partner = _keys(old, _EVENT).get_indexer(_keys(fresh, _EVENT))
    if number := _number_column(old, fresh, partner):
        partner = _keys(old, [number]).get_indexer(_keys(fresh, [number]))
    now, then = fresh[partner >= 0], old.iloc[partner[partner >= 0]]
    was_closed = now["end"].notna().to_numpy() & then["end"].isna().to_numpy()
    differs = np.zeros(len(now), bool)
    for name in now.columns.intersection(then.columns).difference(["line", TICKET_NUMBER], sort=False):
        if name in TICKET_COLUMNS or not _is_row_number(later.tickets[name]):
            differs |= _texts(now[name]) != _texts(then[name])
    return LogChanges(
        new=fresh[partner < 0],
        closed=now[was_closed],
        edited=now[differs & ~was_closed],
        withdrawn=old[~np.isin(np.arange(len(old)), partner)],
        moves=_moves(earlier, later),
    )


def _texts(column: pd.Series) -> np.ndarray:
    """As text, since one export's column of whole numbers may be another's of decimals or of codes."""
    positions, distinct = pd.factorize(column, use_na_sentinel=False)
    if pd.api.types.is_datetime64_dtype(column):
        return column.astype("str").fillna("").to_numpy(object)
    return np.array([value_key(value) for value in distinct], object)[positions]


def _keys(tickets: pd.DataFrame, columns: list[str]) -> pd.MultiIndex:
    """Tickets that agree in all of `columns` are told apart by their order."""
    keys = pd.DataFrame({name: _texts(tickets[name]) for name in columns})
    return pd.MultiIndex.from_frame(keys.assign(repeat=keys.groupby(columns).cumcount()))


def _number_column(old: pd.DataFrame, fresh: pd.DataFrame, partner: np.ndarray) -> str | None:
    """A column of the file that is unique to each ticket, and agrees wherever the event does."""
    matched = partner >= 0
    for name in fresh.columns.intersection(old.columns).difference(TICKET_COLUMNS, sort=False):
        if matched.any() and all(each[name].is_unique and each[name].notna().all() for each in (old, fresh)):
            is_same = _texts(fresh[name])[matched] == _texts(old[name])[partner[matched]]
            if is_same.all() and not pd.api.types.is_datetime64_dtype(fresh[name]):
                return str(name)
    return None


def _is_row_number(column: pd.Series) -> bool:
    return pd.api.types.is_integer_dtype(column) and column.min() <= 1 and (column.diff() == 1).mean() > 0.8


def _moves(earlier: Log, later: Log) -> pd.DataFrame:
    if not (earlier.window.lengths.any() and later.window.lengths.any()):
        return pd.DataFrame(columns=["asset", "before", "now"])
    tables = (rank_assets(log, bases_of(log)[0]).table for log in (earlier, later))
    before, now = (table.set_index("asset")["rate"].rank(ascending=False, method="min") for table in tables)
    moves = pd.DataFrame({"before": before, "now": now}).dropna().astype(int).rename_axis("asset").reset_index()
    return moves[moves["now"] < moves["before"]].sort_values("now")
