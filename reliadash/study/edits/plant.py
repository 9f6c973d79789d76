"""Changes to a study's plant."""

from typing import Any

from reliadash.economics.prices import Prices
from reliadash.errors import InputError
from reliadash.life.settings import FitChoice
from reliadash.plant.design.build import DurationKind, plant_of, used_rows, with_row
from reliadash.plant.design.examples import (
    COMMERCIAL_ROOF,
    OFF_GRID_HOME,
    PAPER_CHAIN,
    PAPER_SYSTEM,
    SOLAR_FARM,
    UTILITY_PLANT,
)
from reliadash.plant.design.from_log import assumed_row, unused_name
from reliadash.plant.design.overrides import typed_part
from reliadash.plant.design.schema import Design, Row
from reliadash.plant.design.shapes import law_fields, typical_law
from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.reading.life_sets import lives_of
from reliadash.reading.source import Source
from reliadash.study.document import Study
from reliadash.study.plant import design_of, fit_fields, logged_components, row_from_data, stored_design
from reliadash.study.settings.plant import FOLLOWING_THE_LOG

# Each example's name, plant and prices. The prices are assumptions.
EXAMPLE_PLANTS: dict[str, tuple[str, Design, Prices]] = {
    "farm": ("Farm with one central inverter", SOLAR_FARM, Prices()),
    "home": (
        "Off-grid home with batteries",
        OFF_GRID_HOME,
        Prices(capacity=6, specific_yield=1200, tariff=0.55, fixed_cost=25, capital=1200, years=20),
    ),
    "roof": (
        "Commercial roof, string inverters",
        COMMERCIAL_ROOF,
        Prices(capacity=300, specific_yield=1300, tariff=0.16, fixed_cost=18, capital=800),
    ),
    "utility": (
        "Utility plant, 4,000 strings",
        UTILITY_PLANT,
        Prices(capacity=50_000, specific_yield=1900, tariff=0.055, fixed_cost=11, capital=520, years=30),
    ),
    "paper": (
        "The paper’s system",
        PAPER_SYSTEM,
        Prices(capacity=5, specific_yield=1700, tariff=0.4, fixed_cost=20, capital=1200, years=20),
    ),
}


def with_example_plant(study: Study, key: str) -> Study:
    """One of `EXAMPLE_PLANTS`, with its prices. Pinned designs stay."""
    _, design, prices = EXAMPLE_PLANTS[key]
    return with_other_plant(study, design).changed("money.prices", prices)


def with_example_chain(study: Study) -> Study:
    """The paper's 14-state diagram as the free-form chain."""
    return study.changed("plant.chain", PAPER_CHAIN).changed("plant.model", "chain")


def with_design(study: Study, shown: Design) -> Study:
    """The plant as it was shown and then changed. Only what differs from the data is kept."""
    source, stored = study.source, stored_design(study.plant.design, study.source)
    earlier = {row.component: row for row in stored.rows if row.component is not None}
    rows = []
    for row in shown.rows:
        # The data's figures as they were shown, before this change to the number of units.
        needed = earlier[row.component].needed if row.component in earlier else None
        typed = typed_part(row, row_from_data(row.model_copy(update={"needed": needed}), source)[0])
        if row.component is None or typed != Row(component=row.component):
            rows.append(typed)
    logged, present = logged_components(source) if stored.kind == "log" else {}, {row.component for row in shown.rows}
    removed = [name for name in logged if name not in present] + [name for name in stored.removed if name not in logged]
    rows += [row for name, row in earlier.items() if name not in logged]
    return study.changed("plant.design", shown.updated(rows=tuple(rows), removed=tuple(removed), origin=stored.origin))


def with_law(study: Study, subsystem: int, kind: DurationKind, law: DistributionSpec) -> Study:
    """A distribution that was typed in. The table's rate follows it."""
    fields = law_fields(kind, law) | {"life_fit" if kind == "lives" else "repair_fit": None}
    return with_design(study, with_row(design_of(study), subsystem, **fields))


def with_family(study: Study, subsystem: int, kind: DurationKind, family: str) -> Study:
    """Another shape for a subsystem's lives or repair times, at the same rate where the family can have it."""
    design, prefix = design_of(study), "life" if kind == "lives" else "repair"
    part, field = plant_of(design).subsystems[subsystem], "failure" if kind == "lives" else "repair"
    if not (rate := getattr(part, f"{field}_rate")):
        raise InputError(f"{part.name} has a {field} rate of zero. Give it a rate in the table first.")
    law = typical_law(family, 1 / rate)
    fields: dict[str, Any] = {f"{prefix}_law": None if family == "exponential" else law, f"{prefix}_fit": None}
    evidence = getattr(used_rows(design)[subsystem], f"{field}_evidence")
    if evidence and evidence.kind == "fit":
        fields[f"{field}_evidence"] = None
    design = with_row(design, subsystem, **fields)
    if family != "exponential" and getattr(plant_of(design).subsystems[subsystem], prefix) is None:
        return with_law(study, subsystem, kind, law)
    return with_design(study, design)


def with_other_plant(study: Study, stored: Design = FOLLOWING_THE_LOG) -> Study:
    """Another plant altogether; by default, the one that the study's file gives."""
    return study.changed("plant", study.plant.updated(design=stored, model="subsystems", span=None))


def with_plant_of(study: Study, other: Study) -> Study:
    """Another study's plant and prices, as they stand. Its files are not here, so it follows none."""
    design = design_of(other)
    rows = tuple(row.updated(component=None, life_fit=None, repair_fit=None) for row in design.rows)
    kept = design.updated(kind="typed" if design.kind == "log" else design.kind, rows=rows, removed=())
    return with_other_plant(study, kept).changed("money.prices", other.money.prices)


def with_fit(study: Study, source: Source, subsystem: str | None, choice: FitChoice) -> Study:
    """A subsystem's lives or repair times follow a fit to `source` from now on. None adds a subsystem."""
    design, life_set = design_of(study), lives_of(source, choice.sample).life_set
    choice = choice.changed("sample.life_set", life_set.key)
    fields = fit_fields(choice, source) | {"life_fit" if life_set.kind == "lives" else "repair_fit": choice}
    names = [(row.name or "").strip() for row in used_rows(design)]
    if subsystem is None:
        subsystem = unused_name(life_set.component or source.name.rpartition(".")[0] or source.name, design.rows)
        design = design.changed("rows", (*design.rows, assumed_row(subsystem).model_copy(update=fields)))
    elif subsystem in names:
        design = with_row(design, names.index(subsystem), **fields)
    else:
        raise InputError(f"The plant has no subsystem named {subsystem}.")
    study = study.changed("plant.design", stored_design(study.plant.design, study.source)).changed("source", source)
    study = with_design(study, design).changed("plant.model", "subsystems")
    return study.with_open_view("system", "simulation").with_open_view("system subsystem", subsystem)
