"""Writes the lead example: an invented solar fleet's register, and two overlapping exports of its tickets.

Run it with `python data/make_synthetic_fleet.py`. The seed is fixed, so it always writes the same files.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

SEED = 2024
SITES = 36
FIRST_DAY, LAST_DAY = pd.Timestamp("2019-01-01"), pd.Timestamp("2025-01-01")
FIRST_EXPORT_TAKEN, SECOND_EXPORT_FROM = pd.Timestamp("2024-10-01"), pd.Timestamp("2024-07-01")
MAKER_B_RATIO = 1.7  # of its inverters' failure rate to Maker A's
SITE_SPREAD = 0.25  # the standard deviation of the log of a site's own factor on its rates
SUMMER_SWING = 0.45  # inverters age this much faster in mid-July than on average
COLUMNS = ["Site", "Component", "Unit", "Work type", "Start", "End", "Cause", "Cost (USD)", "Notes"]
YEAR = pd.Timedelta(days=365.25)


@dataclass(frozen=True)
class Part:
    """Weibull lives, as new after each repair. A cause has its share, median hours down, median cost and note."""

    prefix: str  # of its units' names
    mean_life: float  # years
    shape: float
    causes: dict[str, tuple[float, float, float, str]]


PARTS = {
    "Inverter": Part(
        "INV",
        1.9,
        1.3,
        {
            "Cooling": (0.35, 26, 900, "Tripped on temperature. Fan replaced."),
            "Control board": (0.25, 60, 2_200, "Would not restart. Board swapped."),
            "Ground fault": (0.2, 18, 600, "Isolation fault traced and cleared."),
            "Power stack": (0.12, 240, 9_500, "IGBT stack failed. Waited for the part."),
            "Contactor": (0.08, 45, 1_400, "AC contactor stuck open."),
        },
    ),
    "Tracker": Part(
        "TRK",
        14,
        1.6,
        {
            "Motor": (0.6, 120, 750, "Block stalled. Motor replaced."),
            "Controller": (0.4, 70, 450, "Stuck in stow. Controller replaced."),
        },
    ),
    "Combiner": Part(
        "CB",
        28,
        1.0,
        {
            "Fuse": (0.7, 50, 280, "Fuse holder burnt."),
            "Water": (0.3, 75, 650, "Water in the box. Dried and resealed."),
        },
    ),
    "Transformer": Part("TX", 35, 1.0, {"Insulation": (1.0, 400, 21_000, "Tripped on gas. Unit exchanged.")}),
}


def register(rng: np.random.Generator) -> pd.DataFrame:
    inverters = np.clip(rng.lognormal(np.log(8), 0.7, SITES).round(), 2, 36).astype(int)
    is_tracked = rng.random(SITES) < 0.6
    return pd.DataFrame(
        {
            "Site": [f"PV-{number + 1:02}" for number in range(SITES)],
            "Capacity (kWp)": (inverters * rng.uniform(580, 660, SITES)).round(-1).astype(int),
            "Commissioned": pd.Timestamp("2015-01-01") + pd.to_timedelta(np.sort(rng.integers(2300, size=SITES)), "D"),
            "Inverter maker": rng.permutation(np.resize(["Maker A", "Maker A", "Maker B"], SITES)),
            "Region": rng.choice(["North", "South", "West"], SITES),
            "Inverters": inverters,
            "Combiners": inverters * 4,
            "Trackers": inverters * 3 * is_tracked,
            "Transformers": -(-inverters // 5),
        }
    )


def failures(site: pd.Series, name: str, unit: int, pace: float, rng: np.random.Generator) -> Iterator[tuple]:
    part, causes = PARTS[name], list(PARTS[name].causes)
    # A unit's age runs on a clock of its own, which for inverters is faster in summer.
    years = np.linspace(0, (LAST_DAY - site["Commissioned"]) / YEAR, 500)
    phase = 2 * np.pi * (years + (site["Commissioned"].day_of_year - 196) / 365.25)
    ages = pace * (years + (name == "Inverter") * SUMMER_SWING * (np.sin(phase) - np.sin(phase[0])) / (2 * np.pi))
    scale, back_at = part.mean_life / math.gamma(1 + 1 / part.shape), 0.0
    while (age := np.interp(back_at, years, ages) + scale * rng.weibull(part.shape)) < ages[-1]:
        cause = causes[rng.choice(len(causes), p=[each[0] for each in part.causes.values()])]
        _, hours, cost, note = part.causes[cause]
        start = site["Commissioned"] + np.interp(age, ages, years) * YEAR
        end = start + pd.Timedelta(hours=hours * rng.lognormal(0, 0.8))
        back_at = (end - site["Commissioned"]) / YEAR
        cost = round(cost * rng.lognormal(0, 0.4))
        yield (site["Site"], name, f"{part.prefix}-{unit:02}", "Corrective", start, end, cause, cost, note)


def inspections(site: pd.Series, rng: np.random.Generator) -> Iterator[tuple]:
    for year in range(site["Commissioned"].year + 1, LAST_DAY.year):
        start = pd.Timestamp(year, 3, 1, 8) + pd.Timedelta(days=int(rng.integers(60)))
        end, cost = start + pd.Timedelta(hours=6), 60 * site["Combiners"]
        yield (site["Site"], "Combiner", "", "Inspection", start, end, "", cost, "Yearly thermal scan.")


def tickets(sites: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    rows: list[tuple] = []
    for _, site in sites.iterrows():
        own_factor = rng.lognormal(-(SITE_SPREAD**2) / 2, SITE_SPREAD)
        for name in PARTS:
            is_maker_b = name == "Inverter" and site["Inverter maker"] == "Maker B"
            for unit in range(1, site[f"{name}s"] + 1):
                rows += failures(site, name, unit, own_factor * (MAKER_B_RATIO if is_maker_b else 1), rng)
        rows += inspections(site, rng)
    table = pd.DataFrame(rows, columns=COLUMNS)
    table = table[table["Start"] >= FIRST_DAY].sort_values("Start", ignore_index=True)
    table.insert(0, "Work order", [f"WO-{10_001 + number}" for number in range(len(table))])
    # As a clerk would have typed them: a few in capitals, and a few with no cost.
    slip = rng.random(len(table))
    table["Component"] = table["Component"].mask(slip < 0.02, table["Component"].str.upper())
    table["Cost (USD)"] = table["Cost (USD)"].astype("Int64").mask(slip > 0.99)
    return table


def export(table: pd.DataFrame, since: pd.Timestamp, taken: pd.Timestamp) -> pd.DataFrame:
    """A ticket that was still open when the export was taken has no end and no cost."""
    rows = table[table["Start"].between(since, taken)]
    is_open = rows["End"] >= taken
    return rows.assign(**{name: rows[name].mask(is_open) for name in ("End", "Cost (USD)")})


def write(folder: Path) -> None:
    rng = np.random.default_rng(SEED)
    sites = register(rng)
    table = tickets(sites, rng)
    sites.to_csv(folder / "synthetic_fleet_sites.csv", index=False, lineterminator="\n")
    for name, rows in (
        ("synthetic_fleet_tickets", export(table, FIRST_DAY, FIRST_EXPORT_TAKEN)),
        ("synthetic_fleet_update", export(table, SECOND_EXPORT_FROM, LAST_DAY)),
    ):
        rows.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n", date_format="%Y-%m-%d %H:%M")


if __name__ == "__main__":
    write(Path(__file__).parent)
