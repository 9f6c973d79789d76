"""Writes synthetic_pv_log.csv: the work orders of an invented fleet of PV plants, drawn from known distributions.

Run it with `python data/make_synthetic_pv_log.py`. The seed is fixed, so it always writes the same file.
"""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

SEED = 2016
SITES = 48
FIRST_DAY, LAST_DAY = datetime(2017, 1, 1), datetime(2025, 1, 1)
HEADER = ["Work order", "Site", "Commissioned", "Component", "Work type", "Start", "End", "Cost (USD)", "Notes"]


@dataclass(frozen=True)
class Part:
    """Weibull lives and lognormal repairs, in hours. A part that is only `patched` up keeps its age when repaired."""

    shape: float
    scale: float
    repair_median: float
    repair_sigma: float
    median_cost: float
    faults: tuple[str, ...]
    overhaul_after: float = np.inf
    patched: bool = False


PARTS = {
    "Inverter": Part(1.8, 7_500, 42, 0.8, 2_400, ("IGBT stack fault", "Cooling fan seized", "DC contactor stuck")),
    "Tracker": Part(2.6, 17_000, 20, 0.7, 900, ("Drive motor stalled", "Slew gear worn"), overhaul_after=17_520),
    "Combiner": Part(1.0, 21_000, 9, 0.6, 350, ("Fuse holder burnt", "Surge arrester spent", "Water in the box")),
    "DC cabling": Part(2.0, 27_000, 14, 0.7, 600, ("Ground fault", "Connector melted"), patched=True),
    "Transformer": Part(1.0, 160_000, 170, 0.6, 14_000, ("Oil leak, tripped on level", "Bushing flashover")),
}


@dataclass(frozen=True)
class Order:
    site: str
    commissioned: datetime
    component: str
    work: str
    start: datetime
    hours: float
    cost: float
    notes: str


def history(site: str, commissioned: datetime, name: str, rng: np.random.Generator) -> Iterator[Order]:
    part, clock, age = PARTS[name], 0.0, 0.0
    while True:
        life = part.scale * ((age / part.scale) ** part.shape + rng.exponential()) ** (1 / part.shape) - age
        clock += min(life, part.overhaul_after)
        start = commissioned + timedelta(hours=min(clock, 1e6))
        if start >= LAST_DAY:
            return
        if life > part.overhaul_after:
            hours = rng.uniform(3, 6)
            yield Order(site, commissioned, name, "Preventive", start, hours, rng.normal(320, 30), "Drive overhauled")
        else:
            hours = part.repair_median * rng.lognormal(0, part.repair_sigma)
            cost = part.median_cost * rng.lognormal(0, 0.5)
            yield Order(site, commissioned, name, "Corrective", start, hours, cost, str(rng.choice(part.faults)))
        clock += hours
        age = clock if part.patched else 0.0


def orders(rng: np.random.Generator) -> Iterator[Order]:
    for number in range(SITES):
        site, commissioned = f"PV-{number + 1:02}", datetime(2014, 1, 1) + timedelta(days=int(rng.integers(2400)))
        for name in PARTS:
            for order in history(site, commissioned, name, rng):
                yield order
                if order.work == "Corrective" and rng.random() < 0.04:
                    later = order.start + timedelta(hours=order.hours / 2)
                    yield Order(site, commissioned, name, "Corrective", later, order.hours / 4, 0, "Second call-out")
        for year in range(commissioned.year + 1, LAST_DAY.year, 3):
            start = datetime(year, 4, 1, 8) + timedelta(days=int(rng.integers(60)))
            yield Order(site, commissioned, "Combiner", "Inspection", start, 3, 180, "Thermal scan, no fault")


def rows(rng: np.random.Generator) -> Iterator[list[str]]:
    """The orders as a clerk would have typed them: a few in the wrong case, unclosed, or with no date."""
    logged = sorted((order for order in orders(rng) if order.start >= FIRST_DAY), key=lambda order: order.start)
    for number, order in enumerate(logged):
        end, slip = order.start + timedelta(hours=order.hours), rng.random()
        yield [
            f"WO-{10_001 + number}",
            order.site,
            f"{order.commissioned:%Y-%m-%d}",
            order.component.upper() if slip < 0.02 else order.component,
            order.work.lower() if 0.02 <= slip < 0.04 else order.work,
            "tbc" if 0.04 <= slip < 0.042 else f"{order.start:%Y-%m-%d %H:%M}",
            "" if 0.05 <= slip < 0.065 or end >= LAST_DAY else f"{end:%Y-%m-%d %H:%M}",
            "" if 0.07 <= slip < 0.08 else f"{order.cost:.2f}",
            order.notes,
        ]


def write(path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([HEADER, *rows(np.random.default_rng(SEED))])


if __name__ == "__main__":
    write(Path(__file__).with_name("synthetic_pv_log.csv"))
