"""The roles in each shape of log, in the order in which one piece of evidence serves the next."""

from reliadash.reading.roles.amounts import assign_cost, assign_count
from reliadash.reading.roles.equipment import assign_equipment, doubt_single_asset
from reliadash.reading.roles.failures import assign_failures
from reliadash.reading.roles.lengths import assign_duration
from reliadash.reading.roles.lives import status_score, time_score
from reliadash.reading.roles.profiles import Assignment, ColumnProfile
from reliadash.reading.roles.times import assign_times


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
    assign_cost(roles)
    roles.give("work_type", lambda column: column.hint("work_type") * (not column.is_number) * (column.distinct < 20))
    roles.give("work_type", status_score)
    assign_failures(roles, is_dated=False)
    doubt_single_asset(roles)


def _age_score(column: ColumnProfile) -> float:
    if not column.is_number:
        return 0
    is_start = column.hints("beginning", "one_is_failed")
    return max(time_score(column) + 5 * column.hint("meter") + 2 * is_start - 5 * bool(column.hint("duration")), 0.1)
