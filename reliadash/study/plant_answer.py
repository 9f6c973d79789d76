"""How available the plant is and what limits it, in words and as a table."""

import math

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.formatting import HOURS_PER_YEAR
from reliadash.study.answer import Answer, Headline, Table
from reliadash.study.cache import remembered
from reliadash.study.plant import evidence_of, names_of, plant_of, provenance, used_rows
from reliadash.study.settings.design import Design
from reliadash.system.availability import LongRun, long_run
from reliadash.system.lifetime import lifetime
from reliadash.system.model import Plant, Subsystem
from reliadash.system.subsystem import Condition, steady_condition

MTTF_HELP = "Mean time to failure: from new to the first time that a subsystem has fewer units than it needs."
PRODUCTION_HELP = "The share of possible energy that is delivered in the long run."
_LONGEST_NAME = 40


@remembered
def steady(plant: Plant) -> LongRun:
    return long_run(plant)


def short(name: str) -> str:
    """A subsystem's name, cut to fit in a sentence."""
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def share_kept(loss: float) -> str:
    """1 - loss as a percentage, which reads 100 % only if nothing at all is lost."""
    return formatting.percent(1 - max(loss, 1e-12) if loss > 0 else 1.0)


def span_or_never(hours: float | None) -> str:
    return formatting.duration(hours, 3) if hours is not None and math.isfinite(hours) else "Never"


def mttf_text(hours: float, in_hours: bool) -> str:
    """In hours for those who gave their rates in hours."""
    return f"{formatting.number(hours, 5)} h" if in_hours and math.isfinite(hours) else span_or_never(hours)


def is_partial(plant: Plant) -> bool:
    """Whether the plant can deliver part of its output, so that its two availabilities differ."""
    return plant.policy == "independent" and any(part.partial and part.needed > 1 for part in plant.subsystems)


def weakest(plant: Plant) -> int:
    return int(steady(plant).loss_shares.argmax())


def by_weakness(plant: Plant, most: int) -> list[int]:
    """The subsystems that lose most, in the table's order."""
    return sorted(np.argsort(-steady(plant).loss_shares, kind="stable")[:most].tolist())


def chosen_subsystem(plant: Plant, name: str | None) -> int:
    """The one named, or failing that the first with a life distribution, or the weakest."""
    if name in (names := names_of(plant)):
        return names.index(name)
    return next((index for index, part in enumerate(plant.subsystems) if part.life), weakest(plant))


def layout(part: Subsystem) -> str:
    """Such as "2 of 3, cold"."""
    if not part.spares:
        return "1 unit" if part.units == 1 else f"all {part.units:,}"
    return f"{part.needed:,} of {part.units:,}, {part.standby if isinstance(part.standby, str) else 'warm'}"


def basis(design: Design) -> str:
    """Where the table began, and whether its figures have been typed over since."""
    pairs = zip(used_rows(design), plant_of(design).subsystems, strict=True)
    intact = all(evidence_of(row, part, "lives") and evidence_of(row, part, "repairs") for row, part in pairs)
    return design.origin + ("" if intact or not design.origin else " (some rates typed in)")


def availability_headlines(unavailability: float, frequency: float, label: str = "Availability") -> list[Headline]:
    """Those that a plant and a free-form chain share."""
    length = f"each lasts {formatting.duration(unavailability / frequency)}" if frequency > 1e-300 else ""
    state, event = ("down", "Outages") if label == "Availability" else ("below it", "Drops from full output")
    return [
        Headline(
            label,
            share_kept(unavailability),
            f"{formatting.duration(unavailability * HOURS_PER_YEAR)} {state} a year",
            "The share of time, in the long run, in which every subsystem has the units that it needs.",
        ),
        Headline(event, f"{formatting.number(frequency * HOURS_PER_YEAR, 2)} a year", length),
    ]


@remembered
def plant_answer(design: Design) -> Answer:
    plant = plant_of(design)
    found, partial = steady(plant), is_partial(plant)
    in_hours = all("hour" in (row.failure_unit or "") for row in used_rows(design))
    repaired, unrepaired = (mttf_text(lifetime(plant.subsystems, repair).mean, in_hours) for repair in (True, False))
    headlines = availability_headlines(
        found.unavailability, found.outage_frequency, "Time at full output" if partial else "Availability"
    )
    if partial:
        lost = f"loses {formatting.duration(found.loss * HOURS_PER_YEAR)} of output a year"
        headlines.insert(0, Headline("Production availability", share_kept(found.loss), lost, PRODUCTION_HELP))
    without = f"{unrepaired.lower()} with no repair" if any(p.spares for p in plant.subsystems) else ""
    headlines.append(Headline("MTTF", repaired, without, MTTF_HELP))
    return Answer(_sentence(plant, found), tuple(headlines), plant_cautions(design), basis(design))


def _sentence(plant: Plant, found: LongRun) -> str:
    if found.loss == 0:
        return "All the possible energy is delivered: with these rates the plant does not fail."
    name, share = short(plant.subsystems[weakest(plant)].name), found.loss_shares.max()
    verb = "cause" if name.endswith("s") and not name.endswith("ss") else "causes"
    blame = f"{name} {verb} {formatting.percent(share)} of the loss"
    return f"{share_kept(found.loss)} of possible energy is delivered; {blame}."


@remembered
def plant_cautions(design: Design) -> tuple[str, ...]:
    plant, rows = plant_of(design), used_rows(design)
    cautions = []
    if plant.policy == "independent":
        if never := [part.name for part in plant.subsystems if part.failure_rate and not part.repair_rate]:
            cautions.append(f"Never repaired: {listed(never)}. So in the long run nothing is left; see the curves.")
        if behind := [part.name for part in plant.subsystems if _falls_behind(part)]:
            cautions.append(f"The crews can hardly keep up with {listed(behind)}, so a backlog of repairs builds up.")
    elif math.isinf(plant.mean_restoration):
        cautions.append("A restoration has no finite mean, so in the long run the plant is down; see the curves.")
    sources = [
        (part.name, evidence_of(row, part, "lives"), evidence_of(row, part, "repairs"))
        for row, part in zip(rows, plant.subsystems, strict=True)
    ]
    measured = [(name, repair) for name, life, repair in sources if life and life.kind in ("log", "fit")]
    if guessed := [name for name, repair in measured if repair and repair.kind == "assumed"]:
        cautions.append(f"Repair times are assumed for {listed(guessed)}. Availability rests on them: type in yours.")
    if guessed := [name for name, life, repair in sources if life and repair and life.kind == "assumed" != repair.kind]:
        cautions.append(f"The failure rate is assumed for {listed(guessed)}: type in yours.")
    if any(life and life.kind == "log" for _, life, _ in sources):
        cautions.append(
            "A log does not say what a fault stops. Check Units, Needed and Partial; delete rows that lose no output."
        )
    if plant.policy == "renew" and any(part.partial and part.needed > 1 for part in plant.subsystems):
        cautions.append(
            "Under this policy a subsystem that is short of units stops the plant, so Partial has no effect."
        )
    if plant.policy == "renew" and design.restoration.kind == "copula":
        unit = design.restoration.copula_unit[:-1]
        cautions.append(
            f"The copula’s rate is per {unit}, so restoration takes {formatting.duration(plant.mean_restoration)}. "
            "Another time unit gives another answer."
        )
    return tuple(cautions)


def plant_assumptions(design: Design) -> tuple[str, ...]:
    plant = plant_of(design)
    policy = "Each subsystem fails and is repaired by itself, and the plant delivers the product of their outputs."
    if plant.policy == "renew":
        mean = span_or_never(plant.mean_restoration).lower()
        policy = f"An outage stops the whole plant, and a restoration makes everything new. Mean restoration: {mean}."
    sources = [
        f"{part.name} ({layout(part)}). Failure rate: {provenance(row, part, 'lives')}. "
        f"Repair time: {provenance(row, part, 'repairs')}."
        for row, part in zip(used_rows(design), plant.subsystems, strict=True)
    ]
    example = "The example’s prices, counts of failures and other unsourced figures are assumptions."
    return (policy, *sources, *([example] if design.origin.startswith("Example:") else []))


def listed(names: list[str]) -> str:
    shown = [short(name) for name in names[:3]]
    if len(names) > 3:
        shown.append(f"{len(names) - 3} more")
    return " and ".join([", ".join(shown[:-1]), shown[-1]]) if len(shown) > 1 else shown[0]


def _falls_behind(part: Subsystem) -> bool:
    if part.crews >= part.units or not part.repair_rate:
        return False
    return bool(Condition(*steady_condition(part)).repairs > 0.9 * part.crews * part.repair_rate)


@remembered
def subsystem_table(design: Design) -> Table:
    plant = plant_of(design)
    parts, found = plant.subsystems, steady(plant)
    pairs = list(zip(used_rows(design), parts, strict=True))
    frame = pd.DataFrame(
        {
            "Subsystem": names_of(plant),
            "Layout": [layout(part) for part in parts],
            "Share of loss": found.loss_shares,
            "Share of downtime": found.downtime_shares,
            "Failures a unit-year": [part.failure_rate * HOURS_PER_YEAR for part in parts],
            "Failure rate from": [provenance(row, part, "lives") for row, part in pairs],
            "MTTR (hours)": [1 / part.repair_rate if part.repair_rate else None for part in parts],
            "Repair time from": [provenance(row, part, "repairs") for row, part in pairs],
        }
    ).astype({"MTTR (hours)": float})
    if not is_partial(plant):
        frame = frame.drop(columns="Share of downtime")
    explained = {
        "Layout": "How many units are needed, of how many, and how the spares wait.",
        "Share of downtime": "Of the time below full output.",
        "MTTR (hours)": "Mean time to repair, from the failure until the unit is back, without waiting for a crew.",
    }
    formats = dict.fromkeys(("Share of loss", "Share of downtime"), formatting.percent)
    return Table("Subsystems, and where their rates came from", frame, formats, explained)
