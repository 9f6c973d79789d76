"""What the meter's figures rest on and what limits them, for the screen, the command line and Python alike."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.formatting import counted, percent
from reliadash.meter.production import MeterProduction
from reliadash.meter.site import NOT_STARTED, SNOW, SiteProduction
from reliadash.meter.tickets import Matches
from reliadash.names import name_words, quoted
from reliadash.reading.suggest.meter.register import MeterRegister
from reliadash.views.wording import listed, short

UNNAMED = "The site"
_WEAK = 0.7  # of its peers' output for each rated kW
WORTH_SAYING = 0.05  # of the loss


def site_label(site: str) -> str:
    return f"Site {site}" if site.isdecimal() else site or UNNAMED


def energy(kwh: float, digits: int = 3) -> str:
    """In kWh up to 100,000, and in MWh beyond."""
    if np.isnan(kwh):
        return formatting.MISSING
    return (
        f"{formatting.number(kwh / 1000, digits)} MWh" if kwh >= 1e5 else f"{formatting.number(round(kwh), digits)} kWh"
    )


def step_text(step_s: int) -> str:
    return {3600: "1 hour", 86_400: "1 day"}.get(step_s, formatting.duration(step_s / 3600, 3))


def rests_on(production: MeterProduction) -> str:
    """Where the expected power came from."""

    def basis(site: SiteProduction) -> str:
        alone = (
            f"the site’s {site.sensor}" if site.sensor in ("irradiance", "expected power") else "nearby days (rough)"
        )
        return alone if len(site.units) == 1 else f"the other inverters, or from {alone} when none is producing"

    bases = dict.fromkeys(map(basis, production.sites))
    return f"Expected power comes from {'; at other sites, from '.join(bases)}."


def unknown_finding(figures: pd.Series) -> str:
    if not figures["unknown_share"] >= 5e-5:
        return ""
    up, down = (percent(figures[f"if_unknown_was_{state}"], 3) for state in ("up", "down"))
    return (
        f"{percent(figures['unknown_share'])} of the expected energy is unknown, and is neither counted nor billed. "
        f"Energy availability is {up} if all of it was delivered, and {down} if none was."
    )


def snow_finding(events: pd.DataFrame) -> str:
    if not len(snow := events[events["note"] == SNOW]):
        return ""
    first = formatting.moment(snow["start"].min().date())
    return f"A loss that looks like snow, first on {first}, is taken as unknown and not as a stop."


def rough_finding(lost_kwh: pd.Series, basis: pd.Series, least: float = WORTH_SAYING) -> str:
    if not (rough := lost_kwh[basis == "rough"].sum()) > least * lost_kwh.sum():
        return ""
    return f"{energy(rough)} of the loss is rough: with no peer producing and no irradiance, it follows nearby days."


def meter_cautions(production: MeterProduction, registers: Sequence[MeterRegister] = ()) -> list[str]:
    events, cautions = production.events, list(production.skipped)
    if guessed := _units(production, lambda units: units["size_from"] == "assumed"):
        cautions.append(
            f"{listed(guessed)} never produced and has no rating, so its size is assumed to be the median inverter’s."
        )
    if new := _units(production, lambda units: units["is_new"]):
        how = "unknown" if (events["note"] == NOT_STARTED).any() else "not counted"
        cautions.append(f"{listed(new)} made nothing at first, as if not yet in service. That time is {how}.")
    if weak := _units(production, lambda units: (each := _per_rated_kw(units)) < _WEAK * each.median()):
        cautions.append(
            f"{listed(weak)} made under {percent(_WEAK)} of the others’ power for each rated kW, all through the "
            "period. That is not counted as a loss."
        )
    for register in registers:
        unlisted = [
            site for site in production.sites if not register.nameplates(site.site or "", list(site.units.index))
        ]
        if len(unlisted) == len(production.sites) and not register.lists_any(list(production.by_name)):
            names = name_words(list(unlisted[0].units.index))
            cautions.append(f"The register {quoted(register.name)} lists none of {names}, so it is not used.")
    for text, chosen in (
        ("The power at {} is far from the register’s ratings. Check its unit.", _is_misscaled),
        ("The sensor at {} does not follow the output, so it is not used.", lambda site: site.sensor == "unusable"),
        ("The sensor at {} keeps another clock, and was moved to match the output.", _is_shifted),
        ("At {}, one meter shows only stops of the whole site. A part that stops is reduced output.", _is_one_meter),
        ("At {}, reduced output cannot be seen, since one meter has no peer and no irradiance.", _is_blind),
        ("At {}, daily readings cannot show a short stop, or tell a site’s dip from the weather.", _is_daily),
    ):
        if names_ := [site.site or "the site" for site in production.sites if chosen(site)]:
            cautions.append(text.format(listed(names_)))
    return cautions


def matching_caution(matches: Matches) -> str:
    tickets = matches.tickets
    if matches.strange_sites:
        metered = name_words([site_label(name) for name in matches.strange_sites])
        assets = name_words(list(tickets["asset"][tickets["site"].isna()].unique()))
        return f"No ticket is matched to the meter’s {metered}, since the log has no such asset. It has {assets}."
    if len(tickets) and not matches.is_judged.any() and not len(matches.pairs) and matches.is_logged.all():
        return f"None of the log’s {counted(len(tickets), 'ticket')} is of a metered unit within the metered period."
    return ""


def unlogged_finding(matches: Matches, losses: pd.DataFrame) -> str:
    """Of the `losses` that lie beyond the log's first or last ticket."""
    is_outside = ~losses["is_logged"] & ~losses["asset"].isin(matches.strange_sites)
    opened, stops = matches.tickets["start"], losses[is_outside & (losses["kind"] == "stopped")]
    if not (len(stops) and len(opened)):
        return ""
    first, last = (formatting.moment(each.date()) for each in (opened.min(), opened.max()))
    count = counted(stops["incident"].nunique(), "stop")
    return f"The log runs from {first} to {last}, so it cannot give the ticket or the cause of {count} outside that."


def _units(production: MeterProduction, choose: Callable[[pd.DataFrame], pd.Series]) -> list[str]:
    return [
        short(unit) + (f" at {short(site.site)}" if site.site and len(production.sites) > 1 else "")
        for site in production.sites
        for unit in site.units.index[choose(site.units)]
    ]


def _per_rated_kw(units: pd.DataFrame) -> pd.Series:
    return units["full_kw"] / units["rating_kw"].where(units["rating_kw"] > 0)


def _is_misscaled(site: SiteProduction) -> bool:
    return bool(len(ratios := _per_rated_kw(site.units).dropna())) and not 0.1 < ratios.median() < 2


def _is_shifted(site: SiteProduction) -> bool:
    return abs(site.sensor_shift_h) * 3600 > site.step_s


def _is_one_meter(site: SiteProduction) -> bool:
    return len(site.units) == 1 and not _is_blind(site)


def _is_blind(site: SiteProduction) -> bool:
    return len(site.units) == 1 and site.sensor in ("", "unusable")


def _is_daily(site: SiteProduction) -> bool:
    return site.step_s == 86_400
