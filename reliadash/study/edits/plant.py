"""The editable tables, and what their edits and the buttons beside them do to a study."""

from collections.abc import Sequence
from typing import Any, TypeVar

import pandas as pd
from pydantic import ValidationError

from reliadash.economics.prices import Prices
from reliadash.errors import InputError, explain_validation
from reliadash.plant.design.build import FIELD_LABELS, DurationKind, plant_of, used_rows, with_row
from reliadash.plant.design.examples import (
    COMMERCIAL_ROOF,
    OFF_GRID_HOME,
    PAPER_CHAIN,
    PAPER_SYSTEM,
    SOLAR_FARM,
    UTILITY_PLANT,
)
from reliadash.plant.design.schema import ChainRow, Design, Row
from reliadash.plant.design.shapes import law_fields, typical_law
from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.study.document import Study

POSITION = "position"  # a hidden column, by which a row keeps what the table does not show
_TEXT_FIELDS = ("name", "failure_unit", "repair_unit", "standby", "source", "target")
_HIDDEN_FIELDS = tuple(field for field in Row.model_fields if field not in FIELD_LABELS)
_Draft = TypeVar("_Draft", Row, ChainRow)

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
    """One of `EXAMPLES`, with its prices. Pinned designs stay."""
    _, design, prices = EXAMPLE_PLANTS[key]
    return with_design(study, design).changed("money.prices", prices)


def with_example_chain(study: Study) -> Study:
    """The paper's 14-state diagram as the free-form chain."""
    return study.changed("plant.chain", PAPER_CHAIN).changed("plant.model", "chain")


def with_design(study: Study, design: Design) -> Study:
    return study.changed("plant.design", design).changed("plant.model", "subsystems").changed("plant.span", None)


def rows_frame(rows: Sequence[Row]) -> pd.DataFrame:
    frame = _frame(rows, list(FIELD_LABELS))
    frame["partial"] = [bool(row.partial) for row in rows]
    positions = [at if any(getattr(row, field) for field in _HIDDEN_FIELDS) else None for at, row in enumerate(rows)]
    return frame.assign(**{POSITION: pd.Series(positions, dtype=float)})


def with_rows(study: Study, frame: pd.DataFrame) -> Study:
    """The table as it now stands, valid or not."""
    before, records = study.plant.design.rows, _records(frame)
    for record in records:
        if (position := record.pop(POSITION)) is not None and position < len(before):
            record |= {field: getattr(before[int(position)], field) for field in _HIDDEN_FIELDS}
    return study.changed("plant.design.rows", _drafts(Row, records))


def chain_frame(rows: Sequence[ChainRow]) -> pd.DataFrame:
    return _frame(rows, list(ChainRow.model_fields))


def with_chain_rows(study: Study, frame: pd.DataFrame) -> Study:
    return study.changed("plant.chain.rows", _drafts(ChainRow, _records(frame)))


def with_law(study: Study, subsystem: int, kind: DurationKind, law: DistributionSpec) -> Study:
    """A distribution that was typed in. The table's rate follows it."""
    return study.changed("plant.design", with_row(study.plant.design, subsystem, **law_fields(kind, law)))


def with_family(study: Study, subsystem: int, kind: DurationKind, family: str) -> Study:
    """Another shape for a subsystem's lives or repair times, at the same rate where the family can have it."""
    design, prefix = study.plant.design, "life" if kind == "lives" else "repair"
    part, field = plant_of(design).subsystems[subsystem], "failure" if kind == "lives" else "repair"
    if not (rate := getattr(part, f"{field}_rate")):
        raise InputError(f"{part.name} has a {field} rate of zero. Give it a rate in the table first.")
    law = typical_law(family, 1 / rate)
    fields: dict[str, Any] = {f"{prefix}_law": None if family == "exponential" else law}
    evidence = getattr(used_rows(design)[subsystem], f"{field}_evidence")
    if evidence and evidence.kind == "fit":
        fields[f"{field}_evidence"] = None
    design = with_row(design, subsystem, **fields)
    if family != "exponential" and getattr(plant_of(design).subsystems[subsystem], prefix) is None:
        return with_law(study, subsystem, kind, law)
    return study.changed("plant.design", design)


def _frame(rows: Sequence[Row | ChainRow], fields: list[str]) -> pd.DataFrame:
    kinds = {field: "string" if field in _TEXT_FIELDS else float for field in fields}
    return pd.DataFrame(
        {field: pd.Series([getattr(row, field) for row in rows], dtype=kinds[field]) for field in fields}
    )


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    rows = frame.astype(object).to_dict("records")
    return [{field: None if pd.isna(cell) or cell == "" else cell for field, cell in row.items()} for row in rows]


def _drafts(kind: type[_Draft], records: list[dict[str, Any]]) -> tuple[_Draft, ...]:
    drafts = []
    for number, record in enumerate(records, start=1):
        try:
            drafts.append(kind(**record))
        except ValidationError as error:
            raise InputError(f"Row {number}, {explain_validation(error)}") from None
    return tuple(drafts)
