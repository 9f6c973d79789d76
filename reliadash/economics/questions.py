"""What a plant from a log still needs to be told before its figures can be headlined."""

from dataclasses import dataclass

from reliadash.economics.prices import Prices
from reliadash.economics.risk.inputs import has_typical_count
from reliadash.plant.design.build import evidence_of, plant_of, used_rows
from reliadash.plant.design.schema import Design, Row


@dataclass(frozen=True)
class AssumedRows:
    """Rows that follow data, but for a figure that the data lack."""

    repair_times: tuple[Row, ...]
    counts: tuple[Row, ...]
    left_out: tuple[Row, ...]  # it is not known what some of their faults stop


def assumed_rows(design: Design) -> AssumedRows:
    rows, untimed = used_rows(design), []
    for row, part in zip(rows, plant_of(design).subsystems, strict=True):
        life, repair = evidence_of(row, part, "lives"), evidence_of(row, part, "repairs")
        is_measured = row.component is not None or (life is not None and life.kind == "fit")
        if is_measured and part.impact and repair and repair.kind == "assumed":
            untimed.append(row)
    return AssumedRows(
        repair_times=tuple(untimed),
        counts=tuple(filter(has_typical_count, rows)),
        left_out=tuple(row for row in rows if row.logged and row.logged.known_impact == row.impact),
    )


def uncosted_rows(design: Design, prices: Prices) -> list[Row]:
    return [row for row in used_rows(design) if row.repair_cost is None and prices.is_assumed("repair_cost")]
