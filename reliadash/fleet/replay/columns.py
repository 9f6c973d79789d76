"""The columns of a log and its register that a replay reads: cause, impact, size, yield, tariff and place."""

import re
from typing import Literal

import numpy as np
import pandas as pd

from reliadash.fleet.log import CAPACITY, TICKET_COLUMNS, Log
from reliadash.fleet.replay.equipment import words_of

ImpactClass = Literal["nothing", "part", "outage", "site"]

_CAUSE = (r"^(root |failure |outage |fault )?(cause|reason)( code| category)?$", r"cause|causa|reason|ursache")
_IMPACT = (
    r"impact|affect|afecta|betroffen|ertragsausfall|offline|derate|outage (type|class|level)"
    r"|(capacity|power|[km]wp?) (lost|loss|down)|(lost|loss) (capacity|power|[km]wp?)\b"
)
_TARIFF = r"tariff?|vergutung|\bppa\b.*(price|rate|[km]wh)|(price|rate|precio|preco|prix|preis).*[km]wh"
_NOT_A_POWER = r"\b[km]wh\b|energy|cost|revenue|hours|time|duration"
_CLASSES: dict[ImpactClass, str] = {
    "nothing": r"communicat|\bcomms?\b|^(no|nein|nao|none|nil|zero)\b|non (production|impact)|cosmetic|data loss"
    r"|monitoring",
    "part": r"underperform|under perform|derat|partial|reduced|degraded|curtail",
    "site": r"\b(site|plant|facility)\b.*\b(outage|down|offline|trip)|(whole|entire|full) (site|plant)",
    "outage": r"outage|offline|\bdown\b|stopped|\btrip|^(full|total|complete)\b|^(yes|ja|si|sim|oui)$",
}
_OPEN = r"^(re ?)?open|progress|inprg|ongoing|^active|pending|waiting|wmatl|on hold|unresolved|offen|abiert|ouvert"
_KWH_IN = {"mwh": 1e3, "gwh": 1e6}
_HIGHEST_LATITUDE, _MOST_CLASSES = 70, 50


def _kept(log: Log) -> list[str]:
    return [name for name in log.tickets.columns if name not in TICKET_COLUMNS]


def cause_column(log: Log) -> str | None:
    return next((name for pattern in _CAUSE for name in _kept(log) if re.search(pattern, words_of(name))), None)


def class_named(word: str) -> ImpactClass | None:
    words = words_of(word)
    if re.fullmatch(r"(no|zero) (production|output|generation|power)", words):
        return "outage"
    return next((meaning for meaning, pattern in _CLASSES.items() if re.search(pattern, words)), None)


def _impact_columns(log: Log) -> list[str]:
    headers = {name: words_of(name) for name in _kept(log)}
    return [name for name, words in headers.items() if re.search(_IMPACT, words) and not re.search(_NOT_A_POWER, words)]


def class_column(log: Log) -> str | None:
    """A column of classes of impact, of which at least one is understood."""
    for name in _impact_columns(log):
        if not pd.api.types.is_numeric_dtype(log.tickets[name]):
            words = log.tickets[name].head(20_000).dropna().unique()
            if len(words) <= _MOST_CLASSES and any(class_named(str(word)) for word in words):
                return name
    return None


def amount_column(log: Log) -> tuple[str, float | None] | None:
    """A column of power lost, with the kW in one of it; or of percentages of the site, with None."""
    for name in _impact_columns(log):
        if pd.api.types.is_numeric_dtype(log.tickets[name]):
            if power := re.search(r"\b([km])w(p|dc|ac)?\b", words_of(name)):
                return name, 1.0 if power[1] == "k" else 1000.0
            if "%" in name or "percent" in words_of(name):
                return name, None
    return None


def _site_numbers(log: Log, pattern: str) -> tuple[str, np.ndarray]:
    for name in log.assets.columns:
        if re.search(pattern, words_of(name)) and pd.api.types.is_numeric_dtype(log.assets[name]):
            return name, log.assets[name].to_numpy(float, na_value=np.nan)
    return "", np.full(len(log.assets), np.nan)


def capacities_kwp(log: Log) -> np.ndarray:
    """For each asset, as are the next two; NaN where it is not known."""
    return _site_numbers(log, f"^{words_of(CAPACITY)}$")[1]


def specific_yields(log: Log) -> np.ndarray:
    """In kWh per kWp a year. A figure that no site could reach is some other quantity."""
    values = _site_numbers(log, r"yield|kwh (per )?kwp")[1]
    if np.isnan(values).all():
        name, energies = _site_numbers(log, r"\b(p 50|annual|yearly|expected|budget)\b.*\b[kmg]wh\b")
        kwh = energies * next((factor for unit, factor in _KWH_IN.items() if unit in words_of(name)), 1)
        values = kwh / capacities_kwp(log)
    return np.where((values >= 300) & (values <= 3000), values, np.nan)


def tariffs(log: Log) -> np.ndarray:
    """Per kWh, from a column that says what it is per, or whose figures could only be per kWh."""
    name, values = _site_numbers(log, _TARIFF)
    words = words_of(name)
    if "mwh" in words:
        values = values / 1000
    elif re.search(r"\b(c|ct|cents?|p) (per )?kwh", words) or "¢" in name:
        values = values / 100
    elif "kwh" not in words:
        values = np.where(values < 1, values, np.nan)
    return np.where(values > 0, values, np.nan)


def latitudes(log: Log) -> np.ndarray:
    """Leaving out those at which no one builds a solar plant."""
    values = _site_numbers(log, r"^(lat(itude?)?|breitengrad)\b")[1]
    return np.where(np.abs(values) <= _HIGHEST_LATITUDE, values, np.nan)


def longitudes(log: Log) -> np.ndarray:
    values = _site_numbers(log, r"^(lon|lng|long|longitude?|langengrad)( deg\w*)?$")[1]
    return np.where(np.abs(values) <= 180, values, np.nan)


def marked_open(log: Log) -> np.ndarray:
    """The tickets whose status says that they are not closed."""
    is_open = np.zeros(len(log.tickets) + len(log.carried_over), bool)
    for name in _kept(log):
        if re.search(r"status|state|estado|statut", words_of(name)):
            word, words = pd.factorize(all_tickets(log, name))
            if len(words) <= _MOST_CLASSES:
                is_open |= np.array([bool(re.search(_OPEN, words_of(str(each)))) for each in words] + [False])[word]
    return is_open


def all_tickets(log: Log, column: str) -> pd.Series:
    """A column of the tickets, and then of those that were carried over."""
    if not len(log.carried_over):
        return log.tickets[column]
    return pd.concat([log.tickets[column], log.carried_over[column]], ignore_index=True)
