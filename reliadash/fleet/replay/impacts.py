"""What a fault stops: each component's count of units, the share that one loses, and so each ticket's loss."""

import re
from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self, get_args

import numpy as np
import pandas as pd
from pydantic import Field

from reliadash.cache import remembered
from reliadash.fleet.log import ImpactClass, Log
from reliadash.fleet.positions import positions_of
from reliadash.fleet.replay.columns import all_tickets, capacities_kwp
from reliadash.fleet.replay.equipment import EquipmentKind, kind_in, units_meant
from reliadash.fleet.times import codes
from reliadash.names import label_key
from reliadash.schema import Schema

Stops = Literal["unit", "part", "site", "nothing"]
Text = Annotated[str, Field(max_length=1000)]
NO_CLASS, PLANNED = "no class", "planned work"
COUNT_SPREAD = 2.5  # a typical count could be this many times too high or too low
_MOSTLY = 0.8
_SEVERAL, _EVERY_UNIT = r"^\D+$|\d\D+\d", 1e9
_MOST_UNNAMED = 50  # units for each one that is named, beyond which a number in a name is a serial number


class ImpactChoice(Schema):
    """What the user said of a component, or of one class of a site-wide component's tickets."""

    component: Text
    ticket_class: Text | None = None
    stops: Stops
    share: float = Field(default=0.15, ge=0, le=1)  # for "part"

    @property
    def impact(self) -> float:
        return {"part": self.share, "nothing": 0.0}.get(self.stops, 1.0)


class ImpactChoices(Schema):
    answers: tuple[ImpactChoice, ...] = Field(default=(), max_length=5000)
    is_solar: bool | None = None  # None is as the recipe says

    def with_answer(self, component: str, ticket_class: str | None, answer: ImpactChoice | None) -> Self:
        others = [each for each in self.answers if (each.component, each.ticket_class) != (component, ticket_class)]
        return self.changed("answers", (*others, answer) if answer else tuple(others))


@dataclass(frozen=True, eq=False)
class ComponentImpact:
    """A row of the table. While it is open, its tickets are left out of the losses."""

    component: str
    ticket_class: str | None
    kind: EquipmentKind | None
    stops: Stops | None
    impact: float
    impact_from: Literal["typed", "equipment", "assumed", "unknown"]
    counts: np.ndarray  # for each asset
    count_from: Literal["typed", "register", "names", "typical", "none"]
    tickets: int = 0
    left_out: int = 0  # of those: the ones with no impact of their own either
    follows_count: bool = False  # whether any ticket's loss rests on `counts`
    is_outnumbered: bool = False  # whether a site's tickets name more units than it is said to have

    @property
    def is_open(self) -> bool:
        """Whether it is still to be said what a fault stops, or among how many units the site is shared."""
        return self.stops is None or (self.stops == "unit" and self.count_from == "none")

    @property
    def is_assumed(self) -> bool:
        return self.impact_from == "assumed" or (self.count_from == "typical" and self.follows_count)


@dataclass(frozen=True, eq=False)
class Impacts:
    """Arrays have an entry for each ticket, those carried over last. `rows` begins with the log's components."""

    rows: tuple[ComponentImpact, ...]
    site_loss: np.ndarray  # the share of its site that is lost while a ticket is open; NaN where that is not known
    rests_on_typical_count: np.ndarray
    own_column: str | None  # that gives tickets their own impact
    is_solar: bool
    unused_column: str | None  # of kW lost, where no capacity is known to take them from

    @property
    def unanswered(self) -> list[ComponentImpact]:
        return [row for row in self.rows if row.left_out]

    @property
    def assumed(self) -> list[ComponentImpact]:
        return [row for row in self.rows if row.is_assumed and row.tickets]


@remembered
def impacts_of(log: Log, choices: ImpactChoices) -> Impacts:
    """A unit carries 1 / count of its site and loses `impact` of that, unless a ticket states its own loss."""
    is_solar = bool(choices.is_solar if choices.is_solar is not None else log.is_solar)
    answers = {(label_key(each.component), each.ticket_class): each for each in choices.answers}
    rows = [
        _component_impact(log, index, answers.get((label_key(name), None)), is_solar)
        for index, name in enumerate(log.components)
    ]
    component, asset = (codes(all_tickets(log, name)) for name in ("component", "asset"))
    shares = np.array([np.ones(len(log.assets)) if row.stops == "site" else 1 / row.counts for row in rows])
    impacts = np.array([np.nan if row.is_open else row.impact for row in rows])
    loss = (shares * impacts[:, None])[component, asset]
    if (meant := _units_meant(log)).max() > 1:
        loss = np.fmin(loss * meant[codes(all_tickets(log, "unit"))], impacts[component])
    stated, column = _stated_losses(log, asset)
    unused = column if np.isnan(stated).all() and np.isnan(capacities_kwp(log)).all() else None
    column = (None if unused else column) or log.fields.get("impact_class") or log.fields.get("impact")
    classes, unit_shares = _ruled_impacts(log)
    is_countable = np.array([row.stops != "unit" or row.count_from != "none" for row in rows])[component]
    by_rule = np.where(is_countable | (unit_shares == 0), unit_shares * shares[component, asset], np.nan)
    by_rule[classes == "site"] = 1.0
    own = np.where(np.isnan(by_rule), stated, by_rule)
    is_own = ~np.isnan(own)
    loss[is_own] = own[is_own]

    row_of = component.copy()
    for index in [index for index, row in enumerate(rows) if row.stops == "site" and is_solar]:
        for name, tickets in _open_classes(log, np.flatnonzero(component == index), is_own, classes).items():
            answer = answers.get((label_key(rows[index].component), name))
            row_of[tickets], loss[tickets] = len(rows), answer.impact if answer else np.nan
            rows.append(_class_impact(rows[index], name, answer))
    tickets, left_out, counted = (
        np.bincount(row_of[chosen], minlength=len(rows)) for chosen in (slice(None), np.isnan(loss), ~is_own)
    )
    rows = [
        replace(row, tickets=int(total), left_out=int(out), follows_count=bool(some) and row.stops in ("unit", "part"))
        for row, total, out, some in zip(rows, tickets, left_out, counted, strict=True)
    ]
    is_typical = np.array([row.count_from == "typical" and row.follows_count for row in rows])
    return Impacts(tuple(rows), loss, is_typical[row_of] & ~is_own, column, is_solar, unused)


def _component_impact(log: Log, index: int, answer: ImpactChoice | None, is_solar: bool) -> ComponentImpact:
    name = log.components[index]
    kind = kind_in(log, name) if is_solar else None
    counts, count_from = _counts(log, index, kind)
    row = ComponentImpact(name, None, kind, None, 0.0, "unknown", counts, count_from)
    if count_from in ("register", "typed") and (log.named_units(index) > counts).any():
        row = replace(row, is_outnumbered=bool((_single_units(log, index)[1] > counts).any()))
    if answer:
        return replace(row, stops=answer.stops, impact=answer.impact, impact_from="typed")
    if kind:
        stops: Stops = "part" if 0 < kind.impact < 1 else kind.scope
        return replace(row, stops=stops, impact=kind.impact, impact_from="equipment")
    if is_solar:
        return row
    # A machine's own ticket stops it. That one of its parts does is likely, but is for the user to accept.
    is_itself = not log.names_components
    stops = "site" if count_from == "none" or log.has_positions else "unit"  # a truck needs both its final drives
    return replace(row, stops=stops, impact=1.0, impact_from="equipment" if is_itself else "assumed")


def _counts(
    log: Log, index: int, kind: EquipmentKind | None
) -> tuple[np.ndarray, Literal["typed", "register", "names", "typical", "none"]]:
    stated = log.units_per_asset.get(log.components[index])
    if stated is not None:
        return np.maximum(log.counted_units(index), 1.0), "register" if isinstance(stated, str) else "typed"
    named = _named_counts(log, index)
    # A side that only a few descriptions mention is a detail of one part, and no sign that it has a twin.
    is_detail = not kind and log.has_positions and named.any() and not positions_of(log, index).names
    if named.any() and not is_detail:
        return np.where(named > 0, named, np.ceil(np.median(named[named > 0]))), "names"
    if kind and kind.scope == "unit":
        return kind.typical_count(capacities_kwp(log)), "typical"
    return np.ones(len(log.assets)), "none"


def _single_units(log: Log, index: int) -> tuple[pd.DataFrame, np.ndarray]:
    """A component's names that each stand for one unit, and their number at each asset."""
    units = log.equipment[(codes(log.equipment["component"]) == index) & log.equipment["unit"].notna()]
    several = log.tickets["unit"].cat.categories[_units_meant(log)[:-1] > 1]
    units = units[~units["unit"].isin(several)]
    return units, np.bincount(codes(units["asset"]), minlength=len(log.assets)).astype(float)


def _named_counts(log: Log, index: int) -> np.ndarray:
    """As many as are named. Where every site numbers its own from 1, "INV-12" shows that there are at least 12."""
    if not log.named_units(index).any():
        return np.zeros(len(log.assets))
    units, named = _single_units(log, index)
    if units.empty:
        return named
    unit, names = pd.factorize(units["unit"])
    numbered = [re.fullmatch(r"\D*(\d{1,4})", str(name)) for name in names]
    numbers = np.array([int(match[1]) if match else np.nan for match in numbered])
    if np.isnan(numbers).any() or (np.count_nonzero(named) > 1 and len(names) == len(unit)):
        return named
    highest = np.zeros(len(named))
    np.maximum.at(highest, codes(units["asset"]), numbers[unit])
    starts_at_one = numbers.min() <= max(4 * np.ptp(numbers) / len(numbers), 3)
    return np.maximum(named, highest) if starts_at_one and highest.sum() <= _MOST_UNNAMED * named.sum() else named


@remembered
def _units_meant(log: Log) -> np.ndarray:
    """For each unit name, and last for a ticket with none."""
    names = log.tickets["unit"].cat.categories.astype(str)
    meant, may_be_several = np.ones(len(names) + 1), np.flatnonzero(names.str.contains(_SEVERAL, case=False))
    meant[may_be_several] = [min(units_meant(name), _EVERY_UNIT) for name in names[may_be_several]]
    return meant


def _stated_losses(log: Log, asset: np.ndarray) -> tuple[np.ndarray, str | None]:
    """The share of its site that each ticket says it lost, or NaN; and the column that says so."""
    field = "lost_kw" if "lost_kw" in log.fields else "lost_share"
    if field not in log.fields:
        return np.full(len(asset), np.nan), None
    shares = all_tickets(log, log.fields[field]).to_numpy(float, na_value=np.nan) * log.scales[field]
    shares = shares / capacities_kwp(log)[asset] if field == "lost_kw" else shares
    return np.where(shares >= 0, np.minimum(shares, 1), np.nan), log.fields[field]


def _ruled_impacts(log: Log) -> tuple[pd.Categorical, np.ndarray]:
    """For each ticket, the class of impact that a rule gave it, and the share of its unit's output, or NaN."""
    position, values = _words_in(log, "impact")
    names = get_args(ImpactClass)
    classes = np.array([*(names.index(value) if value in names else -1 for value in values), -1], np.int8)
    shares = [0.0 if value == "nothing" else np.nan if value in names else float(value) for value in values]
    return pd.Categorical.from_codes(classes[position], names), np.array([*shares, np.nan])[position]


def _words_in(log: Log, field: str) -> tuple[np.ndarray, list[str]]:
    if field not in log.fields:
        return np.full(len(log.tickets) + len(log.carried_over), -1), []
    position, values = pd.factorize(all_tickets(log, log.fields[field]))
    return position, list(map(str, values))


def _open_classes(log: Log, tickets: np.ndarray, is_own: np.ndarray, ruled: pd.Categorical) -> dict[str, np.ndarray]:
    """A site-wide component's tickets that may well not have stopped the site, such as its "Underperformance"."""
    word, words = _words_in(log, "impact_class" if "impact_class" in log.fields else "impact")
    is_outage = ruled.isin(("outage", "site"))
    classed = tickets[word[tickets] >= 0]
    blank_is_outage = not len(classed) or is_outage[classed].mean() >= _MOSTLY
    tickets = tickets[~is_own[tickets] & ~is_outage[tickets]]
    is_planned = (all_tickets(log, "work").iloc[tickets] == "preventive").to_numpy()
    classes = {str(name): tickets[word[tickets] == code] for code, name in enumerate(words)}
    is_blank = word[tickets] < 0
    classes[PLANNED] = tickets[is_blank & is_planned]
    if not blank_is_outage:
        classes[NO_CLASS] = tickets[is_blank & ~is_planned]
    return {name: chosen for name, chosen in classes.items() if len(chosen)}


def _class_impact(parent: ComponentImpact, name: str, answer: ImpactChoice | None) -> ComponentImpact:
    row = replace(parent, ticket_class=name, counts=np.ones_like(parent.counts), count_from="none")
    if answer:
        return replace(row, stops=answer.stops, impact=answer.impact, impact_from="typed")
    return replace(row, stops=None, impact=0.0, impact_from="unknown")


@remembered
def with_typical_counts(log: Log, impacts: Impacts) -> Log:
    """Overlapping tickets of several unnamed units are separate failures, also where their number is only typical."""
    rows = [row for row in impacts.rows[: len(log.components)] if row.count_from == "typical" and row.follows_count]
    if not rows or not log.outages.is_timed.any():
        return log
    columns = {row.component: f"typical count of {row.component}" for row in rows}
    counts = pd.DataFrame({columns[row.component]: row.counts for row in rows}, log.assets.index)
    assets = pd.concat([log.assets.drop(columns=counts.columns, errors="ignore"), counts], axis=1)
    return replace(log, assets=assets, units_per_asset={**log.units_per_asset, **columns})
