"""A study's plant: what its files give, under what was typed over that. No figure is copied, so none goes stale."""

from dataclasses import dataclass
from typing import Any

from reliadash.cache import remembered
from reliadash.errors import InputError, MissingInput
from reliadash.formatting import counted
from reliadash.life.analysis import analyse
from reliadash.life.settings import FitChoice
from reliadash.plant.design.build import FIELD_LABELS, used_rows
from reliadash.plant.design.examples import SOLAR_FARM
from reliadash.plant.design.from_fit import fitted_fields
from reliadash.plant.design.from_log import logged_rows, shared_among
from reliadash.plant.design.overrides import overlaid_row
from reliadash.plant.design.schema import Design, Row
from reliadash.reading.life_sets import lives_of
from reliadash.reading.source import Source, log_of
from reliadash.study.document import Study


@dataclass(frozen=True)
class LivePlant:
    design: Design  # with every figure filled in
    typed_over: tuple[
        tuple[str, tuple[str, ...]], ...
    ] = ()  # a subsystem, and its fields that no longer follow the data
    unused: tuple[str, ...] = ()  # components that were typed over, and that the log no longer has
    lost_fits: tuple[tuple[str, str], ...] = ()  # a subsystem, and why the fit that it followed cannot be made now


def design_of(study: Study) -> Design:
    return live_plant(study.plant.design, study.source).design


def stored_design(design: Design, source: Source) -> Design:
    """A new study's plant follows its file. Only while there is none does it have the example's rows."""
    if design.kind == "log" and not source.content:
        return SOLAR_FARM.updated(policy=design.policy, restoration=design.restoration)
    return design


@remembered
def live_plant(design: Design, source: Source) -> LivePlant:
    stored = stored_design(design, source)
    logged = logged_components(source) if stored.kind == "log" else {}
    typed = {row.component: row for row in stored.rows if row.component is not None}
    rows = [typed.get(name, Row(component=name)) for name in logged if name not in stored.removed]
    rows += [row for row in stored.rows if row.component is None]
    shown, typed_over, lost_fits = [], [], []
    for row in rows:
        from_data, faults = row_from_data(row, source)
        shown.append(overlaid_row(from_data, row))
        name = shown[-1].name or ""
        lost_fits += [(name, fault) for fault in faults]
        if fields := tuple(key for key in FIELD_LABELS if None not in (getattr(row, key), getattr(from_data, key))):
            typed_over.append((name, fields))
    origin = stored.origin
    if logged:
        files = source.name + (
            f" and {counted(len(source.later_exports), 'later export')}" if source.later_exports else ""
        )
        files += f" (only {source.filter})" if source.filter.is_active else ""
        origin = f"{'Example: rates' if source.is_example else 'Rates'} from {files}, for one average asset"
    return LivePlant(
        design=stored.model_copy(update={"rows": tuple(shown), "origin": origin}),
        typed_over=tuple(typed_over),
        unused=tuple(name for name in typed if name not in logged),
        lost_fits=tuple(lost_fits),
    )


@remembered
def logged_components(source: Source) -> dict[str, Row]:
    log = log_of(source)
    return {row.name or "": row for row in logged_rows(log, source.name)} if log else {}


def row_from_data(row: Row, source: Source) -> tuple[Row, list[str]]:
    """What the log and the fits give a row, and why any fit gives nothing."""
    from_data, faults = Row(), []
    if row.component is not None and (logged := logged_components(source).get(row.component)):
        log = log_of(source)
        is_counted = log is not None and row.component in log.units_per_asset
        from_data = logged if is_counted else shared_among(logged, row.needed or 1)
    for choice in filter(None, (row.life_fit, row.repair_fit)):
        try:
            from_data = from_data.model_copy(update=fit_fields(choice, source))
        except InputError as error:
            faults.append(str(error))
    return from_data, faults


def fit_fields(choice: FitChoice, source: Source) -> dict[str, Any]:
    lives = lives_of(source, choice.sample)
    if lives.life_set.key != choice.sample.life_set:
        raise InputError("The file no longer has those lives.")
    return fitted_fields(analyse(lives, choice.model), lives.life_set.component or source.name)


def why_no_plant(source: Source) -> str:
    """What is needed, where a file gives no subsystem."""
    log = log_of(source)
    if log is None:
        cause = f"{source.name} is not a maintenance log, so it gives no plant by itself."
        return f"{cause} Type in the subsystems, add this fit as one on the fit screen, or upload a log."
    if log.hours_per_unit is None:
        return f"A plant runs on clock time, and this log is in {log.time_unit}. Type in the subsystems."
    return "This log covers no length of time, so it gives no rates. Set the period watched, or type in the subsystems."


def solvable_design(study: Study) -> Design:
    """The plant's table, or what is needed for one."""
    live = live_plant(study.plant.design, study.source)
    if not used_rows(live.design) and study.source.content and not live.design.removed:
        raise MissingInput(why_no_plant(study.source))
    emptied = {row.name for row in live.design.rows if row.failure is None or row.repair is None}
    for name, why in live.lost_fits:
        if name in emptied:
            raise InputError(f"{name} follows a fit that cannot be made now. {why} Or type its figure in the table.")
    return live.design
