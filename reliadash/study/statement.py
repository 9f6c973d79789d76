"""A study's guarantee statement, over the period that is asked about."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from reliadash.cache import remembered
from reliadash.economics.statement.evidence import evidence_of
from reliadash.economics.statement.periods import StatementPeriod, usual_period, whole_window, windows_for
from reliadash.economics.statement.statement import Evidence, Statement, statement_of
from reliadash.economics.statement.terms import SiteTerms
from reliadash.errors import InputError, MissingInput
from reliadash.fleet.filter import Filter, span_of
from reliadash.fleet.log import Log
from reliadash.meter.production import MeterProduction, Window
from reliadash.meter.stops import UNNAMED_SITE
from reliadash.meter.tickets import log_homes
from reliadash.progress import Progress
from reliadash.reading.source import log_of, whole_log_of
from reliadash.reading.suggest.meter.register import registered_terms
from reliadash.study.document import Study
from reliadash.study.examples import LEAD
from reliadash.study.measured import can_be_measured, has_log, measurement
from reliadash.study.meter import metered, production_of, registers_of
from reliadash.study.plant import with_logs_plant

_HISTORY_MONTHS = 12


@dataclass(frozen=True, eq=False)
class Account:
    """`history` covers the twelve months to the end of the statement's period."""

    evidence: Evidence
    statement: Statement
    history: Statement
    period: StatementPeriod | None  # None where the filter sets it


def or_lead_example(study: Study) -> Study:
    """With no file, the example's files under the study's own settings."""
    if study.source.content or study.meter.files:
        return study
    example = _lead_example()
    study = study.updated(source=example.source.changed("filter", study.source.filter), meter=example.meter)
    if not study.availability.contracts.rulings:
        study = study.changed("availability.contracts.rulings", example.availability.contracts.rulings)
    is_for_it = study.money.prices.typed and study.plant.design.kind == "log"  # and not for some other plant
    return study if is_for_it else study.changed("money.prices", example.money.prices)


_lead_example = remembered(LEAD.study)


def has_tickets(study: Study) -> bool:
    return not study.meter.is_the_log and has_log(study)


def account_of(study: Study, progress: Progress | None = None) -> Account:
    production_of(study, progress)
    return _account(_what_matters(study))


def evidence_in(study: Study) -> Evidence:
    return _evidence(_what_matters(study).updated(availability=Study().availability))


def terms_of(study: Study) -> dict[str, SiteTerms]:
    sites = evidence_in(study).sites
    registered, _ = registered_terms(registers_of(study), sites)
    return study.availability.contracts.resolved(sites, registered, study.plant.design.rules.excused)


def _what_matters(study: Study) -> Study:
    """So that opening another view, or moving a slider of another screen, finds the same result."""
    study = with_logs_plant(study)
    plant = Study().plant.updated(design=study.plant.design, measured_over="all")
    kept = {"source": study.source, "meter": study.meter, "availability": study.availability.updated(site=None)}
    return Study(plant=plant, money=Study().money.updated(prices=study.money.prices), **kept)  # type: ignore[arg-type]


@remembered
def _account(study: Study) -> Account:
    contracts = study.availability.contracts
    evidence = replace(evidence_in(study), bills_rough_losses=contracts.bills_rough_losses)
    terms, rulings = terms_of(study), contracts.rulings
    period: StatementPeriod | None = study.availability.period or usual_period(evidence)
    windows = windows_for(evidence, period or "all", terms)
    if filtered := _filter_window(study):
        period, windows = None, dict.fromkeys(evidence.sites, filtered)
    statement = statement_of(evidence, windows, terms, rulings)
    past = min(max(each[1] for each in windows.values()), whole_window(evidence)[1])
    first = ((past - np.timedelta64(1, "D")).astype("M8[M]") - np.timedelta64(_HISTORY_MONTHS - 1, "M")).astype("M8[D]")
    history = statement_of(evidence, dict.fromkeys(evidence.sites, (first, past)), terms, rulings)
    return Account(evidence, statement, history, period)


def _filter_window(study: Study) -> Window | None:
    log = whole_log_of(study.source) if has_log(study) else None
    if log is None or not log.is_dated or (span := span_of(log, study.source.filter)) is None:
        return None
    return np.datetime64(span.since.date()), np.datetime64(span.until.ceil("D").date())


@remembered
def _evidence(study: Study) -> Evidence:
    production, prices = production_of(study), study.money.prices
    study = study.changed("source.filter", Filter(values=study.source.filter.values))
    if production is None and study.meter.files and not has_tickets(study):
        raise metered(study).lack or MissingInput("The meter data holds no output.")
    if production is None and not can_be_measured(study):
        whole_log_of(study.source)  # a question about the file is the better message
        raise MissingInput(
            "Availability needs a maintenance log with end times, or meter data.", "Upload either on the Data screen."
        )
    log = whole_log_of(study.source) if has_log(study) else None
    if production and log and study.source.filter.is_active:
        production = _of_kept_sites(production, log, log_of(study.source) or log, study.meter.is_the_log)
    replayed, columns = None, {name for name, _ in study.source.filter.values}
    if has_tickets(study) and can_be_measured(study):
        with suppress(*([InputError] if production else [])):
            measured = measurement(study)
            replayed = measured.losses, measured.production, study.plant.design.rules
    is_partial = log is not None and bool(columns - {"asset", *log.assets.columns})
    evidence = evidence_of(
        production,
        log if has_tickets(study) else None,
        replayed,
        prices.tariff if "tariff" in prices.typed else None,
        ("the tickets that the filter leaves out",) * is_partial,
    )
    if not evidence.sites:
        raise MissingInput("A guarantee is stated for solar plants. For other equipment, see “From tickets”.")
    _, tariffs = registered_terms(registers_of(study), evidence.sites)
    # An example's sizes and yield are part of the example.
    assumed = evidence.assumed_in_tickets[: is_partial if study.source.is_example else None]
    return replace(evidence, tariffs=tariffs | dict(evidence.tariffs), assumed_in_tickets=assumed)


def _of_kept_sites(production: MeterProduction, whole: Log, kept: Log, is_the_log: bool) -> MeterProduction | None:
    if len(kept.assets) == len(whole.assets):
        return production
    homes = log_homes(production, whole)
    names = {homes[asset][0] for asset in kept.assets.index if asset in homes}
    names |= {""} if is_the_log and UNNAMED_SITE in kept.assets.index else set()
    sites = tuple(site for name, site in production.by_name.items() if name in names)
    return MeterProduction(sites) if sites else None
