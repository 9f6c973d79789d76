"""Contract availability against the guarantee, and the damages, for each site and a past period."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reliadash.economics.statement.ledger import (
    AMOUNTS,
    METER,
    TICKETS,
    Ledger,
    TicketEstimate,
    is_lost,
    meter_ledger,
    ticket_ledger,
)
from reliadash.economics.statement.terms import Ruling, SiteTerms
from reliadash.errors import MissingInput
from reliadash.meter.production import MeterProduction, Window, with_availability
from reliadash.meter.tickets import Matches

BOTH = "meter and tickets"
NO_IRRADIANCE = "the irradiance during a stop of the whole site"
_MOST_ROUGH = 0.25  # of the shortfall. A rough loss is typically a third off, which moves the damages by a twelfth.


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a statement is drawn from.

    Attributes
    ----------
    tariffs : mapping
        Per kWh, for the sites whose tariff was given. It is the rate of damages unless the contract has another.
    assumed_in_tickets : tuple of str
        Whatever the estimate from tickets rests on that nobody gave.
    bills_rough_losses : bool
        Whether the user accepts a loss that is estimated from nearby days as a ground for damages.
    """

    production: MeterProduction | None
    matches: Matches | None
    estimate: TicketEstimate | None
    tariffs: Mapping[str, float]
    assumed_in_tickets: tuple[str, ...] = ()
    bills_rough_losses: bool = False

    @cached_property
    def sites(self) -> list[str]:
        metered = self.production.by_name if self.production else ()
        return sorted({*metered, *(self.estimate.sites if self.estimate else ())})

    @property
    def has_energy(self) -> bool:
        """False where the tickets alone are known, and no site's size."""
        return self.estimate is None or not np.isnan(self.estimate.losses.yearly_kwh).all()


@dataclass(frozen=True, eq=False)
class Statement:
    """
    Attributes
    ----------
    sites : DataFrame
        By name: the ledger's amounts; `source`; `first` and `past`, the days of its period; the availabilities;
        `guarantee`, `rate`, `cap`, `shortfall_kwh` and `damages`; and `lacks`, which says why damages are withheld.
    """

    sites: pd.DataFrame
    ledger: Ledger
    terms: Mapping[str, SiteTerms]
    has_energy: bool

    @cached_property
    def total(self) -> pd.Series:
        return figures_of(self.sites[list(AMOUNTS)].sum().to_frame().T).iloc[0]

    @property
    def damages(self) -> float:
        """Of the sites that have a guarantee. NaN if there are none, or if any one's are withheld."""
        owed = self.sites["damages"][self.sites["guarantee"].notna()]
        return float(owed.sum(skipna=False)) if len(owed) else np.nan

    @cached_property
    def months(self) -> pd.DataFrame:
        """For each asset and month: its amounts, its availabilities and its `source`."""
        return figures_of(_summed(self.ledger.months, ["asset", "month"]))

    @cached_property
    def incidents(self) -> pd.DataFrame:
        """The losses that count in availability, largest first, with those that began together as one row."""
        lost = self.ledger.losses[is_lost(self.ledger.losses)]
        keys = ["incident", "asset", "cause", "party", "is_excused"]
        table = lost.groupby(keys, sort=False).agg(
            **{name: (name, "first") for name in ("unit", "component", "tickets", "is_logged", "source", "basis")},
            units=("unit", "nunique"),
            start=("start", "min"),
            last_start=("start", "max"),
            end=("end", "max"),
            kwh=("kwh", "sum"),
        )
        return table.reset_index().sort_values("kwh", ascending=False, kind="stable", ignore_index=True)


def damages_for(counted_kwh: float, attainable_kwh: float, guarantee: float, rate: float, cap: float) -> float:
    """max(0, guarantee - contract availability) x attainable energy x rate, up to the cap, which may be NaN."""
    return np.minimum(_shortfall(counted_kwh, attainable_kwh, guarantee) * rate, np.nan_to_num(cap, nan=np.inf))


def _shortfall(counted_kwh: float, attainable_kwh: float, guarantee: float) -> float:
    return np.maximum(counted_kwh - (1 - guarantee) * attainable_kwh, 0)


def figures_of(amounts: pd.DataFrame) -> pd.DataFrame:
    """Attainable energy would have been delivered with the excused losses alone. Unknown energy is not in it."""
    attainable = amounts["delivered_kwh"] + amounts["counted_kwh"]
    table = with_availability(amounts.assign(lost_kwh=amounts["excused_kwh"] + amounts["counted_kwh"]))
    return table.assign(
        attainable_kwh=attainable, contract_availability=amounts["delivered_kwh"] / attainable.where(attainable > 0)
    )


def statement_of(
    evidence: Evidence, windows: Mapping[str, Window], terms: Mapping[str, SiteTerms], rulings: Sequence[Ruling] = ()
) -> Statement:
    """The meter gives the loss on the days that it covers, and the tickets give it on the others.

    Damages are max(0, guarantee - contract availability) x attainable energy x rate, up to the cap. They are withheld
    where an input that they rest on is missing or only assumed.

    Parameters
    ----------
    windows : mapping
        Each site's first day, and the day after its last.
    terms : mapping
        For every site of the evidence.
    """
    metered = evidence.production.windows if evidence.production else {}
    ledgers = []
    if evidence.production and evidence.matches:
        own = {site: window for site, window in windows.items() if site in metered}
        ledgers += [meter_ledger(evidence.production, evidence.matches, own, rulings, terms)] if own else []
    if evidence.estimate:
        before = {site: (first, min(past, metered.get(site, (past,))[0])) for site, (first, past) in windows.items()}
        after = {
            site: (max(first, metered[site][1]), past) for site, (first, past) in windows.items() if site in metered
        }
        ledgers += filter(None, (ticket_ledger(evidence.estimate, each, rulings, terms) for each in (before, after)))
    if not any(len(each.months) for each in ledgers):
        raise MissingInput("The data has nothing in that period.", "Choose another period.")
    ledger = Ledger(
        *(pd.concat([getattr(each, name) for each in ledgers], ignore_index=True) for name in ("losses", "months"))
    )
    sites = figures_of(_summed(ledger.months, ["asset"]))
    for name in ("guarantee", "rate", "cap"):
        sites[name] = np.array([getattr(terms[site], name) for site in sites.index], float)
    sites["rate"] = sites["rate"].fillna(pd.Series(evidence.tariffs, dtype=float))
    covered = np.array([_covered(evidence, site, windows[site], source) for site, source in sites["source"].items()])
    sites["first"], sites["past"] = covered.astype("M8[s]").T
    counted = ledger.losses[is_lost(ledger.losses) & ~ledger.losses["is_excused"]]
    sites["lacks"] = [_lacks(evidence, counted, str(site), row) for site, row in sites.iterrows()]
    inputs = sites["counted_kwh"], sites["attainable_kwh"], sites["guarantee"]
    sites["shortfall_kwh"] = _shortfall(*inputs)
    sites["damages"] = pd.Series(damages_for(*inputs, sites["rate"], sites["cap"])).where(sites["lacks"] == "")
    return Statement(sites, ledger, terms, evidence.has_energy)


def _summed(months: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    groups = months.assign(is_metered=months["source"] == METER).groupby(keys)
    metered = groups["is_metered"].mean()
    return groups[list(AMOUNTS)].sum().assign(source=np.select([metered == 1, metered == 0], [METER, TICKETS], BOTH))


def _covered(evidence: Evidence, site: str, window: Window, source: str) -> Window:
    """The part of a window for which there is data."""
    spans = [evidence.production.windows[site]] if evidence.production and source != TICKETS else []
    if evidence.estimate and source != METER:
        spans.append(evidence.estimate.windows[site])
    return max(window[0], min(each[0] for each in spans)), min(window[1], max(each[1] for each in spans))


def _lacks(evidence: Evidence, counted_losses: pd.DataFrame, site: str, row: pd.Series) -> str:
    lacks = ["a guarantee"] * bool(np.isnan(row["guarantee"])) + ["a rate"] * bool(np.isnan(row["rate"]))
    if evidence.estimate and row["source"] != METER:
        lacks += ["the capacity"] * (site in evidence.estimate.unsized) + list(evidence.assumed_in_tickets)
    if evidence.production and row["source"] != TICKETS:
        counted, units = counted_losses[counted_losses["asset"] == site], evidence.production.by_name[site].units
        guessed = units.index[units["size_from"] == "assumed"].intersection(counted["unit"])
        lacks += [f"the rating of {unit}" for unit in guessed[:3]]
        rough = counted["kwh"][counted["basis"] == "rough"].sum()
        shortfall, if_doubled = (
            _shortfall(row["counted_kwh"] + more, row["attainable_kwh"] + more, row["guarantee"]) for more in (0, rough)
        )
        if if_doubled > 0 and rough > _MOST_ROUGH * shortfall and not evidence.bills_rough_losses:
            lacks.append(NO_IRRADIANCE)
    return "; ".join(dict.fromkeys(lacks))
