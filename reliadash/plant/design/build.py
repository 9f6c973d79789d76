"""From the table as it was typed to a plant that can be solved, with messages that name the row and the field."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

from pydantic import ValidationError
from scipy import optimize

from reliadash import formatting
from reliadash.cache import remembered
from reliadash.errors import InputError, explain_validation
from reliadash.plant.design.grouping import diagram_of, tidy
from reliadash.plant.design.schema import Design, Evidence, Restoration, Row
from reliadash.plant.distribution_spec import DistributionSpec, average_rate
from reliadash.plant.model import MOST_SUBSYSTEMS, MOST_UNITS, Copula, Plant, Subsystem
from reliadash.plant.renewals import mean_present_age
from reliadash.units import HOURS_IN, HOURS_PER_YEAR, is_mean_time, per_hour

DurationKind = Literal["lives", "repairs"]

# A distribution is matched to the constant rate that gives as many events per hour at risk over a plant's life.
MATCHED_OVER_YEARS = 25
FIELD_LABELS = {
    "name": "Subsystem",
    "units": "Units",
    "needed": "Needed",
    "failure": "Failures",
    "failure_unit": "Failure unit",
    "repair": "Repair",
    "repair_unit": "Repair unit",
    "crews": "Crews",
    "standby": "Spares",
    "warm_fraction": "Warm",
    "partial": "Partial",
    "repair_cost": "Cost of a repair",
    "unit_price": "Price of a unit",
    "failures_seen": "Failures seen",
    "impact": "Impact",
    "inspect_days": "Inspected (days)",
    "age_years": "Age (years)",
    "repair_to": "Repaired to",
    "warranty_years": "Warranty (years)",
    "can_add": "One more fits",
    "part_share": "Share needing a spare",
    "group": "Group",
    "capacity": "Capacity",
    "common_cause": "Common cause",
}
_RANGES = (
    ("impact", 0, 1),
    ("inspect_days", 1, 3650),
    ("age_years", 0, 100),
    ("warranty_years", 0, 100),
    ("part_share", 0, 1),
    ("common_cause", 0, 1),
)


class _FieldError(Exception):
    def __init__(self, field: str, problem: str) -> None:
        super().__init__(f"{FIELD_LABELS[field]}: {problem}.")


def is_blank(row: Row) -> bool:
    return not (row.name or "").strip() and row.failure is None and row.repair is None


def used_rows(design: Design) -> list[Row]:
    """In the order of the plant's subsystems."""
    return [row for row in design.rows if not is_blank(row)]


def with_row(design: Design, index: int, **fields: Any) -> Design:
    """A copy with some fields of the plant's `index`-th subsystem changed."""
    at = [number for number, row in enumerate(design.rows) if not is_blank(row)][index]
    row = design.rows[at].model_copy(update=fields)
    return design.model_copy(update={"rows": (*design.rows[:at], row, *design.rows[at + 1 :])})


@remembered
def plant_of(design: Design) -> Plant:
    """In hours."""
    subsystems: list[Subsystem] = []
    for number, row in enumerate(design.rows, start=1):
        if is_blank(row):
            continue
        try:
            subsystems.append(_subsystem(row, design))
            if subsystems[-1].name in (other.name for other in subsystems[:-1]):
                raise _FieldError("name", "an earlier row has this name; give each its own")
        except _FieldError as error:
            name = f" ({row.name.strip()})" if row.name and row.name.strip() else ""
            raise InputError(f"Row {number}{name}, {error}") from None
        if len(subsystems) > MOST_SUBSYSTEMS:
            raise InputError(f"A plant has at most {MOST_SUBSYSTEMS} subsystems. Merge or delete some rows.")
    if not subsystems:
        raise InputError("The table has no subsystem. Add a row, or choose an example.")
    diagram = diagram_of(used_rows(design), design.groups)
    with _explained("Restoration"):
        restoration = _restoration(design.restoration) if design.policy == "renew" else {}
        return Plant(policy=design.policy, diagram=diagram, subsystems=tuple(subsystems), **restoration)


@remembered
def output_plant_of(design: Design) -> Plant:
    """For energy and money: each repair lasts the hours of average production that it loses.

    A trip that comes at nine and is reset by two loses far more than its share of the clock.
    """
    plant = plant_of(design)
    for index, (row, part) in enumerate(zip(used_rows(design), plant.subsystems, strict=True)):
        if row.logged and row.logged.hour_weight != 1:
            # The time between failures gives up what the repair gains, so that there are as many of them.
            gained = (row.logged.hour_weight - 1) * part.failure_rate / part.repair_rate if part.repair_rate else 0.0
            faster = 1.0 if part.life else 1 / max(1 - gained, 0.1)
            plant = plant.with_subsystem(index, part.sped_up(failures=faster, repairs=1 / row.logged.hour_weight))
    return plant


def copula_of(restoration: Restoration) -> Copula:
    with _explained("Copula"):
        return Copula(theta=restoration.theta, phi=restoration.phi, x=restoration.x)


def ordinary_rate(restoration: Restoration) -> float:
    if restoration.figure == 0 and is_mean_time(restoration.unit):
        raise InputError("Restoration: a mean time must be above zero. For no restoration, give a rate of 0.")
    return per_hour(restoration.figure, restoration.unit)


def evidence_of(row: Row, subsystem: Subsystem, kind: DurationKind) -> Evidence | None:
    """What vouches for a rate, unless it has been typed over."""
    evidence = row.failure_evidence if kind == "lives" else row.repair_evidence
    rate = subsystem.failure_rate if kind == "lives" else subsystem.repair_rate
    return evidence if evidence and math.isclose(evidence.rate, rate, rel_tol=1e-9) else None


def matched_rate(law: DistributionSpec) -> float:
    """The rate that stands for a distribution in the exact solvers: 1 / mean, unless many outlast the plant."""
    return average_rate(law.distribution, MATCHED_OVER_YEARS * HOURS_PER_YEAR)


@remembered
def _at_rate(law: DistributionSpec, rate: float) -> DistributionSpec | None:
    """The same shape, stretched to match `rate`; None where no stretch does."""

    def stretched(log_factor: float) -> DistributionSpec:
        return DistributionSpec.of(law.distribution.rescaled(math.exp(log_factor)))

    def excess(log_factor: float) -> float:
        return math.log(max(matched_rate(stretched(log_factor)), 1e-300) / rate)

    if rate == 0 or law.family == "exponential":
        return None
    first = excess(0.0)
    if abs(first) < 2e-5:  # the table rounds to six figures
        return law
    reach = math.copysign(min(10 * abs(first) + 1, 40), first)
    return stretched(optimize.brentq(excess, 0, reach, xtol=1e-9)) if excess(reach) * first < 0 else None


def _subsystem(row: Row, design: Design) -> Subsystem:
    if not (row.name or "").strip():
        raise _FieldError("name", "give it a name")
    units, needed = _count(row, "units"), _count(row, "needed")
    failure_rate, repair_rate = _rate(row, "failure"), _rate(row, "repair")
    if row.standby == "warm" and (row.warm_fraction is None or not 0 <= row.warm_fraction <= 1):
        raise _FieldError("warm_fraction", "give the share of the failure rate, 0 to 1, at which a warm spare fails")
    for field in ("repair_cost", "unit_price", "failures_seen"):
        if not 0 <= (getattr(row, field) or 0) <= 1e12:
            raise _FieldError(field, "it must be from 0 to 1e12")
    for field, lowest, highest in _RANGES:
        if (value := getattr(row, field)) is not None and not lowest <= value <= highest:
            raise _FieldError(field, f"it must be from {lowest:g} to {highest:,}, or blank")
    try:
        part = Subsystem(
            name=(row.name or "").strip(),
            units=units,
            needed=needed,
            failure_rate=failure_rate,
            repair_rate=repair_rate,
            crews=units if row.crews is None else _count(row, "crews"),
            standby=(row.warm_fraction or 0.0) if row.standby == "warm" else row.standby or "hot",
            partial=bool(row.partial),
        )
    except ValidationError as error:
        fault = error.errors()[0]
        field = str(fault["loc"][0]).removesuffix("_rate") if fault["loc"] else "units"
        raise _FieldError(field, fault["msg"].removeprefix("Value error, ")) from None
    laws = {"life": (row.life_law, failure_rate), "repair": (row.repair_law, repair_rate)}
    part = part.model_copy(update={key: _at_rate(law, rate) for key, (law, rate) in laws.items() if law})
    if design.policy == "renew":
        if tidy(row.group) or row.common_cause:
            field = "common_cause" if row.common_cause else "group"
            raise _FieldError(field, "this needs the repair policy “Each subsystem by itself”")
        return part
    in_service = {
        "common_cause": row.common_cause or 0.0,
        "impact": 1.0 if row.impact is None else row.impact,
        "inspect_every": row.inspect_days * HOURS_IN["days"] if row.inspect_days else None,
        "repair_to": row.repair_to or "new",
        "age": _unit_age(row, part.life, design) if part.life else 0.0,
    }
    if part.life and row.age_years is None and row.repair_to != "as_before":
        in_service["renewed_for"] = design.years_in_service * HOURS_PER_YEAR
    part = part.model_copy(update=in_service)
    if problem := part.common_cause_fault():
        raise _FieldError("common_cause", problem)
    return part


def _unit_age(row: Row, life: DistributionSpec, design: Design) -> float:
    """Units that are replaced as they fail are younger than their plant."""
    age = design.years_in_service * HOURS_PER_YEAR
    if row.age_years is not None and not design.as_new:
        age = row.age_years * HOURS_PER_YEAR
    elif age and row.repair_to != "as_before":
        age = mean_present_age(life, age)
    if age and life.distribution.logsf(age) < -700:
        raise _FieldError("age_years", "by this life distribution no unit lasts so long")
    return age


def _count(row: Row, field: str) -> int:
    value = getattr(row, field)
    if value is None or value != int(value) or not 1 <= value <= MOST_UNITS:
        raise _FieldError(field, f"give a whole number from 1 to {MOST_UNITS:,}")
    return int(value)


def _rate(row: Row, field: str) -> float:
    figure, unit = getattr(row, field), getattr(row, f"{field}_unit")
    if figure is None:
        raise _FieldError(field, "it is empty; give a rate or a mean time")
    if unit is None:
        raise _FieldError(f"{field}_unit", f"choose what {formatting.number(figure, 6)} is measured in")
    if figure < 0:
        raise _FieldError(field, "it cannot be negative")
    if figure == 0 and is_mean_time(unit):
        raise _FieldError(field, "a mean time must be above zero. For never, give a rate of 0")
    return per_hour(figure, unit)


def _restoration(restoration: Restoration) -> dict[str, Any]:
    if restoration.kind == "distribution":
        return {"restoration": restoration.law}
    if restoration.kind == "copula":
        return {"restore_rate": copula_of(restoration).rate / HOURS_IN[restoration.copula_unit]}
    return {"restore_rate": ordinary_rate(restoration)}


@contextmanager
def _explained(place: str) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise InputError(f"{place}, {explain_validation(error)}") from None
