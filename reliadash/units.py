"""The one table of units of time, and the units in which a rate is typed."""

from typing import Literal

HOURS_PER_YEAR = 8760.0
HOURS_IN = {
    "seconds": 1 / 3600,
    "minutes": 1 / 60,
    "hours": 1.0,
    "days": 24.0,
    "weeks": 168.0,
    "months": HOURS_PER_YEAR / 12,
    "years": HOURS_PER_YEAR,
    "kilohours": 1000.0,
}
TimeUnit = Literal["hours", "days", "years"]
FailureUnit = Literal["a year", "a day", "an hour", "per million hours", "hours MTBF", "days MTBF", "years MTBF"]
RepairUnit = Literal["hours MTTR", "days MTTR", "an hour", "a day", "a year"]


def is_mean_time(unit: str) -> bool:
    return unit.endswith(("MTBF", "MTTR"))


def per_hour(figure: float, unit: FailureUnit | RepairUnit) -> float:
    """The rate that a figure in the table stands for. A mean time must be above zero."""
    return 1 / figure / _hours_in(unit) if is_mean_time(unit) else figure / _hours_in(unit)


def as_figure(rate: float, unit: FailureUnit | RepairUnit) -> float:
    """The reverse of `per_hour`, to the figures that a table can show."""
    return float(f"{1 / rate / _hours_in(unit) if is_mean_time(unit) else rate * _hours_in(unit):.6g}")


def _hours_in(unit: FailureUnit | RepairUnit) -> float:
    if unit == "per million hours":
        return 1e6 * HOURS_IN["hours"]
    first, second = unit.split()
    return HOURS_IN[first if is_mean_time(unit) else f"{second}s"]
