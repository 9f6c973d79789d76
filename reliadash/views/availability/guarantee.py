"""The period against the guarantee, who is responsible for each loss, and the statement."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.economics.statement.ledger import METER
from reliadash.economics.statement.statement import NO_IRRADIANCE, Statement
from reliadash.formatting import counted
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.statement import Account, account_of
from reliadash.views import theme
from reliadash.views.availability import account as words
from reliadash.views.availability import charts
from reliadash.views.availability.account import NO_TICKET, NOT_STATED, SOURCES, amount, share
from reliadash.views.availability.findings import site_label
from reliadash.views.blocks import Answer, Block, Chart, Fold, Headline, Note, Row, Table
from reliadash.views.columns import COUNT, DATE, EXACT, MONTH, Column
from reliadash.views.glossary import GLOSSARY
from reliadash.views.wording import listed, short

BY_SITE, LARGEST = "By site, lowest first", "The five largest losses"
_AVAILABILITY = Column("share", digits=3)
_MOST_SITES, _FEW_SITES = 9, 4
_UNDER_CONTRACT = ("a guarantee", "a rate", "the yield", "the latitude")
METHOD = (
    "Attainable energy is what would have been delivered with the excused losses alone, and contract availability is "
    "the delivered energy over it. Damages are max(0, guarantee − contract availability) × attainable energy × rate, "
    "for each site, up to its cap. Reduced output and unknown energy are stated, and are never billed."
)


def overview_blocks(study: Study, progress: Progress | None) -> Iterator[Block]:
    account = account_of(study, progress)
    statement, total = account.statement, account.statement.total
    excused = f"{amount(total['excused_kwh'], statement)} is excused" if total["excused_kwh"] else "none is excused"
    headlines = (
        words.contract_figure(statement),
        Headline(
            "Energy availability",
            share(total["energy_availability"]),
            words.source_text(statement),
            GLOSSARY["Availability"],
        ),
        Headline("Lost in stops", amount(total["lost_kwh"], statement), excused),
        words.damages_figure(study, statement),
    )
    estimate = account.evidence.estimate if (statement.sites["source"] != METER).any() else None
    is_bound = bool(estimate and estimate.losses.is_lower_bound)
    figure = ("at most " if is_bound else "") + headlines[0].value
    sentence = f"Contract availability was {figure} {words.when(account)}{_verdict(statement)}."
    yield _answer(study, account, sentence, headlines)
    largest = statement.incidents.head(5)
    months: Chart | tuple[Chart | Table, ...] = charts.month_map(account)
    if (count := len(statement.sites)) <= _FEW_SITES:  # their rows would be too tall
        height = 105 + 32 * count
        months = charts.month_map(account, height), charts.loss_timeline(account, theme.TALL_IN_ROW - 30 - height)
    yield Row((months, charts.loss_bars(LARGEST, account, largest)), (5, 3)) if len(largest) else Row((months,))
    yield Fold()
    yield site_table(statement, study.money.prices.currency, BY_SITE)
    yield _month_table(account.history)
    yield from words.assumptions_of(study, account)


def _verdict(statement: Statement) -> str:
    sites, missed = statement.sites, words.missed(statement)
    if not (count := int(sites["guarantee"].notna().sum())):
        return ""
    if len(sites) == 1:
        return f"; the guarantee was {'missed' if missed.any() else 'met'}"
    if count < len(sites):
        return f"; {missed.sum():,} of the {counted(count, 'site')} with a guarantee missed it"
    if not missed.any():
        return "; every site met its guarantee"
    return f"; {missed.sum():,} of {counted(count, 'site')} missed the guarantee"


def responsibility_blocks(study: Study, progress: Progress | None) -> Iterator[Block]:
    """The table of losses is the page's editor, and is here too for the exports."""
    account = account_of(study, progress)
    statement, total, lost = account.statement, account.statement.total, words.lost_rows(account.statement)
    if not len(lost):
        yield _answer(study, account, f"Nothing was lost in stops {words.when(account)}.", ())
        return
    causes, parties = words.cause_labels(lost), lost["party"].replace("", NOT_STATED)
    by_cause, by_party = (lost["kwh"].groupby(each).sum().sort_values(ascending=False) for each in (causes, parties))
    unexplained = by_cause.reindex([NO_TICKET, NOT_STATED]).sum()
    named_party, named_cause = (
        by_party.drop(NOT_STATED, errors="ignore"),
        by_cause.drop([NO_TICKET, NOT_STATED], errors="ignore"),
    )
    whole, blame = total["lost_kwh"], ", and none of it has a cause yet"
    if len(named_party):
        blame = f"; {short(named_party.index[0])} is responsible for {formatting.percent(named_party.iloc[0] / whole)}"
    elif len(named_cause):
        part = formatting.percent(named_cause.iloc[0] / whole)
        blame = f"; the largest stated cause is {short(named_cause.index[0])} ({part})"
    headlines = tuple(
        Headline(label, amount(kwh, statement), f"{formatting.percent(kwh / whole)} of the loss")
        for label, kwh in (
            ("Counted", total["counted_kwh"]),
            ("Excused", total["excused_kwh"]),
            ("No cause yet", unexplained),
            ("No party yet", by_party.get(NOT_STATED, 0.0)),
        )
    )
    sentence = f"Stops lost {amount(whole, statement)} {words.when(account)}{blame}."
    action = "Give each loss its cause or its party in the table under the charts." * (NOT_STATED in by_party)
    yield _answer(study, account, sentence, headlines, action)
    places = lost["asset"] if len(statement.sites) > 1 else lost["unit"].mask(lost["unit"] == "", lost["component"])
    groups = {"By cause": causes, "By site" if len(statement.sites) > 1 else "By unit": places}
    groups = {"By responsible party": parties, "By cause": causes} if len(named_party) else groups
    yield Row(tuple(charts.grouped_bars(title, lost, names, statement) for title, names in groups.items()))
    yield from words.assumptions_of(study, account)


def statement_blocks(study: Study, progress: Progress | None) -> Iterator[Block]:
    account = account_of(study, progress)
    statement, total, lacks = account.statement, account.statement.total, words.lacking(account.statement)
    money = partial(formatting.money, currency=study.money.prices.currency)
    damages, action = words.damages_figure(study, statement), ""
    if lacks:
        why = f"for lack of {listed(lacks)}"
        is_partly_known = statement.sites["damages"].sum() > 0
        known = f"come to {damages.value}, and are {damages.detail}" if is_partly_known else "are withheld"
        sentence, action = f"Damages {known} {why}.", _how_to_give(lacks)
    elif statement.damages > 0:
        sentence = f"Damages come to {damages.value} {words.when(account)}{_verdict(statement)}."
    else:
        sentence = f"No damages are owed {words.when(account)}{_verdict(statement)}."
    shortfall = statement.sites["shortfall_kwh"].sum(min_count=1)
    capped = int((statement.sites["damages"] >= statement.sites["cap"]).sum())
    headlines = (
        damages,
        words.contract_figure(statement),
        Headline(
            "Shortfall",
            amount(shortfall, statement),
            f"{counted(capped, 'site')} at the cap" if capped else "beyond what the guarantee allows",
        ),
        Headline("Unknown", amount(total["unknown_kwh"], statement), "never billed", GLOSSARY["Unknown energy"]),
    )
    yield _answer(study, account, sentence, headlines, action)
    table = site_table(statement, study.money.prices.currency, "Statement by site")
    brief = [name for name in ("Site", "Contract availability", "Guarantee", "Damages") if name in table.frame]
    owing = table.frame.sort_values("Damages", ascending=False, kind="stable") if "Damages" in brief else table.frame
    title = "By site" if len(owing) <= _MOST_SITES else f"The first {_MOST_SITES} of {len(owing):,} sites"
    yield Row((charts.waterfall(statement, money), Table(title, owing[brief].head(_MOST_SITES), table.columns)), (4, 3))
    yield Fold()
    yield table
    yield losses_table(statement)
    yield from words.assumptions_of(study, account)
    yield Note(METHOD, "method")


def _how_to_give(lacks: list[str]) -> str:
    if typed := [each for each in lacks if each in _UNDER_CONTRACT]:
        return f"Type {listed(typed, 4)} under “Contract”."
    if any(each.startswith("the rating of") for each in lacks):
        return "On Data, add a register of the inverters and their ratings."
    return "" if NO_IRRADIANCE in lacks else "Give that under “From tickets”, or filter to the metered sites."


def losses_table(statement: Statement) -> Table:
    incidents = statement.incidents
    columns = {
        "Site": incidents["asset"].map(site_label),
        "Unit": words.unit_labels(incidents),
        "Start": incidents["start"],
        "End": incidents["end"],
        "Lost": incidents["kwh"] if statement.has_energy else np.nan,
        "Cause": incidents["cause"],
        "Party": incidents["party"],
        "Excused": incidents["is_excused"],
        "Tickets": incidents["tickets"],
        "From": incidents["source"].map(SOURCES),
    }
    return Table("Each loss, largest first", pd.DataFrame(columns), {"Lost": Column("count", "kWh")})


def _answer(study: Study, account: Account, sentence: str, headlines: tuple[Headline, ...], action: str = "") -> Answer:
    return Answer(sentence, headlines, words.cautions_of(study, account), words.basis(study, account), action)


def site_table(statement: Statement, currency: str, title: str) -> Table:
    sites = statement.sites.sort_values("contract_availability", kind="stable")
    energies = {"Attainable": "attainable_kwh", "Counted loss": "counted_kwh", "Excused": "excused_kwh"}
    energies |= {"Reduced output": "reduced_kwh", "Unknown": "unknown_kwh"}
    columns = {
        "Site": sites.index.map(site_label),
        "Contract availability": sites["contract_availability"],
        "Guarantee": sites["guarantee"],
        "Result": words.missed(statement)
        .map({True: "Missed", False: "Met"})[sites.index]
        .mask(sites["guarantee"].isna()),
        "Damages": sites["damages"],
        "From": sites["source"].map(lambda source: SOURCES.get(source, "Meter and tickets")),
        **{
            label: sites[name]
            for label, name in energies.items()
            if statement.has_energy and (sites[name].any() or name == "counted_kwh")
        },
        "Rate": sites["rate"],
        "Cap": sites["cap"],
        "First day": sites["first"],
        "Last day": sites["past"] - pd.Timedelta(days=1),
    }
    money = Column("number", currency, decimals=2)
    kinds = dict.fromkeys(energies, Column(COUNT.kind, "kWh")) | {"Damages": money, "Cap": money, "First day": DATE}
    kinds |= {"Contract availability": _AVAILABILITY, "Guarantee": _AVAILABILITY, "Rate": Column(EXACT.kind, "per kWh")}
    return Table(title, pd.DataFrame(columns).dropna(axis=1, how="all").reset_index(drop=True), kinds)


def _month_table(history: Statement) -> Table:
    months = history.months.reset_index()
    columns = {
        "Site": months["asset"].map(site_label),
        "Month": months["month"],
        "Contract availability": months["contract_availability"],
        "Energy availability": months["energy_availability"],
        "From": months["source"].map(lambda source: SOURCES.get(source, "Meter and tickets")),
    }
    kinds = {"Month": MONTH, "Contract availability": _AVAILABILITY, "Energy availability": _AVAILABILITY}
    return Table("By site and month", pd.DataFrame(columns), kinds)
