"""Synthetic logs, drawn from known distributions or written out by hour."""

import numpy as np
import pandas as pd

from tests.reading.files import reading

ORIGIN, YEAR = pd.Timestamp("2020-01-01"), 8760


def at(hours):
    return ORIGIN + pd.to_timedelta(np.round(np.multiply(hours, 60)), "min")


def drawn(sites, units, life, years, seed, age_years=0, repair_hours=24.0):
    """Units that `life(rng)` renews, from `age_years` before the log. Inspections show each site at both its ends."""
    rng, rows = np.random.default_rng(seed), []
    for site in range(sites):
        rows += [(f"S{site}", "Inverter", "", "Inspection", hour, hour + 1) for hour in (0, years * YEAR)]
        for unit in range(units):
            clock = -age_years * YEAR
            while (clock := clock + life(rng)) < years * YEAR:
                back = clock + rng.exponential(repair_hours)
                if clock >= 0:
                    rows.append((f"S{site}", "Inverter", f"INV-{unit}", "Corrective", clock, back))
                clock = back
    frame = pd.DataFrame(rows, columns=["Site", "Component", "Unit", "Work type", "Start", "End"])
    return frame.assign(Start=at(frame.Start), End=at(frame.End), Commissioned=at(-age_years * YEAR))


def written(header, *rows):
    """Numbers under "Start" and "End" are hours from the origin."""
    frame = pd.DataFrame(rows, columns=header.split(","))
    return frame.assign(**{name: at(frame[name].astype(float)) for name in ("Start", "End") if name in frame})


def log_from(frame, **choices):
    return reading(frame.to_csv(index=False), **choices).content
