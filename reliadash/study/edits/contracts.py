"""The contract terms and the rulings on losses, as tables that the user edits."""

import calendar
from datetime import datetime, time
from typing import Any

import pandas as pd

from reliadash.economics.statement.terms import Ruling, SiteTerms
from reliadash.errors import InputError
from reliadash.names import label_key
from reliadash.study.document import Study
from reliadash.study.statement import terms_of

SITE, GUARANTEE, RATE, CAP, YEAR, EXCUSED = "Site", "Guarantee (%)", "Rate (per kWh)", "Cap", "Year starts", "Excused"
CAUSE, PARTY = "Cause", "Party"
RULING_COLUMNS = {
    "site": SITE,
    "unit": "Unit",
    "since": "Starting from",
    "until": "Starting until",
    "if_cause": "If the cause is",
    "cause": "Set the cause to",
    "party": "Set the party to",
}
_ANSWERS: dict[bool | None, str] = {True: "yes", False: "no"}
MONTHS = list(calendar.month_name)[1:]


def terms_frame(study: Study) -> pd.DataFrame:
    """What every site excuses is not repeated here."""
    everywhere = study.plant.design.rules.excused
    rows = [
        {
            SITE: site,
            GUARANTEE: None if terms.guarantee is None else round(100 * terms.guarantee, 8),
            RATE: terms.rate,
            CAP: terms.cap,
            YEAR: MONTHS[terms.year_starts - 1] if terms.year_starts else None,
            EXCUSED: "; ".join(each for each in terms.excused or () if each not in everywhere) or None,
        }
        for site, terms in terms_of(study).items()
    ]
    return pd.DataFrame(rows).astype({GUARANTEE: float, RATE: float, CAP: float, YEAR: object, EXCUSED: object})


def with_terms(study: Study, before: pd.DataFrame, after: pd.DataFrame) -> Study:
    """Only the cells that changed are stored, and a cell that is cleared follows the register again."""
    typed = {each.site: each for each in study.availability.contracts.sites}
    fields: dict[str, tuple[str, Any]] = {
        GUARANTEE: ("guarantee", lambda share: share / 100),
        RATE: ("rate", float),
        CAP: ("cap", float),
        YEAR: ("year_starts", lambda month: MONTHS.index(month) + 1),
        EXCUSED: ("excused", lambda names: tuple(filter(None, map(str.strip, names.split(";"))))),
    }
    for old, new in zip(before.to_dict("records"), after.to_dict("records"), strict=True):
        for column, (name, convert) in fields.items():
            if (value := _cell(new[column])) != _cell(old[column]):
                own = typed.get(old[SITE], SiteTerms(site=old[SITE]))
                typed[old[SITE]] = own.updated(**{name: None if value is None else convert(value)})
    return study.changed("availability.contracts.sites", tuple(typed.values()))


def with_attributions(study: Study, incidents: pd.DataFrame, edited: pd.DataFrame) -> Study:
    """A cause, a party or a tick that is given to one loss is a ruling on that loss alone, and stands first."""
    rulings = list(study.availability.contracts.rulings)
    for loss, row in zip(incidents.itertuples(), edited.to_dict("records"), strict=True):
        changes: dict[str, Any] = {
            name: value
            for name in ("cause", "party")
            if (value := _cell(row[name.title()]) or "") != getattr(loss, name)
        }
        if row[EXCUSED] != loss.is_excused:
            changes["is_excused"] = bool(row[EXCUSED])
        if changes:
            times = {"since": loss.start.to_pydatetime(), "until": loss.last_start.to_pydatetime()}
            own = Ruling(site=loss.asset, unit=loss.unit if loss.units == 1 else "", **times)
            earlier = next((each for each in rulings if each.updated(cause="", party="", is_excused=None) == own), own)
            if "is_excused" in changes and earlier.is_excused is not None:  # ticked back, it follows its contract again
                changes["is_excused"] = None
            ruling = earlier.updated(**changes)
            rulings = [ruling] * (ruling != own) + [each for each in rulings if each is not earlier]
    return study.changed("availability.contracts.rulings", tuple(rulings))


def parties_frame(study: Study, incidents: pd.DataFrame) -> pd.DataFrame:
    """Each cause of the losses, largest first, with the party that a ruling gives to all of that cause."""
    lost = incidents.groupby("cause")["kwh"].sum().drop("", errors="ignore").sort_values(ascending=False)
    ruled = {label_key(each.if_cause): each.party for each in _by_cause_alone(study)[::-1]}
    return pd.DataFrame({CAUSE: lost.index, PARTY: pd.array([ruled.get(label_key(c)) for c in lost.index], "string")})


def with_parties(study: Study, before: pd.DataFrame, after: pd.DataFrame) -> Study:
    """These rulings stand last, so that one for a single loss or a span of days still wins."""
    rulings, general = list(study.availability.contracts.rulings), _by_cause_alone(study)
    for cause, old, new in zip(before[CAUSE], before[PARTY], after[PARTY], strict=True):
        if (party := _cell(new)) != _cell(old):
            rulings = [each for each in rulings if each not in general or label_key(each.if_cause) != label_key(cause)]
            rulings += [Ruling().updated(if_cause=cause, party=party)] if party else []
    return study.changed("availability.contracts.rulings", tuple(rulings))


def _by_cause_alone(study: Study) -> list[Ruling]:
    return [each for each in study.availability.contracts.rulings if each.updated(if_cause="", party="") == Ruling()]


def rulings_frame(study: Study) -> pd.DataFrame:
    rows = [[getattr(each, name) or None for name in RULING_COLUMNS] for each in study.availability.contracts.rulings]
    frame = pd.DataFrame(rows, columns=list(RULING_COLUMNS), dtype=object)
    frame = frame.assign(**{name: frame[name].map(str, na_action="ignore") for name in ("since", "until")})
    excused = pd.array([_ANSWERS.get(each.is_excused) for each in study.availability.contracts.rulings], "string")
    return frame.astype("string").rename(columns=RULING_COLUMNS).assign(**{EXCUSED: excused})


def with_rulings(study: Study, edited: pd.DataFrame) -> Study:
    rulings = []
    for row in edited.to_dict("records"):
        fields = {name: value for name, column in RULING_COLUMNS.items() if (value := _cell(row[column])) is not None}
        fields |= {name: _moment(fields[name], name == "until") for name in ("since", "until") if name in fields}
        is_excused = {word: answer for answer, word in _ANSWERS.items()}.get(_cell(row[EXCUSED]))
        rulings.append(Ruling().updated(**fields, is_excused=is_excused))
    return study.changed("availability.contracts.rulings", tuple(rulings))


def _moment(text: str, is_last: bool) -> datetime:
    """A last day counts whole."""
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"Write a time as 2024-09-14 or 2024-09-14 08:30, and not as “{text[:40]}”.") from None
    return datetime.combine(moment, time(23, 59, 59)) if is_last and len(text) <= 10 else moment.replace(tzinfo=None)


def _cell(value: Any) -> Any:
    return None if pd.isna(value) else (value.strip() or None) if isinstance(value, str) else value
