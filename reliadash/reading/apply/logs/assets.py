"""A log's assets: who they are, what the log and a register know of them, and how many units each has."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from reliadash.errors import InputError
from reliadash.fleet.log import CAPACITY, KNOWN_FROM, TICKET_COLUMNS
from reliadash.fleet.outages import QUANTITY, TICKET_NUMBER
from reliadash.fleet.times import as_numbers, as_times, codes
from reliadash.formatting import counted
from reliadash.names import label_key, name_words, quoted
from reliadash.reading.apply.columns import Columns
from reliadash.reading.apply.facts import read_facts
from reliadash.reading.apply.logs.tickets import Tickets
from reliadash.reading.apply.register import Register
from reliadash.reading.doubts import Answer, Doubt
from reliadash.reading.recipe.recipe import Recipe
from reliadash.reading.recipe.rules import Rule, join_values
from reliadash.spelling import likely_spellings, spellings_text

BY_CHANCE = 1e-3
_SAMPLE_ROWS = 5000


def known_assets(columns: Columns, tickets: Tickets, rows: np.ndarray, register: Register | None) -> pd.DataFrame:
    """A row for each asset on `rows`, with its commissioning and whatever else holds for all its tickets."""
    is_dated, names = tickets.times.is_dated, tickets.frame["asset"].cat.categories
    asset, facts = tickets.places.assets.codes[rows], read_facts(columns, tickets.places.assets)
    commissioned = (
        as_numbers(facts.pop("commissioned"))[rows] if "commissioned" in facts else np.full(len(rows), np.nan)
    )
    earliest, latest = (by_asset(each, asset, commissioned, len(names)) for each in (np.fmin, np.fmax))
    if several := int((latest > earliest).sum()):
        columns.notes.append(f"The earliest of several commissioning dates was used for {counted(several, 'asset')}.")
    known = {name: _usual(columns, name, fact.iloc[rows], asset, names) for name, fact in facts.items()}
    own = [*TICKET_COLUMNS, QUANTITY, TICKET_NUMBER, *tickets.fields.values()]
    for name in tickets.frame.columns.difference(own, sort=False):
        is_free = columns.roles.get(name, "asset") == "asset" and name not in (CAPACITY, KNOWN_FROM, "retired")
        if is_free and (fact := _if_constant(tickets.frame[name], rows, asset, len(names))) is not None:
            known[name] = fact
    assets = pd.DataFrame(known, index=range(len(names))).set_axis(names.rename("asset"))
    assets.insert(0, "commissioned", as_times(earliest, is_dated))
    assets[KNOWN_FROM] = as_times(by_asset(np.fmin, asset, tickets.times.start[rows], len(names)), is_dated)
    assets = assets[np.bincount(asset, minlength=len(names)) > 0]
    if register:
        assets = _joined(columns, assets, register, is_dated)
    unlisted = [f"Unlisted asset {number + 1}" for number in range(columns.recipe.unlisted_assets)]
    if unlisted := [name for name in unlisted if name not in assets.index]:
        assets = assets.reindex(pd.Index([*assets.index, *unlisted], name="asset", dtype="str"))
    return assets if is_dated else assets.assign(commissioned=0.0)


def by_asset(extreme: np.ufunc, asset: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """The least or the greatest of each asset's values; NaN where it has none."""
    extremes = np.full(count, np.nan)
    known = ~np.isnan(values)
    extreme.at(extremes, asset[known], values[known])
    return extremes


def usual_levels(owner: np.ndarray, level: np.ndarray, assets: int) -> np.ndarray:
    """The most frequent level of each asset."""
    usual = np.zeros(assets, int)
    usual[owner] = level
    if (usual[owner] != level).any():
        pairs = pd.Series(owner.astype(np.int64) * (level.max() + 1) + level).value_counts(ascending=True).index
        usual[pairs // (level.max() + 1)] = pairs % (level.max() + 1)
    return usual


def _usual(columns: Columns, name: str, values: pd.Series, asset: np.ndarray, names: pd.Index) -> pd.Series:
    level, distinct = pd.factorize(values)
    owner, level = asset[level >= 0], level[level >= 0]
    usual, present = usual_levels(owner, level, len(names)), np.unique(owner)
    if len(mixed := np.unique(owner[usual[owner] != level])):
        heading = {CAPACITY: columns.recipe.heading("size"), "retired": columns.recipe.heading("retired")}.get(
            name
        ) or name
        finding = (
            f"{quoted(heading)} has more than one value for {name_words(list(names[mixed]))}. Each was given its "
            "usual value."
        )
        columns.doubts.append(Doubt("mixed fact", heading, finding, "Is that near enough?", "Yes"))
    return pd.Series(distinct[usual[present]], present)


def _if_constant(column: pd.Series, rows: np.ndarray, asset: np.ndarray, assets: int) -> pd.Series | None:
    """Each asset's one value of a column such as "Maker", if the assets have too many tickets for that to be chance."""
    for count in (_SAMPLE_ROWS, len(rows)):
        level, distinct = pd.factorize(column.iloc[rows[:count]])
        filled = level >= 0
        owner, level, own = asset[:count][filled], level[filled], np.zeros(assets, int)
        own[owner] = level
        if (own[owner] != level).any():
            return None
    present = np.unique(owner)
    shares = np.bincount(own[present]) / max(len(present), 1)
    is_one_value = len(distinct) == 1 and filled.all()
    if not is_one_value and (filled.mean() < 0.5 or (shares @ shares) ** (len(owner) - len(present)) > BY_CHANCE):
        return None
    return pd.Series(distinct[own[present]], present)


def _doubt_names(columns: Columns, unregistered: list[str], silent: list[str], spellings: dict[str, str]) -> None:
    """About the names that only the log has, and those that only the register has."""
    where, topic = columns.recipe.heading("asset", "unit") or "the log", f"unregistered {' '.join(unregistered[:20])}"
    findings = [f"The register may spell {quoted(where)} differently: {spellings_text(spellings)}"] if spellings else []
    if others := [name for name in unregistered if name not in spellings]:
        findings.append(f"In {quoted(where)} but not in the register: {name_words(others)}.")
    if others := [name for name in silent if name not in spellings.values()]:
        (findings if unregistered else columns.notes).append(
            f"In the register but not in {quoted(where)}, and so counted as having had no failure: "
            f"{name_words(others)}."
        )
    if spellings:
        rules = tuple(
            Rule(column=where, test="is", value=join_values([name]), set="asset", to=to, reason="As in the register")
            for name, to in spellings.items()
        )
        join = Answer("Yes, join them", {"rules": rules})
        doubt = Doubt(topic, where, " ".join(findings), "Are they the same?", "No", (join,), is_advised=True)
        columns.doubts.append(doubt)
    elif findings:
        question = "Are the names spelled as they should be?"
        columns.doubts.append(Doubt(topic, where, " ".join(findings), question, "Yes"))


def _joined(columns: Columns, assets: pd.DataFrame, register: Register, is_dated: bool) -> pd.DataFrame:
    """The log's assets and the register's, matched by name. Where both know a fact, the register is believed."""
    spelling = {label_key(name): name for name in assets.index}
    listed = register.assets.rename(index=lambda name: spelling.get(label_key(name), name))
    columns.notes += register.notes
    if not is_dated:
        listed = listed.drop(columns=["commissioned", "retired"], errors="ignore")
    unregistered, silent = (
        one.index.difference(other.index, sort=False) for one, other in ((assets, listed), (listed, assets))
    )
    spellings = likely_spellings(unregistered, listed.index) if len(columns.recipe.headings("asset")) == 1 else {}
    if len(unregistered) == len(assets) and not spellings:
        raise InputError(
            f"No asset in the register is in the log. The log has {name_words(list(unregistered))}, and the register "
            f"has {name_words(list(silent))}."
        )
    _doubt_names(columns, list(unregistered), list(silent), spellings)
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
    columns: Columns, assets: pd.DataFrame, tickets: pd.DataFrame, recipes: Sequence[Recipe]
) -> tuple[pd.DataFrame, dict[str, int | str]]:
    """The assets with no gap in their counts of units, and each counted component's number or column."""
    components = list(tickets["component"].cat.categories)
    known = {label_key(name): at for at, name in enumerate(components)}
    stated: dict[str, int | str] = {
        label_key(name): column.heading
        for recipe in recipes
        for column in recipe.columns
        for name in (column.counts if column.role == "unit_count" else ())
    }
    for name, count in columns.recipe.units_per_asset:
        stated[label_key(name)] = count
        if label_key(name) not in known:
            where = columns.name("component", "start", "age")
            finding = (
                f"The number of units of {quoted(name)} is not used: going by {quoted(where)}, the components are "
                f"{name_words(components)}."
            )
            columns.doubts.append(Doubt(f"units of {name}", where, finding, "Go on without it?", "Yes"))
    counts = {components[known[key]]: count for key, count in stated.items() if key in known}
    for component, column in ((name, each) for name, each in counts.items() if isinstance(each, str)):
        owners = codes(tickets["asset"])[codes(tickets["component"]) == known[label_key(component)]]
        has_tickets = np.bincount(owners, minlength=len(assets)) > 0
        is_unknown = assets[column].isna() | (has_tickets & (assets[column] == 0))
        typical = np.ceil(assets[column][assets[column] > 0].median()) if assets[column].any() else 1
        if is_unknown.any():
            finding = (
                f"{quoted(column)} gives no count for {name_words(list(assets.index[is_unknown]))}, so the "
                f"median of {typical:,.0f} was used."
            )
            columns.doubts.append(Doubt("no count", column, finding, "Is that near enough?", "Yes"))
        assets = assets.assign(**{column: assets[column].mask(is_unknown, typical).astype(int)})
    return assets, counts
