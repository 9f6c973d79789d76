"""How available the plant is and what limits it, in words and as a table."""

import math
from collections.abc import Iterator
from functools import partial

import pandas as pd

from reliadash import formatting
from reliadash.cache import remembered
from reliadash.economics.questions import assumed_rows, history_lack
from reliadash.plant.design.build import DurationKind, evidence_of, plant_of, used_rows
from reliadash.plant.design.schema import Design, Row
from reliadash.plant.groups import groups_in
from reliadash.plant.markov.availability import SteadyState
from reliadash.plant.markov.lifetime import plant_lifetime, simulated_groups
from reliadash.plant.markov.weakness import falls_behind, is_partial, steady, weakest
from reliadash.plant.model import Plant, Subsystem, as_markov, has_capacities, has_spares, names_of
from reliadash.study.document import Study
from reliadash.units import HOURS_PER_YEAR, TimeUnit
from reliadash.views.blocks import Answer, Caution, Fix, Headline, Table
from reliadash.views.columns import SHARE
from reliadash.views.wording import listed, share_kept, short, span_or_never

MTTF_HELP = "Mean time to failure: the average time from new until the plant first has too few working units."
IMPACTS = Fix("What does a fault stop?", screen="availability", view="impacts")
_FAULTS_ONLY = "This covers equipment faults only, and not dark weather or an undersized battery."
_TYPE = "Enter your own in the table."
_FAR_BELOW_THE_FIELD, _NOTABLE_PLANNED_LOSS = 0.05, 0.0005
PRODUCTION_HELP = "The share of possible energy that is delivered."


def mttf_text(hours: float, in_hours: bool) -> str:
    """In hours for those who gave their rates in hours."""
    return f"{formatting.number(hours, 5)} h" if in_hours and math.isfinite(hours) else span_or_never(hours)


def rate_unit(design: Design) -> TimeUnit:
    """Hours for those who typed every failure rate in hours. A log's rates are easier to read per year."""
    in_hours = all("hour" in (row.failure_unit or "") for row in used_rows(design))
    return "hours" if in_hours and not design.facts.sites else "years"


def layout(part: Subsystem) -> str:
    """Such as "2 of 3, cold"."""
    if not part.spares:
        return "1 unit" if part.units == 1 else f"all {part.units:,}"
    return f"{part.needed:,} of {part.units:,}, {part.standby if isinstance(part.standby, str) else 'warm'}"


def plant_basis(design: Design) -> str:
    """Where the rates came from, and whether any have been changed since."""
    pairs = zip(used_rows(design), plant_of(design).subsystems, strict=True)
    intact = all(evidence_of(row, part, "lives") and evidence_of(row, part, "repairs") for row, part in pairs)
    return design.origin + ("" if intact or not design.origin else " (some rates changed)")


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
            "The long-run share of time in which the plant has enough working units.",
        ),
        Headline(event, f"{formatting.number(frequency * HOURS_PER_YEAR, 2)} a year", length),
    ]


@remembered
def plant_answer(design: Design) -> Answer:
    plant = plant_of(design)
    found, in_part = steady(plant), is_partial(plant)
    in_hours, simulated = rate_unit(design) == "hours", simulated_cautions(as_markov(plant))
    repaired, unrepaired = (
        mttf_text(plant_lifetime(as_markov(plant), repair).mean, in_hours) for repair in (True, False)
    )
    headlines = availability_headlines(
        found.unavailability,
        found.outage_frequency,
        "Time at full output" if in_part and not has_capacities(plant) else "Availability",
    )
    if in_part:
        lost = f"{formatting.duration(found.loss * HOURS_PER_YEAR)} of output lost a year"
        headlines.insert(0, Headline("Production availability", share_kept(found.loss), lost, PRODUCTION_HELP))
    without = f"{unrepaired.lower()} with no repair" if has_spares(plant) else ""
    headlines.append(Headline("MTTF, simulated" if simulated else "MTTF", repaired, without, MTTF_HELP))
    sentence = _sentence(plant, found, "energy" if design.facts.is_solar else "output")
    return Answer(sentence, tuple(headlines), (*simulated, *plant_cautions(design)), plant_basis(design))


def simulated_cautions(markov: Plant) -> tuple[Caution, ...]:
    if not (names := [group.name for group in simulated_groups(markov)]):
        return ()
    return (
        Caution(
            f"There are too many states in {listed(names)} to solve exactly, so the reliability and MTTF with repair "
            "are simulated. Where outages are too rare to simulate, they are lower bounds. Availability is exact."
        ),
    )


def _sentence(plant: Plant, found: SteadyState, output: str) -> str:
    if found.loss == 0:
        return f"All the possible {output} is delivered: with these rates the plant does not fail."
    blamed = blame(plant.subsystems[weakest(plant)].name, found.loss_shares.max())
    return f"{share_kept(found.loss)} of possible {output} is delivered; {blamed}."


def blame(name: str, share: float) -> str:
    verb = "cause" if name.endswith("s") and not name.endswith("ss") else "causes"
    return f"{short(name)} {verb} {formatting.percent(share)} of the loss"


@remembered
def plant_cautions(design: Design) -> tuple[Caution, ...]:
    off_grid = [Caution(_FAULTS_ONLY, could_overturn=True)] if design.is_off_grid else []
    return (*_repair_cautions(plant_of(design)), *off_grid, *_data_cautions(design), *_policy_cautions(design))


def _repair_cautions(plant: Plant) -> Iterator[Caution]:
    if plant.policy == "renew":
        if math.isinf(plant.mean_restoration):
            yield Caution("The restoration time has no finite mean, so in the long run the plant is down.", "", True)
        return
    if never := [part.name for part in plant.subsystems if part.failure_rate and not part.repair_rate]:
        result = "so in the long run that stays down" if plant.diagram else "so in the long run the plant is down"
        yield Caution(f"There is no repair of {listed(never)}, {result}.", "", True)
    if behind := [part.name for part in plant.subsystems if falls_behind(part)]:
        yield Caution(f"There are too few crews for {listed(behind)}, so repairs queue.", "Add crews in the table.")


def _data_cautions(design: Design) -> Iterator[Caution]:
    """What was assumed, or taken from a log in a way that the reader may not expect."""
    plant, rows, assumed = plant_of(design), used_rows(design), assumed_rows(design)
    sources = [
        (part.name, evidence_of(row, part, "lives"), evidence_of(row, part, "repairs"))
        for row, part in zip(rows, plant.subsystems, strict=True)
    ]
    if design.facts.sites and design.facts.is_solar and steady(plant).loss > _FAR_BELOW_THE_FIELD:
        yield Caution(
            "This is far below the 99 % that is usual in the field.", "Check what each fault stops.", True, IMPACTS
        )
    if lack := history_lack(design, "year"):
        yield Caution(f"{lack} The rates are the log’s averages, which may not hold.", "", not design.plain_rates)
    elif lack := history_lack(design, "life"):
        yield Caution(lack)
    if guessed := [row.name or "" for row in assumed.repair_times]:
        yield Caution(
            f"Repair times are assumed for {listed(guessed)}, and the availability depends on them.", _TYPE, True
        )
    if plant.policy == "independent" and (left_out := [row.name or "" for row in assumed.left_out]):
        yield Caution(
            f"Faults of {listed(left_out)} are not counted yet.", "Choose what these faults stop.", fix=IMPACTS
        )
    if guessed := [name for name, life, repair in sources if life and repair and life.kind == "assumed" != repair.kind]:
        yield Caution(f"The failure rate is assumed for {listed(guessed)}.", _TYPE)
    if guessed := [row.name or "" for row in assumed.counts]:
        what = "The units per site are assumed" if design.facts.is_solar else "A fault is assumed to stop its asset"
        yield Caution(f"{what} for {listed(guessed)}.", fix=IMPACTS)
    moved = [
        f"{short(name)} (×{formatting.number(row.logged.over_average, 2)})"
        for row, (name, life, _) in zip(rows, sources, strict=True)
        if row.logged and row.logged.over_average != 1 and life and life.kind == "log"
    ]
    if moved:
        rates = ", ".join(moved[:3]) + (", …" if len(moved) > 3 else "")
        averages = Fix("Use the averages", partial(Study.changed, path="plant.design.plain_rates", value=True))
        yield Caution(f"The rates of {rates} are next year’s forecast, and not the log’s average.", fix=averages)
    if design.facts.planned_loss >= _NOTABLE_PLANNED_LOSS:
        yield Caution(
            f"Planned work takes {formatting.percent(design.facts.planned_loss)} of the output, as in the log. It "
            "lowers next year’s availability, but is not counted as a cost of failures."
        )


def _policy_cautions(design: Design) -> Iterator[Caution]:
    plant = plant_of(design)
    if plant.policy != "renew":
        return
    in_part = any(part.partial and part.needed > 1 for part in plant.subsystems)
    if in_part or any(row.impact not in (None, 1) or row.inspect_days for row in used_rows(design)):
        yield Caution(
            "Under this policy a subsystem with too few units stops the whole plant, so Partial, Impact, inspections "
            "and ages have no effect."
        )
    if design.restoration.kind == "copula":
        yield Caution(
            f"The copula’s rate is per {design.restoration.copula_unit[:-1]}, so a restoration takes "
            f"{formatting.duration(plant.mean_restoration)}. Another time unit gives another answer."
        )


def plant_assumptions(design: Design) -> tuple[str, ...]:
    plant = plant_of(design)
    policy = "Each subsystem fails and is repaired independently, and the plant delivers the product of their outputs."
    if plant.diagram:
        policy = "Each subsystem fails and is repaired independently, and all the members of a group run at once."
    for group in groups_in(plant.diagram):
        members = [plant.subsystems[each].name if isinstance(each, int) else each.name for each in group.members]
        sizes = f", with capacities of {', '.join(f'{each:g}' for each in group.capacities)}" * bool(group.capacities)
        policy += f" {short(group.name)} needs {group.needed or 'all'} of {listed(members)}{sizes}."
    for part in plant.subsystems:
        if part.common_rate:
            policy += f" {short(part.name)} has a common cause, with a beta factor of {part.common_cause:g}."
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
        years = formatting.number(design.years_in_service, 2)
        age = f"is {years} years old"
        if design.years_in_service != design.present_age or not design.present_age:
            age = f"is of unknown age. Its parts are taken to have been wearing for {years} years"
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
        "Layout": "The units needed, the units installed, and the kind of standby.",
        "Share of downtime": "Its share of the time below full output.",
        "MTTR (hours)": "Mean time to repair, from the failure until the unit is back, without waiting for a crew.",
    }
    formats = dict.fromkeys(("Share of loss", "Share of downtime"), SHARE)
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
