"""From a log's rates, or from a fitted distribution, into the plant's table."""

from dataclasses import dataclass

import numpy as np

from reliadash.errors import InputError
from reliadash.formatting import counted
from reliadash.life.result import Fit
from reliadash.plant.design.build import MATCHED_OVER_YEARS, DurationKind, used_rows, with_row
from reliadash.plant.design.schema import Design, Evidence, Row
from reliadash.plant.design.shapes import law_fields
from reliadash.plant.distribution_spec import DistributionSpec, average_rate
from reliadash.plant.model import MOST_SUBSYSTEMS, MOST_UNITS
from reliadash.reading.source import Source, components, log_of
from reliadash.study.document import Study
from reliadash.study.edits.plant import with_design
from reliadash.units import HOURS_IN, HOURS_PER_YEAR, as_figure

ASSUMED_REPAIR_HOURS = 48.0
_ASSUMED_MTBF_HOURS = 10 * HOURS_PER_YEAR
_LONGEST_NAME = 200
_FIT_DRAWS = 200


@dataclass(frozen=True)
class LoggedRate:
    """`exposure_hours` is summed over every unit of every asset, so failures over exposure is the rate of one unit."""

    name: str
    failures: int
    exposure_hours: float
    units_per_asset: int
    mttr_hours: float | None
    repairs: int
    mean_cost: float | None


def plant_from_log(study: Study) -> Study:
    """One asset of the log as a plant, with a subsystem for each component."""
    rates = sorted(logged_rates(study.source), key=lambda rate: -rate.failures)
    if not rates:
        raise InputError("A plant needs a maintenance log that is kept in time, and not in cycles or kilometres.")
    if len(rates) > MOST_SUBSYSTEMS:
        rates[MOST_SUBSYSTEMS - 1 :] = [_pooled(rates[MOST_SUBSYSTEMS - 1 :])]
    file = study.source.name[:_LONGEST_NAME]
    rows: list[Row] = []
    for rate in rates:
        rows.append(_logged_row(rate, _unused_name(rate.name, rows), file))
    origin = f"{'Example: rates' if study.source.is_example else 'Rates'} from {file}, for one average asset"
    return with_design(study, Design(origin=origin, rows=tuple(rows)))


def subsystem_names(study: Study) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for row in used_rows(study.plant.design) if (name := (row.name or "").strip())))


def with_fitted(
    study: Study, subsystem: str | None, kind: DurationKind, fit: Fit, events: int, unit: str, label: str
) -> Study:
    """A subsystem's lives or repair times follow a `fit` to so many `events`, timed in `unit`. None adds one."""
    if unit not in HOURS_IN:
        said = f"is in {unit}" if unit else "has no unit"
        raise InputError(f"The plant runs on clock time, and this data {said}. Set its unit on the data screen.")
    law = DistributionSpec.of(fit.life.rescaled(HOURS_IN[unit]))
    source = (
        f"{fit.label} fit to {label[:_LONGEST_NAME]}: {counted(events, 'failure' if kind == 'lives' else 'repair')}"
    )
    evidence = Evidence(kind="fit", source=source, count=events, factors=_plausible_factors(fit, HOURS_IN[unit]))
    fields, design = law_fields(kind, law, evidence), study.plant.design
    if subsystem is None:
        added = _assumed_row(_unused_name(label, used_rows(design))).model_copy(update=fields)
        design = design.changed("rows", (*design.rows, added))
    elif subsystem in (names := [(row.name or "").strip() for row in used_rows(design)]):
        design = with_row(design, names.index(subsystem), **fields)
    else:
        raise InputError(f"The plant has no subsystem named {subsystem}.")
    chosen = subsystem or design.rows[-1].name
    return with_design(study, design).changed("plant.view", "simulation").changed("plant.subsystem", chosen)


def _plausible_factors(fit: Fit, hours: float) -> tuple[float, ...]:
    """Empty where the fit says nothing of its own uncertainty."""
    span = MATCHED_OVER_YEARS * HOURS_PER_YEAR / hours
    draws = fit.draws(_FIT_DRAWS, np.random.default_rng(1))
    if len(set(draws)) == 1:
        return ()
    factors = np.array([average_rate(draw, span) for draw in draws]) / max(average_rate(fit.life, span), 1e-200)
    return tuple(float(f"{factor:.5g}") for factor in np.sort(factors[np.isfinite(factors)]).clip(1e-6, 1e6))


def _assumed_row(name: str) -> Row:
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


def _logged_row(rate: LoggedRate, name: str, file: str) -> Row:
    """No crew is ever waited for, since a log's repair times hold whatever waiting there was."""
    mtbf, units = as_figure(max(rate.failures, 0.5) / rate.exposure_hours, "hours MTBF"), rate.units_per_asset
    fields = {
        "units": float(min(units, MOST_UNITS)),
        "needed": float(min(units, MOST_UNITS)),
        "partial": units > 1,
        "failure": mtbf,
        "failure_evidence": Evidence(kind="log", rate=1 / mtbf, source=file, count=rate.failures),
        "repair_cost": None if rate.mean_cost is None or rate.mean_cost < 0 else round(rate.mean_cost, 2),
    }
    if rate.mttr_hours:
        mttr = as_figure(1 / rate.mttr_hours, "hours MTTR")
        evidence = Evidence(kind="log", rate=1 / mttr, source=file, count=rate.repairs)
        fields |= {"repair": mttr, "repair_evidence": evidence}
    return _assumed_row(name).model_copy(update=fields)


def _pooled(rates: list[LoggedRate]) -> LoggedRate:
    """The rarest components as one, which fails as often and is down as long as they do and are together."""
    frequencies = [rate.failures * rate.units_per_asset / rate.exposure_hours for rate in rates]
    failures = sum(rate.failures for rate in rates)

    def mean(values: list[float | None]) -> float | None:
        known = [(value, weight) for value, weight in zip(values, frequencies, strict=True) if value and weight]
        return float(np.average([value for value, _ in known], weights=[w for _, w in known])) if known else None

    return LoggedRate(
        name=f"{len(rates)} other components",
        failures=failures,
        exposure_hours=failures / sum(frequencies) if failures else rates[0].exposure_hours,
        units_per_asset=1,
        mttr_hours=mean([rate.mttr_hours for rate in rates]),
        repairs=sum(rate.repairs for rate in rates),
        mean_cost=mean([rate.mean_cost for rate in rates]),
    )


def _unused_name(wanted: str, rows: list[Row]) -> str:
    taken = {(row.name or "").strip() for row in rows}
    stem = wanted[:_LONGEST_NAME].strip() or "Subsystem"
    return next(name for name in (stem, *(f"{stem} {n}" for n in range(2, len(rows) + 3))) if name not in taken)


def logged_rates(source: Source) -> tuple[LoggedRate, ...]:
    """Empty unless the file is a log that is kept in time, and not in cycles or kilometres."""
    log = log_of(source)
    if log is None or (hours := log.hours_per_unit) is None:
        return ()
    return tuple(
        LoggedRate(
            each.name,
            each.failures,
            each.exposure * hours,
            max(round(each.units_per_asset), 1),
            each.mttr * hours if each.mttr else None,
            each.repairs if each.mttr else 0,
            each.mean_cost,
        )
        for each in components(source)
        if each.exposure > 0
    )
