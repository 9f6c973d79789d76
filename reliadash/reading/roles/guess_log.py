"""Which column of a maintenance log is which."""

import re

import numpy as np

from reliadash.reading.parse.dates import DAY
from reliadash.reading.parse.units import fold, unit_in_header, unit_named
from reliadash.reading.roles.guess_life import status_score, time_score
from reliadash.reading.roles.headers import is_known
from reliadash.reading.roles.profiles import Assignment, ColumnProfile
from reliadash.reading.roles.words import is_cancelled, is_component, work_word
from reliadash.units import HOURS_IN

_TIME_OF_DAY = re.compile(r"\b(\w*time|hora|heure|\w*zeit|auzt[vb]|mzeit|tm|[st]\w*[( ]t|start|end|von|bis)\b")


def assign_log(roles: Assignment) -> None:
    if not roles.holder("age") and (roles.holder("start") or any(column.is_date for column in roles.free())):
        _assign_dates(roles)
    roles.give("cost", _cost_score)
    if not roles.holder("start"):
        roles.give("age", lambda column: column.is_number * _age_score(column))
        roles.give("end", lambda column: column.is_number * column.hint("end"))
    if roles.give("duration", _duration_score):
        roles.give("duration_unit", lambda column: column.hint("duration_unit") * (column.share(unit_named) > 0.8))
    roles.give("work_type", _work_score)
    if roles.holder("age"):
        roles.give("work_type", status_score)
    roles.give("order_status", lambda column: (column.hint("status") == 2) * column.share(is_cancelled))
    _assign_equipment(roles)


def _assign_dates(roles: Assignment) -> None:
    dates = [column for column in roles.free() if column.is_date]
    if len(dates) > 1 or roles.holder("start"):
        roles.give("commissioned", lambda column: column.is_date * column.hint("commissioned"))
    if len(dates) == 2:
        roles.give("commissioned", lambda column: any(_is_birthday(column, other) for other in dates))
    fullest = max((_dated(column) for column in dates if column.name not in roles.roles), default=0)

    def start_score(column: ColumnProfile) -> float:
        if not column.is_date:
            return 0
        named = column.hint("start") - 5 * column.hint("bookkeeping") - 10 * column.hint("end")
        return 30 + named - 6 * (_dated(column) < 0.95 * fullest)

    start = roles.give("start", start_score)
    if start is None:
        return

    def end_score(column: ColumnProfile) -> float:
        if not column.is_date or column.hint("bookkeeping") > start.hint("bookkeeping"):
            return 0
        if column.hint("end"):
            return 3 + column.hint("actual") + _likeness(column, start)
        is_unnamed = column.hint("start") <= 1 and not column.hint("bookkeeping")
        return is_unnamed and len(dates) == 2 and int(np.sum(column.moments >= start.moments)) > 0.8 * _dated(column)

    end = roles.give("end", end_score)
    for role, date in (("end_time", end or start), ("start_time", start)):
        if not (np.nan_to_num(date.moments) % DAY).any():
            roles.give(role, lambda column, role=role, date=date: _clock_score(column, role, date, roles))  # type: ignore[misc]


def _is_birthday(column: ColumnProfile, other: ColumnProfile) -> bool:
    """Whether a column with no telling name holds a few dates that recur, each before the dates beside it."""
    if not column.is_date or column.hint("start") > 1 or column.hint("end") or column.hint("bookkeeping"):
        return False
    recurs = len(column.labels.names) < len(other.labels.names) / 2
    return recurs and bool(np.mean(other.moments - column.moments > 30 * DAY) > 0.8)


def _dated(column: ColumnProfile) -> int:
    return int(np.isfinite(column.moments).sum())


def _likeness(first: ColumnProfile, second: ColumnProfile) -> float:
    """From 0 to 1: how much of two names is the same, judged on the stems of their words."""
    one, other = ({word[:4] for word in fold(column.name).split()} for column in (first, second))
    return len(one & other) / max(len(one | other), 1)


def _clock_score(column: ColumnProfile, role: str, date: ColumnProfile, roles: Assignment) -> float:
    """How well a column serves as the time of day that goes with a column of dates."""
    if not column.is_clock or column.is_date or _names_a_duration(column) or column.hint("effort"):
        return 0
    follows = roles.columns.index(column) == roles.columns.index(date) + 1
    is_named = bool(_TIME_OF_DAY.search(fold(column.name)) or column.hint("start") or column.hint("end"))
    if not (is_named or (follows and column.numbers.usual_unit())):
        return 0
    is_end = column.hint("end") or (follows and date is roles.holder("end") and column.hint("start") < 2)
    return (bool(is_end) == (role == "end_time")) * (1 + follows + 2 * _likeness(column, date))


def _names_a_duration(column: ColumnProfile) -> bool:
    return bool(column.hint("duration") and not column.hint("end") and not re.search("start|begin", fold(column.name)))


def _duration_score(column: ColumnProfile) -> float:
    if not column.is_number or column.hint("bookkeeping") or column.hint("effort") or column.hint("cost"):
        return 0
    if column.is_flag and not unit_in_header(column.name) and column.filled > 3:  # Maximo's DOWNTIME is a yes or no
        return 0
    is_bare_unit = unit_named(column.name) in HOURS_IN and np.median(column.values) < 200
    return 2 * column.hint("duration") * (not column.hint("identifier")) + is_bare_unit


def _age_score(column: ColumnProfile) -> float:
    return time_score(column) + 5 * column.hint("meter") + 2 * column.hint("start") - 5 * column.hint("duration")


def _cost_score(column: ColumnProfile) -> float:
    if not column.is_number or column.hint("cost_centre"):
        return 0
    return column.hint("cost") / (1 + 3 * column.hint("bookkeeping"))


def _work_score(column: ColumnProfile) -> float:
    if column.is_date or column.is_prose or column.hint("mode") or column.hint("prose") or column.is_number:
        return 0
    known = column.share(work_word)
    if column.hint("work_type") == 2:
        return 3 + known
    if column.hint("work_type"):
        return 1 + known if known > 0.3 else 0
    is_other = any(map(column.hint, ("component", "equipment", "site")))
    return known if known > 0.8 and not is_other and len(column.labels.names) <= 12 else 0


def _assign_equipment(roles: Assignment) -> None:
    if component := roles.give("component", _component_score):
        roles.give("unit", lambda column: _unit_score(column, component, roles))
    if "asset" in roles.roles.values():
        return
    if not roles.holder("component") and roles.best(_site_score):
        # Beside a site, a column such as "Equipment" that holds kinds and not numbers names components.
        roles.give("component", lambda column: _equipment_score(column) * (column.share(_has_digit) < 0.2))
    equipment, site = roles.best(_equipment_score), roles.best(_site_score)
    if equipment and site and equipment is not site and _recurs_across(equipment, site):
        roles.roles |= {site.name: "asset", equipment.name: "asset"}
    roles.give("asset", lambda column: _equipment_score(column) * (not site or column.filled >= 0.9 * site.filled))
    roles.give("asset", _site_score)
    roles.give("asset", _identifier_score)
    roles.give("component", lambda column: _is_name(column) * _names_what_failed(column))


def _is_name(column: ColumnProfile) -> bool:
    return not (column.is_date or column.is_prose or (column.is_number and not column.is_whole))


def _has_digit(word: str) -> bool:
    return any(map(str.isdigit, word))


def _component_score(column: ColumnProfile) -> float:
    if not _is_name(column) or column.hint("status") == 2:
        return 0
    known = column.share(is_component)
    named = column.hint("component")
    if named == 1 and column.hint("identifier") and column.hint("equipment"):
        named = 0
    return named + (3 * known if known > 0.4 and not column.hint("mode") else 0)


def _equipment_score(column: ColumnProfile) -> float:
    if not _is_name(column) or not column.hint("equipment") or column.hint("component") == 2:
        return 0
    return 2 * column.hint("equipment") + column.hint("identifier") - 1.5 * column.hint("prose")


def _site_score(column: ColumnProfile) -> float:
    if not _is_name(column) or not column.hint("site"):
        return 0
    return column.hint("site") + 2 * (len(column.labels.names) > 1) - column.hint("prose") / 2


def _identifier_score(column: ColumnProfile) -> float:
    """A column of names that recur, under a header that says nothing more."""
    is_other = any(map(column.hint, ("ticket", "status", "mode", "prose", "work_type", "cost", "count")))
    if not _is_name(column) or not column.repeats or is_other:
        return 0
    looks_like_tags = not column.is_number and column.share(_has_digit) > 0.8 and not is_known(column.name)
    is_headless = column.name.startswith("Column ") * (0.5 if column.is_number else 1) * (not column.is_flag)
    is_named = 2 * column.hint("identifier") + fold(column.name).endswith("id")
    return is_named + is_headless + (looks_like_tags and "prio" not in fold(column.name))


def _names_what_failed(column: ColumnProfile) -> bool:
    return column.hint("one_is_failed") > 0 and len(fold(column.name).split()) == 1 and not status_score(column) > 2


def _recurs_across(equipment: ColumnProfile, site: ColumnProfile) -> bool:
    """Whether one name, such as INV-01, stands for different equipment at different sites."""
    both = (equipment.labels.codes >= 0) & (site.labels.codes >= 0)
    pairs = set(zip(equipment.labels.codes[both], site.labels.codes[both], strict=True))
    return len(pairs) > 1.3 * len(equipment.labels.names)


def _unit_score(column: ColumnProfile, component: ColumnProfile, roles: Assignment) -> float:
    """How well a column names one of an asset's several units of a component, such as INV-07 at a site.

    A turbine at a wind farm is no unit but an asset, since its tickets are of many components.
    """
    is_called_unit = bool(
        re.fullmatch(r"unit( (id|no|nr|num|number|name|tag))?|unidade?|unite|einheit", fold(column.name))
    )
    if not _is_name(column) or not (is_called_unit or _equipment_score(column)) or column.share(unit_named) > 0.5:
        return 0
    others = [other for other in roles.free() if other is not column]
    owner = roles.holder("asset") or max(others, key=_site_score, default=None)
    if owner is None or not (roles.holder("asset") or _site_score(owner)):
        owner = max(others, key=_equipment_score, default=None) if is_called_unit else None
        if owner is None or not _equipment_score(owner):
            return 0
    named = column.labels.codes >= 0
    rows = np.column_stack([each.labels.codes for each in (owner, column, component)])[named]
    units, places = (len(np.unique(rows[:, pair], axis=0)) for pair in ([0, 1], [0, 2]))
    placed_units = len(np.unique(rows, axis=0))
    if placed_units > 1.05 * units:
        return 0
    has_repeats = units < len(rows) or len(component.labels.names) == 1
    return 2 if is_called_unit else placed_units > places and has_repeats
