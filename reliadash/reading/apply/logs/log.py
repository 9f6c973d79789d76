"""A maintenance log: its tickets, and the assets that they and a register name."""

import numpy as np
import pandas as pd

from reliadash.errors import InputError
from reliadash.fleet.log import Log
from reliadash.fleet.outages import QUANTITY
from reliadash.fleet.times import as_numbers, codes
from reliadash.formatting import counted
from reliadash.names import label_key, name_words, quoted
from reliadash.reading.apply.columns import Columns
from reliadash.reading.apply.facts import SCALED_FACTS
from reliadash.reading.apply.logs.assets import known_assets, with_unit_counts
from reliadash.reading.apply.logs.exports import replacements
from reliadash.reading.apply.logs.operating import read_clock
from reliadash.reading.apply.logs.tickets import read_tickets
from reliadash.reading.apply.logs.window import exclude_unwatched, losses_until, watched_assets
from reliadash.reading.apply.logs.work import END, IGNORED, START, WORK_NAMES
from reliadash.reading.apply.register import Register
from reliadash.reading.choices import OpenQuestion
from reliadash.reading.recipe.rules import STILL_OPEN
from reliadash.units import HOURS_IN

_MOST_UNITS = 100
_TELLING_APART = ("detail", "key", "mode", "cause", "party", "impact", "work_type", "order_status", "cost", "duration")


def read_log(columns: Columns, register: Register | None = None) -> tuple[Log, int]:
    """The log, and how many rows were merged into others."""
    recipe, tickets = columns.recipe, read_tickets(columns)
    partner, lines = replacements(columns, tickets), columns.table.lines
    is_repeat = (partner >= 0) & columns.kept()
    if is_repeat.any():
        columns.notes.append(f"{counted(is_repeat.sum(), 'ticket')} that a newer export holds too counted once.")
    is_placed = columns.kept() & ~is_repeat
    if not is_placed.any() or (tickets.work[is_placed] == IGNORED).all():
        _ask_for_failures(columns)
    rows = np.flatnonzero(is_placed)
    assets = known_assets(columns, tickets, rows, register)
    frame = tickets.frame.assign(asset=tickets.frame["asset"].cat.set_categories(assets.index))
    assets = watched_assets(columns, tickets, rows, codes(frame["asset"]), assets)
    columns.exclusions.kept &= ~is_repeat  # they are merged, whatever the newer export says of them
    is_carried_over = exclude_unwatched(columns, tickets, codes(frame["asset"]), assets)
    is_used = columns.kept() & (tickets.work != END) & (tickets.work != START)
    columns.exclusions.kept |= is_repeat
    if not is_used.any():
        raise InputError("The log has no failures and no preventive work, only ends of observation.")

    # Components are numbered by name, so that the order of the rows does not matter.
    components = sorted(tickets.places.components.among(is_used | is_carried_over))
    frame = frame.assign(component=frame["component"].cat.set_categories(components))
    used = frame if is_used.all() else frame[is_used].reset_index(drop=True)
    recipes = (recipe, register.recipe) if register else (recipe,)
    assets, units_per_asset = with_unit_counts(columns, assets, used, recipes)
    facts = {column.role: column for each in recipes for column in each.columns if column.role in SCALED_FACTS}
    classed = {label_key(each.name): each for each in recipe.components}
    listed = {name: classed[label_key(name)] for name in components if label_key(name) in classed}
    told = [tickets.headers.get(name, name) for name, role in columns.roles.items() if role in _TELLING_APART]
    log = Log(
        tickets=used,
        assets=assets,
        carried_over=frame[is_carried_over],
        equipment=_equipment(columns, frame[is_placed] if recipe.own_components else used),
        time_unit=tickets.times.unit,
        units_per_asset=units_per_asset,
        own_components=bool(recipe.own_components),
        merge_gap=recipe.merge_hours / HOURS_IN.get(tickets.times.unit, np.inf),
        headers=tickets.headers,
        fields=tickets.fields | {str(role): column.heading for role, column in facts.items()},
        scales=tickets.scales | {str(role): column.scale for role, column in facts.items()},
        details=tuple(name for name in told if name != "cost"),
        kinds={name: each.kind for name, each in listed.items() if each.kind},
        catch_alls=frozenset(name for name, each in listed.items() if each.is_catch_all),
        external_causes=frozenset(cause for cause, origin in recipe.causes if origin == "external"),
        open_lines=lines[columns.ruled("end").rows_of(STILL_OPEN)],
        replaced_lines=dict(zip(lines[is_repeat].tolist(), lines[partner[is_repeat]].tolist(), strict=True)),
        losses_until=losses_until(columns, tickets, is_used, as_numbers(assets["watched_to"]).max()),
        is_solar=bool(recipe.is_solar),
        currency=next(filter(None, (recipe.column(name).unit for name in recipe.headings("cost"))), ""),
        is_in_utc=columns.is_in_utc,
        operating=read_clock(columns, frame, is_placed),
        has_positions=not columns.has("unit") and len(frame["unit"].cat.categories) > 0,
        minor_below={name: each.minor_below for name, each in listed.items() if each.minor_below},
    )
    del tickets, frame  # a million rows, which merging must not hold beside its own
    _note_named_units(columns, log)
    merged = 0 if QUANTITY in used else len(used) - int((~log.outages.is_carried_over).sum())
    return log, int(is_repeat.sum()) + merged


def _ask_for_failures(columns: Columns) -> None:
    if not (name := columns.recipe.heading("work_type", "state")):
        raise InputError("The rules leave no row that is a failure. Change or remove one of them.")
    words = columns.labels_in(name).with_blank().names
    text = f"Going by {quoted(name)}, which holds {name_words(words)}, no row is a failure."
    raise OpenQuestion(text, "work_types", WORK_NAMES, words[:100], name)


def _note_named_units(columns: Columns, log: Log) -> None:
    pooled = [
        name
        for at, name in enumerate(log.components[:100] if columns.has("unit") else ())
        if name not in log.units_per_asset and log.named_units(at).max() > 1
    ]
    if pooled:
        columns.notes.append(
            f"The rates of {name_words(pooled)} are of an asset’s units together, since those that never failed are "
            f"not in {quoted(columns.name('unit'))}. For the rate of one unit, give their number."
        )


def _equipment(columns: Columns, tickets: pd.DataFrame) -> pd.DataFrame:
    equipment, names_units = tickets[["asset", "component", "unit"]], len(tickets["unit"].cat.categories) > 0
    if columns.has("count") and columns.has("age") and not names_units and tickets[QUANTITY].max() > 1:
        # Three replacements at one age show that an asset has at least three units, so its gaps are not lives.
        most = tickets.groupby("component", observed=True)[QUANTITY].transform("max").clip(upper=_MOST_UNITS)
        places = equipment.assign(unit=most).dropna(subset="component").drop_duplicates()
        places = places.loc[places.index.repeat(places["unit"])]
        return places.assign(unit=pd.Categorical(places.groupby(level=0).cumcount().add(1).astype(str)))
    if columns.recipe.own_components or names_units:
        return equipment.dropna(subset="component").drop_duplicates()
    return equipment[:0].copy()
