"""What the views of a statement share: its period and basis in words, its figures, and its cautions."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.economics.statement.ledger import METER, TICKETS, is_lost
from reliadash.economics.statement.statement import NO_IRRADIANCE, Statement
from reliadash.fleet.replay.equipment import is_external
from reliadash.fleet.spans import Span
from reliadash.formatting import counted
from reliadash.meter.production import MeterProduction
from reliadash.meter.tickets import Matches
from reliadash.reading.source import reading
from reliadash.spelling import likely_spellings, spellings_text
from reliadash.study.document import Study
from reliadash.study.edits.meter import with_site_names, with_snow_counted
from reliadash.study.meter import metered, registers_of
from reliadash.study.statement import Account, has_tickets
from reliadash.views.availability import findings
from reliadash.views.availability.estimate.details import measured_cautions, production_note
from reliadash.views.availability.findings import energy, site_label
from reliadash.views.basis import file_label
from reliadash.views.blocks import Caution, Fix, Headline, Note
from reliadash.views.glossary import GLOSSARY
from reliadash.views.wording import listed, share_kept, short

NOT_STATED, NO_TICKET = "Not stated", "No ticket"
ADD_EXPORT = "On Data, add an export of the log that covers those days."
NAME_SITE = "Name the meter’s site on the Data screen."
SOURCES = {METER: "Meter", TICKETS: "Estimated from tickets"}
_MUCH_UNKNOWN, _MUCH_ROUGH = 0.02, 0.25  # of the expected energy, and of the loss
_FROM_TICKETS = Fix("From tickets", view="tickets")
_DATA, _METER_DATA = Fix("Data", screen="data"), Fix("Meter data", screen="data", view="meter")


def share(availability: float) -> str:
    return share_kept(1 - availability) if np.isfinite(availability) else formatting.MISSING


def period_text(statement: Statement) -> str:
    """With its preposition."""
    sites = statement.sites
    return Span(sites["first"].min(), sites["past"].max()).phrase


def when(account: Account) -> str:
    is_each = (
        account.period in ("contract year to date", "last contract year")
        and account.statement.sites["first"].nunique() > 1
    )
    return f"in each site’s {account.period}" if is_each else period_text(account.statement)


def source_text(statement: Statement) -> str:
    sources = statement.sites["source"]
    if sources.nunique() == 1:
        return {METER: "from the meter", TICKETS: "estimated from tickets"}.get(sources.iloc[0], "meter and tickets")
    return f"{(sources != TICKETS).sum():,} metered, {(sources == TICKETS).sum():,} from tickets"


def files_text(study: Study) -> str:
    names = [file.name for file in study.meter.files]
    meter = names[0] if len(names) == 1 else counted(len(names), "file") + " of meter data"
    if not has_tickets(study):
        return meter
    return f"{file_label(study.source)}; {meter}" if names else file_label(study.source)


def basis(study: Study, account: Account) -> str:
    return f"{files_text(study)} · {counted(len(account.statement.sites), 'site')}"


def amount(kwh: float, statement: Statement) -> str:
    """Where no size is known, a share of the expected energy."""
    whole = statement.total["delivered_kwh"] + statement.total["lost_kwh"]
    return energy(kwh) if statement.has_energy else formatting.percent(kwh / whole)


def cause_labels(losses: pd.DataFrame) -> pd.Series:
    unstated = np.where((losses["tickets"] == "") & losses["is_logged"], NO_TICKET, NOT_STATED)
    return losses["cause"].mask(losses["cause"] == "", unstated)


def unit_labels(incidents: pd.DataFrame) -> pd.Series:
    own = incidents["unit"].mask(incidents["unit"] == "", incidents["component"])
    return own.mask(incidents["units"] > 1, incidents["units"].map("{:,} inverters".format))


def missed(statement: Statement) -> pd.Series:
    return statement.sites["contract_availability"] < statement.sites["guarantee"]


def guarantee_text(statement: Statement) -> str:
    levels = statement.sites["guarantee"].dropna()
    if not len(levels):
        return "no guarantee is given"
    low, high = (f"{100 * each:g}" for each in (levels.min(), levels.max()))
    return f"guaranteed: {low if low == high else f'{low} to {high}'} %"


def lacking(statement: Statement) -> list[str]:
    """What withholds the damages of the sites that have a guarantee."""
    sites = statement.sites
    lacks = sites["lacks"][sites["guarantee"].notna()] if sites["guarantee"].notna().any() else ["a guarantee"]
    return list(dict.fromkeys(each for line in lacks for each in line.split("; ") if each))


def damages_figure(study: Study, statement: Statement) -> Headline:
    sites, lacks = statement.sites, lacking(statement)
    known = sites["damages"].sum()
    owed = formatting.money(round(known, 2), study.money.prices.currency)
    if lacks and known > 0:  # no site's surplus offsets another's shortfall
        open_sites = counted(int((sites["guarantee"].notna() & sites["damages"].isna()).sum()), "site")
        return Headline("Damages", f"at least {owed}", f"withheld at {open_sites}", GLOSSARY["Damages"])
    if lacks:
        return Headline("Damages", formatting.MISSING, f"needs {listed(lacks, 2)}", GLOSSARY["Damages"])
    owing = counted(int((sites["damages"] > 0).sum()), "site")
    return Headline("Damages", owed, f"at {owing}" if len(sites) > 1 else "", GLOSSARY["Damages"])


def contract_figure(statement: Statement) -> Headline:
    value = share(statement.total["contract_availability"])
    return Headline("Contract availability", value, guarantee_text(statement), GLOSSARY["Availability"])


def cautions_of(study: Study, account: Account) -> tuple[Caution | str, ...]:
    statement, evidence = account.statement, account.evidence
    cautions: list[Caution | str] = list(meter_cautions(study, account.evidence.production, statement.ledger.losses))
    lost = lost_rows(statement)
    cautions += _rough_cautions(account, lost)
    if unknown := findings.unknown_finding(statement.total):
        action = "Counters in the export would settle it."
        cautions.append(Caution(unknown, action, bool(statement.total["unknown_share"] > _MUCH_UNKNOWN)))
    cautions += _matching_cautions(evidence.matches) if evidence.matches else ()
    if evidence.matches and (unlogged := findings.unlogged_finding(evidence.matches, lost)):
        cautions.append(Caution(unlogged, ADD_EXPORT, True, _DATA))
    cautions += _statement_cautions(study, account)
    if evidence.estimate and (statement.sites["source"] != METER).any():
        is_bound = evidence.estimate.losses.is_lower_bound
        if is_bound:
            fact = "Some tickets are not counted yet, so the sites without meter data may have lost more."
            cautions.append(Caution(fact, "", True, _FROM_TICKETS))
        cautions += [Caution(each, fix=_FROM_TICKETS) for each in measured_cautions(evidence.estimate.losses)]
    return (*(reading(study.source).doubts if has_tickets(study) else ()), *cautions)


def _matching_cautions(matches: Matches) -> Iterator[Caution]:
    unplaced = matches.tickets["asset"][matches.tickets["site"].isna()].unique()
    if spellings := likely_spellings(matches.strange_sites, unplaced):
        fact = f"The meter data and the log name some sites differently: {spellings_text(spellings)}"
        yield Caution(fact, "", True, Fix("Join them", partial(with_site_names, names=spellings)))
    elif unmatched := findings.matching_caution(matches):
        yield Caution(unmatched, NAME_SITE, bool(matches.strange_sites), _METER_DATA)


def _rough_cautions(account: Account, lost: pd.DataFrame) -> Iterator[Caution]:
    is_withheld = NO_IRRADIANCE in lacking(account.statement)
    if rough := findings.rough_finding(lost["kwh"], lost["basis"], least=0 if is_withheld else findings.WORTH_SAYING):
        is_much = bool(lost["kwh"][lost["basis"] == "rough"].sum() > _MUCH_ROUGH * lost["kwh"].sum())
        is_billed = account.evidence.bills_rough_losses
        switch = partial(Study.changed, path="availability.contracts.bills_rough_losses", value=not is_billed)
        fix = Fix("Do not bill it" if is_billed else "Bill it anyway", switch) if is_withheld or is_billed else None
        yield Caution(rough, "Irradiance for those hours would settle it.", is_much or is_withheld or is_billed, fix)


def meter_cautions(study: Study, production: MeterProduction | None, events: pd.DataFrame) -> Iterator[Caution]:
    if production is None:
        return
    for doubt in {doubt.finding: doubt for file in metered(study).files for doubt in file.doubts}.values():
        yield Caution(doubt.finding, "", doubt.could_overturn, Fix("Answer", screen="data", view="meter"))
    yield from map(Caution, findings.meter_cautions(production, registers_of(study)[: len(study.meter.registers)]))
    if snow := findings.snow_finding(events):
        yield Caution(snow, fix=Fix("It was not snow", with_snow_counted))


def _statement_cautions(study: Study, account: Account) -> Iterator[Caution]:
    statement, incidents = account.statement, account.statement.incidents
    open_ones = incidents[~incidents["is_excused"]]
    together = open_ones[(open_ones["units"] > 1) & (open_ones["cause"] == "")]
    if len(together):
        yield Caution(
            f"{counted(len(together), 'stop')} of several inverters at once, with no stated cause, lost "
            f"{energy(together['kwh'].sum())}. That counts against the guarantee, though it may be the grid.",
            "Give each a cause.",
            fix=Fix("Responsibility", view="responsibility"),
        )
    if outside := [name for name in open_ones["cause"].unique() if name and is_external(name)]:
        path = "plant.design.rules.excused"
        excuse = partial(Study.changed, path=path, value=(*study.value(path), *outside))
        yield Caution(f"Contracts often excuse {listed(outside)}, which is counted here.", fix=Fix("Excuse", excuse))
    sites = statement.sites
    days = (sites["past"] - sites["first"]).dt.days
    if len(partly := sites.index[days < 0.9 * days.max()]) and account.period not in ("all", "metered"):
        yield Caution(f"The data covers less of the period at {listed([site_label(each) for each in partly])}.")
    if sites["guarantee"].notna().any() and len(unguaranteed := sites.index[sites["guarantee"].isna()]):
        fact = f"No guarantee is given for {listed([site_label(each) for each in unguaranteed])}."
        yield Caution(fact, "If a contract names it differently, rename the meter’s site on Data.", True)


def assumptions_of(study: Study, account: Account) -> Iterator[Note]:
    statement, evidence = account.statement, account.evidence
    if evidence.production and (statement.sites["source"] != TICKETS).any():
        yield Note(findings.rests_on(evidence.production), "method")
    if evidence.estimate and (statement.sites["source"] != METER).any():
        if evidence.assumed_in_tickets:
            fact = f"The estimate from tickets assumes {listed(list(evidence.assumed_in_tickets), 5)}."
            yield Note(f"{fact} No damages rest on it.", "assumption", fix=_FROM_TICKETS)
        yield Note(
            "Where there is no meter data, the loss is estimated from the time that tickets were open. Tickets can "
            f"misstate it both ways. {production_note(evidence.estimate.sunlight)}",
            "method",
        )


def lost_rows(statement: Statement) -> pd.DataFrame:
    return statement.ledger.losses[is_lost(statement.ledger.losses)]


def loss_names(incidents: pd.DataFrame, with_site: bool) -> list[str]:
    sites = [f"{short(site, 14)} " if with_site and site else "" for site in incidents["asset"]]
    parts = zip(sites, unit_labels(incidents), incidents["start"], strict=True)
    return [f"{site}{short(unit, 16)}, {start.day} {start:%b}" for site, unit, start in parts]
