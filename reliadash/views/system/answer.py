"""How available the plant is and what limits it, in words and as a table."""

import math

import pandas as pd

from reliadash import formatting
from reliadash.cache import remembered
from reliadash.economics.questions import assumed_rows
from reliadash.plant.design.build import DurationKind, evidence_of, plant_of, used_rows
from reliadash.plant.design.schema import Design, Row
from reliadash.plant.markov.availability import SteadyState
from reliadash.plant.markov.lifetime import lifetime
from reliadash.plant.markov.weakness import falls_behind, is_partial, steady, weakest
from reliadash.plant.model import Plant, Subsystem, as_markov, names_of
from reliadash.units import HOURS_PER_YEAR
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.wording import listed, share_kept, short, span_or_never

MTTF_HELP = "Mean time to failure: from new to the first time that a subsystem has fewer units than it needs."
_FAR_BELOW_THE_FIELD, _NOTABLE_PLANNED_LOSS = 0.05, 0.0005
PRODUCTION_HELP = "The share of possible energy that is delivered."


def mttf_text(hours: float, in_hours: bool) -> str:
    """In hours for those who gave their rates in hours."""
    return f"{formatting.number(hours, 5)} h" if in_hours and math.isfinite(hours) else span_or_never(hours)


def layout(part: Subsystem) -> str:
    """Such as "2 of 3, cold"."""
    if not part.spares:
        return "1 unit" if part.units == 1 else f"all {part.units:,}"
    return f"{part.needed:,} of {part.units:,}, {part.standby if isinstance(part.standby, str) else 'warm'}"


def plant_basis(design: Design) -> str:
    """Where the table began, and whether its figures have been typed over since."""
    pairs = zip(used_rows(design), plant_of(design).subsystems, strict=True)
    intact = all(evidence_of(row, part, "lives") and evidence_of(row, part, "repairs") for row, part in pairs)
    return design.origin + ("" if intact or not design.origin else " (some rates typed in)")


def availability_headlines(unavailability: float, frequency: float, label: str = "Availability") -> list[Headline]:
    """Those that a plant and a free-form chain share."""
    length = (
        f"each lasts {formatting.duration(unavailability / frequency)}"
        if frequency > 1e-300 and unavailability < 0.99
        else ""
    )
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
    repaired, unrepaired = (
        mttf_text(lifetime(as_markov(plant).subsystems, repair).mean, in_hours) for repair in (True, False)
    )
    headlines = availability_headlines(
        found.unavailability, found.outage_frequency, "Time at full output" if partial else "Availability"
    )
    if partial:
        lost = f"loses {formatting.duration(found.loss * HOURS_PER_YEAR)} of output a year"
        headlines.insert(0, Headline("Production availability", share_kept(found.loss), lost, PRODUCTION_HELP))
    without = f"{unrepaired.lower()} with no repair" if any(p.spares for p in plant.subsystems) else ""
    headlines.append(Headline("MTTF", repaired, without, MTTF_HELP))
    return Answer(_sentence(plant, found), tuple(headlines), plant_cautions(design), plant_basis(design))


def _sentence(plant: Plant, found: SteadyState) -> str:
    if found.loss == 0:
        return "All the possible energy is delivered: with these rates the plant does not fail."
    blamed = blame(plant.subsystems[weakest(plant)].name, found.loss_shares.max())
    return f"{share_kept(found.loss)} of possible energy is delivered; {blamed}."


def blame(name: str, share: float) -> str:
    verb = "cause" if name.endswith("s") and not name.endswith("ss") else "causes"
    return f"{short(name)} {verb} {formatting.percent(share)} of the loss"


@remembered
def plant_cautions(design: Design) -> tuple[str, ...]:
    plant, rows = plant_of(design), used_rows(design)
    cautions = []
    if plant.policy == "independent":
        if never := [part.name for part in plant.subsystems if part.failure_rate and not part.repair_rate]:
            cautions.append(f"Never repaired: {listed(never)}. So in the long run nothing is left; see the curves.")
        if behind := [part.name for part in plant.subsystems if falls_behind(part)]:
            cautions.append(f"The crews can hardly keep up with {listed(behind)}, so a backlog of repairs builds up.")
    elif math.isinf(plant.mean_restoration):
        cautions.append("A restoration has no finite mean, so in the long run the plant is down; see the curves.")
    sources = [
        (part.name, evidence_of(row, part, "lives"), evidence_of(row, part, "repairs"))
        for row, part in zip(rows, plant.subsystems, strict=True)
    ]
    moved = [
        f"{short(name)} (×{formatting.number(row.logged.over_average, 2)})"
        for row, (name, life, _) in zip(rows, sources, strict=True)
        if row.logged and row.logged.over_average != 1 and life and life.kind == "log"
    ]
    if moved:
        rates = ", ".join(moved[:3]) + (", …" if len(moved) > 3 else "")
        cautions.append(f"Every year has next year’s forecast rate, not the log’s average, for {rates}.")
    if design.facts.planned_loss >= _NOTABLE_PLANNED_LOSS:
        cautions.append(
            f"Planned work takes {formatting.percent(design.facts.planned_loss)} of the output, as in the log. That "
            "counts in next year’s availability, and not in what failures cost."
        )
    assumed = assumed_rows(design)
    if plant.policy == "independent" and (left_out := [row.name or "" for row in assumed.left_out]):
        cautions.append(f"Faults of {listed(left_out)} are left out of the losses until you say what they stop.")
    if guessed := [row.name or "" for row in assumed.repair_times]:
        cautions.append(f"Repair times are assumed for {listed(guessed)}. Availability rests on them: type in yours.")
    if guessed := [name for name, life, repair in sources if life and repair and life.kind == "assumed" != repair.kind]:
        cautions.append(f"The failure rate is assumed for {listed(guessed)}: type in yours.")
    if guessed := [row.name or "" for row in assumed.counts]:
        what = "The units per site are assumed" if design.facts.is_solar else "A fault is assumed to stop its asset"
        cautions.append(f"{what} for {listed(guessed)}: give yours under “What does a fault stop?”.")
    if design.facts.sites and design.facts.is_solar and steady(plant).loss > _FAR_BELOW_THE_FIELD:
        cautions.insert(0, "This is far below the 99 % that is usual in the field. Check what each fault stops.")
    in_part = any(part.partial and part.needed > 1 for part in plant.subsystems)
    if plant.policy == "renew" and (in_part or any(row.impact not in (None, 1) or row.inspect_days for row in rows)):
        cautions.append(
            "Under this policy a subsystem that is short of units stops the plant at once, so Partial, Impact, "
            "inspections and ages have no effect."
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
    if design.is_operating:
        age = f"is {formatting.number(design.present_age, 2)} years old" if design.present_age else "is of unknown age"
        policy += f" It is operating, and {age}."
    return (policy, *sources, *([example] if design.kind == "example" else []))


@remembered
def subsystem_table(design: Design, shares: tuple[float, ...] | None = None) -> Table:
    """`shares` are each subsystem's of the loss, by default in the long run."""
    plant = plant_of(design)
    parts, found = plant.subsystems, steady(plant)
    pairs = list(zip(used_rows(design), parts, strict=True))
    frame = pd.DataFrame(
        {
            "Subsystem": names_of(plant),
            "Layout": [layout(part) for part in parts],
            "Share of loss": found.loss_shares if shares is None else shares,
            "Share of downtime": found.downtime_shares,
            "Failures a unit-year": [part.failure_rate * HOURS_PER_YEAR for part in parts],
            "Failure rate from": [provenance(row, part, "lives") for row, part in pairs],
            "MTTR (hours)": [1 / part.repair_rate if part.repair_rate else None for part in parts],
            "Repair time from": [provenance(row, part, "repairs") for row, part in pairs],
        }
    ).astype({"MTTR (hours)": float})
    if shares is not None or not is_partial(plant):
        frame = frame.drop(columns="Share of downtime")
    explained = {
        "Layout": "How many units are needed, of how many, and how the spares wait.",
        "Share of downtime": "Of the time below full output.",
        "MTTR (hours)": "Mean time to repair, from the failure until the unit is back, without waiting for a crew.",
    }
    formats = dict.fromkeys(("Share of loss", "Share of downtime"), formatting.percent)
    return Table("Subsystems, and where their rates came from", frame, formats, explained)


def provenance(row: Row, subsystem: Subsystem, kind: DurationKind) -> str:
    evidence, law = evidence_of(row, subsystem, kind), subsystem.life if kind == "lives" else subsystem.repair
    shape = f"; {law.distribution.label} shape" if law and not (evidence and evidence.kind == "fit") else ""
    if evidence is None:
        return f"Typed in{shape}"
    if evidence.kind in ("assumed", "published"):
        return (evidence.source or "Assumed") + (f"{shape} assumed" if shape else "")
    if evidence.kind == "fit":
        return evidence.source
    events = formatting.counted(evidence.count, "failure" if kind == "lives" else "repair time")
    return f"{evidence.source}: {events}{shape}"
