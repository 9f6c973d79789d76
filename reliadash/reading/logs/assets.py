"""A log's assets: who they are, what the log and a register know of them, and how many units each has."""

from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from reliadash.errors import InputError
from reliadash.fleet.log import ASSET_COLUMNS, KNOWN_FROM, TICKET_COLUMNS
from reliadash.fleet.outages import QUANTITY, TICKET_NUMBER
from reliadash.fleet.register import count_column
from reliadash.fleet.times import as_numbers, as_times, codes
from reliadash.formatting import counted
from reliadash.names import label_key, name_words, quoted
from reliadash.reading.columns import Columns
from reliadash.reading.doubts import Doubt
from reliadash.reading.logs.tickets import Tickets
from reliadash.reading.parse.units import fold
from reliadash.reading.sites.capacity import is_size
from reliadash.reading.sites.register import RegisterReading, with_known_facts
from reliadash.reading.vocabulary import strength

_SAMPLE_ROWS = 5000
_BY_CHANCE = 1e-3
_OF_A_TICKET = ("person", "prose", "mode", "status", "message", "context")
_MOST_DIFFERING = 0.1  # of the tickets


def known_assets(
    columns: Columns, tickets: Tickets, read_register: Callable[[Collection[str]], RegisterReading] | None
) -> pd.DataFrame:
    """A row for each asset, with its commissioning and whatever else holds for all its tickets."""
    rows, names = np.flatnonzero(columns.kept()), tickets.frame["asset"].cat.categories
    asset = codes(tickets.frame["asset"])[rows]
    earliest, latest = (by_asset(each, asset, tickets.commissioned[rows], len(names)) for each in (np.fmin, np.fmax))
    if several := int((latest > earliest).sum()):
        columns.notes.append(f"The earliest of several commissioning dates was used for {counted(several, 'asset')}.")
    others = tickets.frame.columns.difference([*TICKET_COLUMNS, QUANTITY, TICKET_NUMBER], sort=False)
    facts = {
        name: fact.reindex(range(len(names)))
        for name in others
        if name not in columns.layout.roles or columns.layout.roles[name] == "asset"
        if (fact := _fact_of_assets(tickets.frame[name], rows, asset, names, columns)) is not None
    }
    assets = pd.DataFrame(facts, index=range(len(names))).set_axis(names.rename("asset"))
    starts = as_numbers(tickets.frame["start"])[rows]
    last_tickets = pd.Series(as_times(by_asset(np.fmax, asset, starts, len(names)), tickets.is_dated), names)
    if facts:
        assets = with_known_facts(assets, last_tickets, columns.notes, columns.doubts, tickets.size_guesses)
        assets = assets.drop(columns="commissioned", errors="ignore")
    assets.insert(0, "commissioned", as_times(earliest, tickets.is_dated))
    first_starts = by_asset(np.fmin, asset, starts, len(names))
    assets[KNOWN_FROM] = as_times(first_starts, tickets.is_dated)
    assets = assets[np.bincount(asset, minlength=len(names)) > 0]
    if read_register:
        assets = _joined(columns, assets, read_register(assets.index), last_tickets)
    unlisted = [f"Unlisted asset {number + 1}" for number in range(columns.choices.unlisted_assets)]
    if unlisted := [name for name in unlisted if name not in assets.index]:
        assets = assets.reindex(pd.Index([*assets.index, *unlisted], name="asset", dtype="str"))
    return assets if tickets.is_dated else assets.assign(commissioned=0.0)


def by_asset(extreme: np.ufunc, asset: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """The least or the greatest of each asset's values; NaN where it has none."""
    extremes = np.full(count, np.nan)
    known = ~np.isnan(values)
    extreme.at(extremes, asset[known], values[known])
    return extremes


def _fact_of_assets(
    column: pd.Series, rows: np.ndarray, asset: np.ndarray, names: pd.Index, columns: Columns
) -> pd.Series | None:
    """Each asset's usual value, if a column such as "Maker" describes the asset and not the ticket.

    It does if few assets have a second value, and the assets have enough tickets for that not to be chance.
    """
    for count in (_SAMPLE_ROWS, len(rows)):
        level, distinct = pd.factorize(column.iloc[rows[:count]])
        filled = level >= 0
        owner, level = asset[:count][filled], level[filled]
        usual = usual_levels(owner, level, len(names))
        differs = usual[owner] != level
        if differs.sum() > _MOST_DIFFERING * len(differs):
            return None
    present, mixed = np.unique(owner), np.unique(owner[differs])
    shares = np.bincount(usual[present]) / max(len(present), 1)
    agreeing = len(owner) - len(present)  # tickets that could have differed from their asset's first
    is_one_value = len(distinct) == 1 and filled.all()
    if not is_one_value and (filled.mean() < 0.5 or (shares @ shares) ** agreeing > _BY_CHANCE):
        return None
    if len(mixed):
        if any(strength(str(column.name), hint) for hint in _OF_A_TICKET):
            return None  # a technician who usually looks after an asset is still the ticket's
        unusual_in_fleet = len(level) - np.bincount(level).max()
        if len(mixed) > max(len(present) / 5, len(present) > 3) or differs.sum() > unusual_in_fleet / 5:
            return None
        name = str(column.name)
        finding = (
            f"{quoted(name)} has more than one value for {name_words(list(names[mixed]))}, and one for every other "
            "asset. Each was given its usual value."
        )
        if is_size(fold(name)) or strength(name, "maker") or pd.api.types.is_datetime64_dtype(column):
            columns.doubts.append(Doubt("mixed fact", name, finding, "Is that near enough?", "Yes"))
        else:  # a cost centre or a planning group bears on no result unless it is picked
            columns.notes.append(finding)
    return pd.Series(distinct[usual[present]], present)


def _joined(columns: Columns, assets: pd.DataFrame, register: RegisterReading, last_tickets: pd.Series) -> pd.DataFrame:
    """The log's assets and the register's, matched by name. Where both know a fact, the register is believed."""
    spelling = {label_key(name): name for name in assets.index}
    listed = register.assets.rename(index=lambda name: spelling.get(label_key(name), name))
    columns.notes += register.notes
    listed = with_known_facts(listed, last_tickets, columns.notes, columns.doubts, register.size_guesses).rename(
        columns={name: f"{name} (in the register)" for name in (*TICKET_COLUMNS, *ASSET_COLUMNS[1:])}
    )
    if not pd.api.types.is_datetime64_dtype(last_tickets):
        listed = listed.drop(columns=["commissioned", "retired"], errors="ignore")
    unregistered, silent = (
        one.index.difference(other.index, sort=False) for one, other in ((assets, listed), (listed, assets))
    )
    if len(unregistered) == len(assets):
        raise InputError(
            f"No asset in the register is in the log. The log has {name_words(list(unregistered))}, and the register "
            f"has {name_words(list(silent))}."
        )
    where = columns.layout.column("asset") or "the log"
    findings = [f"In {quoted(where)} but not in the register: {name_words(list(unregistered))}."][: len(unregistered)]
    if len(silent):
        (findings if len(unregistered) else columns.notes).append(
            f"In the register but not in {quoted(where)}, and so counted as having had no failure: "
            f"{name_words(list(silent))}."
        )
    if findings:
        topic, question = f"unregistered {' '.join(unregistered[:20])}", "Are the names spelled as they should be?"
        columns.doubts.append(Doubt(topic, where, " ".join(findings), question, "Yes"))
    names = pd.Index([*assets.index, *silent], name="asset", dtype="str")
    assets, listed = assets.reindex(names), listed.reindex(names)
    assets[KNOWN_FROM] = assets[KNOWN_FROM].where(names.isin(unregistered))
    return assets.assign(
        **{
            name: listed[name].fillna(assets[name])
            if name in assets and _are_alike(assets[name], listed[name])
            else listed[name]
            for name in listed
        }
    )


def _are_alike(one: pd.Series, other: pd.Series) -> bool:
    return one.dtype == other.dtype or all(map(pd.api.types.is_numeric_dtype, (one, other)))


def with_unit_counts(
    columns: Columns, assets: pd.DataFrame, tickets: pd.DataFrame
) -> tuple[pd.DataFrame, dict[str, int | str]]:
    """The assets with no gap in their counts of units, and each counted component's number or column."""
    components = list(tickets["component"].cat.categories)
    typed: dict[str, int] = {}
    for name, count in columns.choices.units_per_asset:
        named = pd.DataFrame({name: [count]})  # as a register's column would be matched: "Inverters" counts "Inverter"
        exact = [each for each in components if label_key(each) == label_key(name)]
        matches = exact or [each for each in components if count_column(named, each) and label_key(each) not in typed]
        typed |= dict.fromkeys(map(label_key, matches), count)
        if not matches:
            where = columns.layout.column("component") or columns.layout.column("start") or columns.name("age")
            finding = (
                f"The number of units of {quoted(name)} is not used: going by {quoted(where)}, the components are "
                f"{name_words(components)}."
            )
            columns.doubts.append(Doubt(f"units of {name}", where, finding, "Go on without it?", "Yes"))
    counts: dict[str, int | str] = {}
    for component in components:
        if label_key(component) in typed:
            counts[component] = typed[label_key(component)]
        elif column := count_column(assets, component, components):
            has_tickets = assets.index.isin(tickets["asset"][tickets["component"] == component].unique())
            is_unknown = assets[column].isna() | (has_tickets & (assets[column] == 0))
            typical = np.ceil(assets[column][assets[column] > 0].median()) if assets[column].any() else 1
            if is_unknown.any():
                finding = (
                    f"{quoted(column)} gives no count for {name_words(list(assets.index[is_unknown]))}, so the "
                    f"median of {typical:,.0f} was used."
                )
                columns.doubts.append(Doubt("no count", column, finding, "Is that near enough?", "Yes"))
            assets = assets.assign(**{column: assets[column].mask(is_unknown, typical).astype(int)})
            columns.notes.append(f"{quoted(column)} was read as each asset’s number of {quoted(component)}.")
            counts[component] = column
    return assets, counts


def usual_levels(owner: np.ndarray, level: np.ndarray, assets: int) -> np.ndarray:
    """The most frequent level of each asset."""
    usual = np.zeros(assets, int)
    usual[owner] = level
    if (usual[owner] != level).any():
        pairs = pd.Series(owner.astype(np.int64) * (level.max() + 1) + level).value_counts(ascending=True).index
        usual[pairs // (level.max() + 1)] = pairs % (level.max() + 1)
    return usual
