"""A log's rates as the rows of a plant: one average asset, with a subsystem for each component."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reliadash.cache import remembered
from reliadash.fleet.log import Log
from reliadash.fleet.rates import ComponentRate, component_rates
from reliadash.plant.design.schema import Evidence, Row
from reliadash.plant.model import MOST_SUBSYSTEMS, MOST_UNITS
from reliadash.units import HOURS_PER_YEAR, as_figure

ASSUMED_REPAIR_HOURS = 48.0
_ASSUMED_MTBF_HOURS = 10 * HOURS_PER_YEAR
_LONGEST_NAME = 200


@remembered
def logged_rows(log: Log, file_name: str) -> tuple[Row, ...]:
    """Empty where the log is not kept in time, or covers none."""
    if log.hours_per_unit is None:
        return ()
    rates = [rate for rate in component_rates(log) if rate.exposure > 0]
    if len(rates) > MOST_SUBSYSTEMS:
        rates[MOST_SUBSYSTEMS - 1 :] = [_pooled(rates[MOST_SUBSYSTEMS - 1 :])]
    rows: list[Row] = []
    for rate in rates:
        rows.append(_logged_row(rate, log.hours_per_unit, unused_name(rate.name, rows), file_name[:_LONGEST_NAME]))
    return tuple(rows)


def shared_among(row: Row, working_units: float) -> Row:
    """A logged row whose failures are those of more units than the log knew of, so that each fails less often."""
    if row.failure is None or row.failure_evidence is None or not row.units or working_units <= row.units:
        return row
    mtbf = as_figure(row.units / working_units / row.failure, "hours MTBF")
    return row.model_copy(update={"failure": mtbf, "failure_evidence": row.failure_evidence.changed("rate", 1 / mtbf)})


def assumed_row(name: str) -> Row:
    return Row(
        name=name,
        units=1,
        needed=1,
        failure=_ASSUMED_MTBF_HOURS,
        failure_unit="hours MTBF",
        repair=ASSUMED_REPAIR_HOURS,
        repair_unit="hours MTTR",
        standby="hot",
        partial=False,
        failure_evidence=Evidence(rate=1 / _ASSUMED_MTBF_HOURS),
        repair_evidence=Evidence(rate=1 / ASSUMED_REPAIR_HOURS),
    )


def unused_name(wanted: str, rows: Sequence[Row]) -> str:
    taken = {(row.name or "").strip() for row in rows}
    stem = wanted[:_LONGEST_NAME].strip() or "Subsystem"
    return next(name for name in (stem, *(f"{stem} {n}" for n in range(2, len(rows) + 3))) if name not in taken)


def _logged_row(rate: ComponentRate, hours_per_unit: float, name: str, file_name: str) -> Row:
    """The asset's failures are shared among its units, so that the plant fails as often as the asset did.

    No crew is ever waited for, since a log's repair times hold whatever waiting there was. A component with no
    failures is counted as 0.5 failures, so that its rate is not zero.
    """
    units = min(max(round(rate.known_units), 1), MOST_UNITS)
    failures_per_asset_hour = max(rate.failures, 0.5) * rate.units_per_asset / (rate.exposure * hours_per_unit)
    mtbf = as_figure(failures_per_asset_hour / units, "hours MTBF")
    fields = {
        "component": name,
        "units": float(units),
        "needed": float(units),
        "partial": units > 1,
        "failure": mtbf,
        "failure_evidence": Evidence(kind="log", rate=1 / mtbf, source=file_name, count=rate.failures),
        "repair_cost": None if rate.mean_cost is None or rate.mean_cost < 0 else round(rate.mean_cost, 2),
    }
    if rate.mttr:
        mttr = as_figure(1 / (rate.mttr * hours_per_unit), "hours MTTR")
        evidence = Evidence(kind="log", rate=1 / mttr, source=file_name, count=rate.repairs)
        fields |= {"repair": mttr, "repair_evidence": evidence}
    return assumed_row(name).model_copy(update=fields)


def _pooled(rates: list[ComponentRate]) -> ComponentRate:
    """The rarest components as one, which fails as often and is down as long as they do and are together."""
    frequencies = [rate.failures * rate.units_per_asset / rate.exposure for rate in rates]
    failures = sum(rate.failures for rate in rates)

    def mean(values: list[float | None]) -> float | None:
        known = [(value, weight) for value, weight in zip(values, frequencies, strict=True) if value and weight]
        return float(np.average([value for value, _ in known], weights=[w for _, w in known])) if known else None

    return replace(
        rates[0],
        name=f"{len(rates)} other components",
        failures=failures,
        exposure=failures / sum(frequencies) if failures else rates[0].exposure,
        units_per_asset=1,
        known_units=1,
        mttr=mean([rate.mttr for rate in rates]),
        repairs=sum(rate.repairs for rate in rates),
        mean_cost=mean([rate.mean_cost for rate in rates]),
    )
