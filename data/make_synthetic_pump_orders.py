"""Writes synthetic_pump_orders.csv: the work orders of invented pump sets, in which only the text says what failed.

Run it with `python data/make_synthetic_pump_orders.py`. The seed is fixed, so it always writes the same file.
"""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

SEED, PUMP_SETS = 2017, 24
FIRST_DAY, LAST_DAY = datetime(2017, 1, 1), datetime(2025, 1, 1)
HEADER = ["Order", "Equipment", "Commissioned", "Start", "Downtime (h)", "Description", "Cost (USD)"]
SPREAD = 0.4  # the sigma of every lognormal downtime and cost


@dataclass(frozen=True)
class Part:
    """A Weibull life in hours, and the median downtime and cost of a replacement."""

    spellings: tuple[str, ...]
    shape: float
    scale: float
    hours_down: float
    cost: float


PARTS = {
    "Seal": Part(("mech seal", "mechanical seal", "seal"), 2.8, 12_000, 30, 6_500),
    "Bearing": Part(("bearing", "brg", "bearings"), 1.8, 20_000, 22, 3_200),
    "Impeller": Part(("impeller",), 3.5, 42_000, 70, 11_000),
    "Coupling": Part(("coupling",), 1.0, 30_000, 8, 900),
    "Motor": Part(("motor",), 1.0, 90_000, 120, 14_000),
}
# The wordings of each kind of job. Those that renew nothing come once in this many hours for each part.
REPLACEMENTS = ("Replace {}", "{} failed - replaced", "{} U/S, change out", "C/O {} failed")
SMALL_REPAIRS, SMALL_REPAIR_HOURS = ("Tighten {} bolts", "Adjust {}"), 40_000
ROUTINE, ROUTINE_HOURS = ("Inspect {}", "Clean {}"), 40_000

Job = tuple[float, float, str, float]  # the age at its start, the hours down, the text and the cost


def jobs(part: Part, span: float, rng: np.random.Generator) -> Iterator[Job]:
    def worded(wordings: tuple[str, ...]) -> str:
        text = str(rng.choice(wordings)).format(rng.choice(part.spellings))
        return text.upper() if rng.random() < 0.5 else text

    age = part.scale * rng.weibull(part.shape)
    while age < span:
        hours, cost = (median * rng.lognormal(0, SPREAD) for median in (part.hours_down, part.cost))
        yield age, hours, worded(REPLACEMENTS), cost
        age += hours + part.scale * rng.weibull(part.shape)
    for wordings, gap, hours, cost in ((SMALL_REPAIRS, SMALL_REPAIR_HOURS, 1, 180), (ROUTINE, ROUTINE_HOURS, 0, 90)):
        for age in rng.uniform(0, span, rng.poisson(span / gap)):
            yield age, hours * rng.lognormal(0, SPREAD), worded(wordings), cost * rng.lognormal(0, SPREAD)


def rows(rng: np.random.Generator) -> Iterator[list[str]]:
    orders = []
    for number in range(PUMP_SETS):
        commissioned = FIRST_DAY + timedelta(days=int(rng.integers(365)))
        span = (LAST_DAY - commissioned) / timedelta(hours=1)
        for part in PARTS.values():
            orders += [
                (commissioned + timedelta(hours=age), f"P-{101 + number}", commissioned, *job)
                for age, *job in jobs(part, span, rng)
            ]
    for number, (start, pump_set, commissioned, hours, text, cost) in enumerate(sorted(orders), 70_001):
        dates = f"{commissioned:%Y-%m-%d}", f"{start:%Y-%m-%d %H:%M}"
        yield [f"WO-{number}", pump_set, *dates, f"{hours:.1f}", text, f"{cost:.0f}"]


def write(path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([HEADER, *rows(np.random.default_rng(SEED))])


if __name__ == "__main__":
    write(Path(__file__).with_name("synthetic_pump_orders.csv"))
