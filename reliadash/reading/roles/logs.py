"""The roles in each shape of log, in the order in which one piece of evidence serves the next."""

import numpy as np
import pandas as pd

from reliadash.reading.roles.amounts import assign_cost, assign_count
from reliadash.reading.roles.equipment import assign_equipment, doubt_single_asset
from reliadash.reading.roles.failures import assign_failures
from reliadash.reading.roles.lengths import assign_duration
from reliadash.reading.roles.lives import status_score, time_score
from reliadash.reading.roles.profiles import Assignment, ColumnProfile
from reliadash.reading.roles.times import assign_times

_MOST_AT_ONCE = 30


def assign_tickets(roles: Assignment) -> None:
    assign_equipment(roles)
    assign_times(roles, assign_failures(roles, is_dated=True))
    assign_cost(roles)
    assign_count(roles)
    doubt_single_asset(roles)


def assign_events(roles: Assignment) -> None:
    """For a log of states or alarms, whose rows have no end of their own. Its shape was told by the state."""
    assign_equipment(roles)
    assign_times(roles, assign_failures(roles, is_dated=True), has_ends=False)
    assign_cost(roles)
    doubt_single_asset(roles)


def assign_ages(roles: Assignment) -> None:
    roles.give("age", _age_score)
    roles.give("end", lambda column: column.is_number * column.hints("end", "stop"))
    assign_duration(roles)
    assign_count(roles)
    assign_equipment(roles)
    component = roles.holder("component")
    if component and not roles.holder("asset") and component.name not in roles.fixed and _is_numbered(component):
        roles.roles[component.name] = "asset"
    assign_cost(roles)
    roles.give("work_type", lambda column: column.hint("work_type") * (not column.is_number) * (column.distinct < 20))
    roles.give("work_type", status_score)
    roles.give("count", lambda column: _counts_repairs(column, roles))
    assign_failures(roles, is_dated=False)
    doubt_single_asset(roles)


def _age_score(column: ColumnProfile) -> float:
    if not column.is_number:
        return 0
    is_start = column.hints("beginning", "one_is_failed")
    return max(time_score(column) + 5 * column.hint("meter") + 2 * is_start - 5 * bool(column.hint("duration")), 0.1)


def _is_numbered(column: ColumnProfile) -> bool:
    """Systems 1, 2 and 3 each have an age of their own, and so are assets."""
    return not column.hint("group") and column.is_numbered


def _counts_repairs(column: ColumnProfile, roles: Assignment) -> bool:
    """Whatever its name, a small number that varies but is idle on each asset's oldest row counts the repairs."""
    age, asset = roles.holder("age"), roles.holder("asset")
    if not (age and asset and column.is_whole) or column.is_flag or column.hints("cost", "status", "mode", "code"):
        return False
    ages, values = pd.Series(age.numbers.values), np.nan_to_num(column.numbers.values, nan=-1)
    is_oldest = (ages == ages.groupby(asset.labels.codes).transform("max")).to_numpy()
    repairs, ends = values[~is_oldest], np.unique(values[is_oldest])
    if asset.distinct < 4 or len(ends) != 1 or repairs.min(initial=2) != 1 or not 1 < repairs.max() <= _MOST_AT_ONCE:
        return False
    return bool(ends[0] == 0 or (ends[0] <= 1 and roles.holder("work_type")))  # a word must then end the record
