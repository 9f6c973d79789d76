"""A study's plant: what its files give, under what was typed over that. No figure is copied, so none goes stale."""

from dataclasses import dataclass
from typing import Any

from reliadash.cache import remembered
from reliadash.economics.decisions.sites import Fleet
from reliadash.economics.prices import Prices
from reliadash.errors import InputError, MissingInput
from reliadash.fleet.lives import units_with_lives
from reliadash.fleet.log import Log
from reliadash.fleet.outlook.next_year import Basis, component_fleets, site_weights
from reliadash.fleet.replay.columns import capacities_kwp
from reliadash.fleet.replay.impacts import Impacts, impacts_of
from reliadash.formatting import counted
from reliadash.life.analysis import analyse
from reliadash.life.settings import FitChoice
from reliadash.plant.design.build import FIELD_LABELS, used_rows
from reliadash.plant.design.examples import SOLAR_FARM
from reliadash.plant.design.from_fit import fitted_fields
from reliadash.plant.design.from_log import (
    as_fitted_units,
    logged_rows,
    shared_among,
    site_facts,
    with_minor_repairs,
    with_unit_count,
)
from reliadash.plant.design.overrides import overlaid_row
from reliadash.plant.design.schema import Design, Row, SiteFacts
from reliadash.plant.design.timing import Timing, timing_of
from reliadash.plant.production import ProductionProfile
from reliadash.reading.life_sets import lives_of
from reliadash.reading.source import Source, filter_in_words, log_of, production_in
from reliadash.study.document import Study
from reliadash.study.outlook import fleet_and_site, lacks_recent_tickets, site_position
from reliadash.study.settings.plant import FOLLOWING_THE_LOG

_OF_THE_LOG = ("impacts", "rules", "sunlight", "accepted")
_FAILURES_TO_NAME_ALL = 3  # for each named unit; at a constant rate, one unit in 20 has then still never failed


@dataclass(frozen=True)
class LivePlant:
    design: Design  # with every figure filled in
    typed_over: tuple[
        tuple[str, tuple[str, ...]], ...
    ] = ()  # a subsystem, and its fields that no longer follow the data
    lost_site: str | None = None  # one that was chosen, and that the log no longer has
    unused: tuple[str, ...] = ()  # components that were typed over, and that the log no longer has
    lost_fits: tuple[tuple[str, str], ...] = ()  # a subsystem, and why the fit that it followed cannot be made now


def design_of(study: Study) -> Design:
    return live_plant(study.plant.design, study.source).design


def prices_of(study: Study) -> Prices:
    """With the register's figures wherever none was typed."""
    return study.money.prices.under(design_of(study).facts)


def with_log_settings(design: Design, study: Study) -> Design:
    """What was said of the log belongs to the log, so it is the same for every plant of a study."""
    return design.model_copy(update={name: getattr(study.plant.design, name) for name in _OF_THE_LOG})


def with_logs_plant(study: Study) -> Study:
    """The study with the log's own plant and prices, whatever the table holds. What happened is measured in this."""
    if (prices := study.money.log_prices) is None:
        return study
    money = study.money.updated(prices=prices.updated(currency=study.money.prices.currency), log_prices=None)
    return study.updated(money=money).changed("plant.design", with_log_settings(FOLLOWING_THE_LOG, study))


def stored_design(design: Design, source: Source) -> Design:
    """A new study's plant follows its file. Only while there is none does it have the example's rows."""
    if design.kind == "log" and not source.content:
        return design.updated(kind=SOLAR_FARM.kind, origin=SOLAR_FARM.origin, rows=SOLAR_FARM.rows)
    return design


@remembered
def live_plant(design: Design, source: Source) -> LivePlant:
    stored = stored_design(design, source)
    logged = logged_components(source, stored) if stored.kind == "log" else {}
    typed = {row.component: row for row in stored.rows if row.component is not None}
    rows = [typed.get(name, Row(component=name)) for name in logged if name not in stored.removed]
    rows += [row for row in stored.rows if row.component is None]
    shown, typed_over, lost_fits = [], [], []
    for row in rows:
        from_data, faults = row_from_data(row, source, stored)
        shown.append(overlaid_row(from_data, row))
        name = shown[-1].name or ""
        lost_fits += [(name, fault) for fault in faults]
        counts = (("units", row.added_units or row.unit_count), ("needed", row.surplus_units or row.unit_count))
        spared = tuple(key for key, count in counts if count)
        typed_fields = (key for key in FIELD_LABELS if None not in (getattr(row, key), getattr(from_data, key)))
        if fields := (*spared, *typed_fields):
            typed_over.append((name, fields))
    origin, facts = stored.origin, SiteFacts(is_solar=stored.is_solar)
    log, site = fleet_and_site(source, stored.site) if logged else (None, None)
    if log:
        impacts, timing = impacts_of(log, stored.impacts), _timing(log, source, stored)
        facts = site_facts(log, impacts, site, timing, _basis(log, source, stored))
        files = source.name + (
            f" and {counted(len(source.later_exports), 'later export')}" if source.later_exports else ""
        )
        files += f" (only {filter_in_words(source)})" if source.filter.is_active else ""
        origin = f"{'Example: rates' if source.is_example else 'Rates'} from {files}, for {_whose(log, site, facts)}"
    return LivePlant(
        design=stored.model_copy(update={"rows": tuple(shown), "origin": origin, "facts": facts}),
        lost_site=stored.site if log and site is None and stored.site not in log.assets.index else None,
        typed_over=tuple(typed_over),
        unused=tuple(name for name in typed if name not in logged),
        lost_fits=tuple(lost_fits),
    )


def _whose(log: Log, site: int | None, facts: SiteFacts) -> str:
    noun = "site" if facts.is_solar else "asset"
    if site is not None or len(log.assets) == 1:
        return f"{noun} {log.assets.index[site or 0][:100]}" if "asset" in log.headers.values() else f"its one {noun}"
    return f"a typical {noun} of {facts.sites:,}"


def _basis(log: Log, source: Source, design: Design) -> Basis:
    return "plain" if design.plain_rates else "stale" if lacks_recent_tickets(source, log) else "forecast"


def logged_components(source: Source, design: Design) -> dict[str, Row]:
    """For the design's site, and with what it says that a fault stops."""
    log, site = fleet_and_site(source, design.site)
    if log is None:
        return {}
    impacts, timing = impacts_of(log, design.impacts), _timing(log, source, design)
    rows = logged_rows(log, impacts, timing, source.name, site, design.rules.excused, _basis(log, source, design))
    return {row.name or "": row for row in rows}


def profile_of(source: Source) -> ProductionProfile | None:
    return production_in(source.production_file) if source.production_file else None


def _timing(log: Log, source: Source, design: Design) -> Timing:
    return timing_of(log, impacts_of(log, design.impacts), design.rules, profile_of(source), design.sunlight)


def fleet_of(study: Study) -> Fleet | None:
    log, design = log_of(study.source), study.plant.design
    if log is None or design.kind != "log":
        return None
    return _fleet(log, impacts_of(log, design.impacts), design.plain_rates)


@remembered
def _fleet(log: Log, impacts: Impacts, is_plain: bool) -> Fleet:
    in_service = site_weights(log, None) > 0
    return Fleet(tuple(log.assets.index), in_service, capacities_kwp(log), component_fleets(log, impacts, is_plain))


def row_from_data(row: Row, source: Source, design: Design) -> tuple[Row, list[str]]:
    """What the log and the fits give a row, and why any fit gives nothing."""
    log = log_of(source) if row.component is not None else None
    logged = logged_components(source, design).get(row.component or "") if log else None
    is_counted = not (log and logged) or row.component in log.units_per_asset or row.component not in log.components
    from_data, faults = logged or Row(), []
    fitted: dict[str, Any] = {}
    for choice in filter(None, (row.life_fit, row.repair_fit)):
        try:
            fields = fit_fields(choice, source)
            if log and not is_counted and choice is row.life_fit:
                units = _fitted_units(log, row.component or "", design.site)
                if row.unit_count not in (None, units):
                    raise InputError("It is a fit to another number of units. Give the real number per site on Data.")
                from_data = as_fitted_units(from_data, units)
            if log and logged and choice is row.life_fit and row.component in log.components:
                from_data = with_minor_repairs(from_data, log, log.components.index(row.component))
            fitted |= fields
        except InputError as error:
            faults.append(str(error))
    if from_data.units and row.unit_count:
        from_data = with_unit_count(from_data, float(row.unit_count), is_counted=is_counted)
    if not is_counted and row.needed:
        from_data = shared_among(from_data, row.needed)
    if from_data.units and (row.added_units or row.surplus_units):
        count = from_data.units
        fitted |= {"units": count + (row.added_units or 0), "needed": max(count - (row.surplus_units or 0), 1.0)}
    return from_data.model_copy(update=fitted), faults


def _fitted_units(log: Log, component: str, site: str | None) -> float:
    """How many units a fit to an uncounted component's lives is about: those that are named, or each asset's as one."""
    index = log.components.index(component)
    named = log.named_units(index).sum()
    if named and log.outages.failed[log.rows_of(index)].sum() < _FAILURES_TO_NAME_ALL * named:
        raise InputError("Units that never failed have no name in the log. Give the number of units per site on Data.")
    return float(max(round(units_with_lives(log, index) @ site_weights(log, site_position(log, site))), 1))


def fit_fields(choice: FitChoice, source: Source) -> dict[str, Any]:
    lives = lives_of(source, choice.sample)
    if lives.life_set.key != choice.sample.life_set:
        raise InputError("The file no longer has those lives.")
    return fitted_fields(analyse(lives, choice.model), lives.life_set.component or source.name)


def why_no_plant(source: Source) -> MissingInput:
    """What is needed, where a file gives no subsystem."""
    log, action = log_of(source), "Type the subsystems in the table"
    if log is None:
        fact = f"{source.name} is not a maintenance log, so it gives no plant by itself."
        return MissingInput(fact, f"{action}, add one with “Use in the plant” on Fit, or upload a log.")
    if log.hours_per_unit is None:
        return MissingInput(f"A plant runs on clock time, and this log is in {log.time_unit}.", f"{action}.")
    return MissingInput("This log covers no length of time, so it gives no rates.", f"{action}, or set the period.")


def solvable_design(study: Study) -> Design:
    """The plant's table, or what is needed for one."""
    live = live_plant(study.plant.design, study.source)
    if not used_rows(live.design) and study.source.content and not live.design.removed:
        raise why_no_plant(study.source)
    emptied = {row.name for row in live.design.rows if row.failure is None or row.repair is None}
    for name, why in live.lost_fits:
        if name in emptied:
            raise InputError(f"{name} follows a fit that cannot be made now. {why} Or type its figure in the table.")
    return live.design
