"""Gathering the meter's events and the tickets' estimate for a statement."""

import numpy as np
import pandas as pd

from reliadash.economics.statement.ledger import TicketEstimate
from reliadash.economics.statement.statement import Evidence
from reliadash.fleet.log import Log
from reliadash.fleet.replay.availability import ReplayRules
from reliadash.fleet.replay.totals import MeasuredLosses
from reliadash.meter.production import MeterProduction
from reliadash.meter.tickets import log_homes, longest_silence, match_log
from reliadash.plant.sunlight import Production

Replayed = tuple[MeasuredLosses, Production, ReplayRules]
_ASSUMED = {"capacity": "the capacity", "specific_yield": "the yield"}


def evidence_of(
    production: MeterProduction | None,
    log: Log | None,
    replayed: Replayed | None,
    tariff: float | None = None,
    also_assumed: tuple[str, ...] = (),
) -> Evidence:
    """
    Parameters
    ----------
    log : Log, optional
        Its tickets give the meter's events their causes.
    replayed : optional
        The log's losses, and the sunlight and the rules with which they were found. Beside meter data they are
        used only if they are in kWh, and only for assets that are sites.
    tariff : float, optional
        One that was typed for every site.
    """
    matches = match_log(production, log) if production else None
    homes = log_homes(production, log) if production and log else {}
    names, estimate, assumed = {asset: site for asset, (site, _) in homes.items()}, None, list(also_assumed)
    tariffs = dict.fromkeys(production.by_name, tariff) if production and tariff is not None else {}
    if replayed:
        losses, sunlight, rules = replayed
        if "tariff" not in losses.assumed and losses.impacts.is_solar:
            sites = (names.get(asset, asset) for asset in losses.log.assets.index)
            own = np.where(losses.from_peers.get("tariff", False), np.nan, losses.tariffs)  # a guess is not billed
            tariffs |= {site: each for site, each in zip(sites, own, strict=True) if not np.isnan(each)}
        # A log that shares no name with unnamed meter data may be of the same site, which would then count twice.
        is_apart = production is None or (
            (bool(homes) or "" not in production.by_name) and not any(u for _, u in homes.values())
        )
        if is_apart and losses.impacts.is_solar and (production is None or not np.isnan(losses.yearly_kwh).all()):
            estimate = TicketEstimate(losses, sunlight, rules, names, _logged_until(losses.log, production))
        assumed += [_ASSUMED[name] for name in losses.assumed if name in _ASSUMED]
        assumed += ["the units per site"] * bool(losses.impacts.assumed)
        assumed += ["what each fault stops"] * bool(losses.impacts.unanswered)
        assumed += ["the ends of the open tickets"] * bool(losses.replay.is_unreplayed.any())
        assumed += ["the latitude"] * (sunlight.origin == "assumed latitude")
        assumed += ["the log’s time zone"] * bool(sunlight.clock_doubt)
    return Evidence(production, matches, estimate, tariffs, tuple(assumed))


def _logged_until(log: Log, production: MeterProduction | None) -> pd.Timestamp | None:
    """A month's tickets seldom run to its last day, and those that are still open go on losing."""
    if production is None or log.losses_until is None:  # the user has set the log's end
        return None
    end, opened = pd.Timestamp(max(past for _, past in production.windows.values())), log.tickets["start"]
    return end if end - opened.max() <= longest_silence(opened) else None
