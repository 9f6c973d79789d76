"""A maintenance log: its tickets, and the assets that they and a register name."""

from collections.abc import Callable, Collection

import numpy as np

from reliadash.errors import InputError
from reliadash.fleet.log import Log
from reliadash.fleet.register import Register
from reliadash.fleet.times import codes
from reliadash.formatting import counted
from reliadash.reading.assets import known_assets, with_unit_counts
from reliadash.reading.columns import Columns
from reliadash.reading.exports import superseded
from reliadash.reading.tickets import read_tickets
from reliadash.reading.window import exclude_unwatched, watched_assets
from reliadash.units import HOURS_IN


def read_log(columns: Columns, read_register: Callable[[Collection[str]], Register] | None = None) -> tuple[Log, int]:
    """The log, and how many rows were merged into others. `read_register` is given the names in the log."""
    choices = columns.choices
    tickets = read_tickets(columns)
    frame, is_repeat = tickets.frame, superseded(tickets.frame)
    if is_repeat.any():
        columns.notes.append(f"{counted(is_repeat.sum(), 'ticket')} that a newer export holds too counted once.")
    assets = known_assets(columns, tickets, read_register)
    frame = frame.assign(asset=frame["asset"].cat.set_categories(assets.index))
    assets = watched_assets(columns, tickets, codes(frame["asset"]), assets)
    is_carried_over = exclude_unwatched(columns, tickets, codes(frame["asset"]), assets) & ~is_repeat
    is_used = columns.kept() & ~is_repeat & (frame["work"] != "end").to_numpy()
    if not is_used.any():
        raise InputError("The log has no failures and no preventive work, only ends of observation.")

    # Components are numbered by name, so that the order of the rows does not matter.
    names = frame["component"].cat.categories
    components = sorted(names[np.bincount(codes(frame["component"])[is_used], minlength=len(names)) > 0])
    frame = frame.assign(component=frame["component"].cat.set_categories(components))
    used = frame[is_used].reset_index(drop=True)
    equipment = used[["asset", "component", "unit"]]
    assets, units_per_asset = with_unit_counts(columns, assets, used)
    log = Log(
        tickets=used,
        assets=assets,
        carried_over=frame[is_carried_over & frame["component"].notna().to_numpy()],
        equipment=equipment.drop_duplicates()
        if choices.own_components or columns.has("unit")
        else equipment[:0].copy(),
        time_unit=tickets.time_unit,
        units_per_asset=units_per_asset,
        own_components=choices.own_components,
        merge_gap=choices.merge_hours / HOURS_IN.get(tickets.time_unit, np.inf),
        headers=tickets.headers,
        work_types=tickets.work_types,
    )
    repeats = int((is_repeat & columns.kept()).sum())
    return log, repeats + len(used) - int((~log.outages.is_carried_over).sum())
