"""Synthetic fleets of unequal sites, built as logs directly so that hundreds can be drawn in a test."""

import numpy as np
import pandas as pd

from reliadash.fleet.log import KNOWN_FROM, Log

END = pd.Timestamp("2025-01-01")


def log_of_events(site, years_ago, sites, years, **facts):
    """Failures with no length, on sites that were watched for `years`. `facts` are further columns of the assets."""
    names = pd.Index([f"S{number:03}" for number in range(sites)], name="asset")
    start = (END - pd.to_timedelta(np.asarray(years_ago) * 365, "D")).to_numpy("M8[s]")
    columns = {
        "asset": pd.Categorical.from_codes(site, names),
        "component": pd.Categorical.from_codes(np.zeros(len(site), int), ["Inverter"]),
        "unit": pd.Categorical.from_codes(np.full(len(site), -1), []),
        "start": start,
        "end": start,
        "work": "failure",
        "cost": np.nan,
        "line": np.arange(len(site)) + 2,
    }
    tickets, never = pd.DataFrame(columns), np.full(sites, "NaT", "M8[s]")
    watch = {"commissioned": never, "watched_from": END - pd.Timedelta(days=365 * years), "watched_to": END}
    assets = pd.DataFrame(watch | {KNOWN_FROM: never} | facts, index=names)
    return Log(tickets, assets, tickets[:0], tickets[["asset", "component", "unit"]][:0])


def drawn_fleet(seed, sites=40, years=6, rate=3.0, spread=0.7, shock=0.0, growth=0.0, season=0.0):
    """A log, and each site's failures in the year after it. A season peaks at the end of June."""
    rng = np.random.default_rng(seed)
    levels = rate * rng.gamma(spread**-2, spread**2, sites)
    months = (np.arange(12 * (years + 1)) + 0.5) / 12 - years
    shocks = np.repeat(rng.lognormal(-(shock**2) / 2, shock, years + 1), 12)
    pace = shocks * np.exp(growth * (months + years / 2) - season * np.cos(2 * np.pi * months)) / 12
    counts = rng.poisson(np.outer(levels, pace))
    past = counts[:, :-12]
    site, month = (np.repeat(index.ravel(), past.ravel()) for index in np.indices(past.shape))
    years_ago = -months[month] + rng.uniform(-0.5, 0.5, len(month)) / 12
    return log_of_events(site, years_ago, sites, years), counts[:, -12:].sum(axis=1)
