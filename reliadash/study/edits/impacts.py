"""The table of what a fault stops, and what its edits do to a study."""

from typing import Any

import numpy as np
import pandas as pd

from reliadash.errors import InputError
from reliadash.fleet.replay.impacts import ComponentImpact, ImpactChoice, Impacts, Stops, impacts_of
from reliadash.plant.model import MOST_UNITS
from reliadash.reading.source import log_of
from reliadash.study.document import Study
from reliadash.study.edits.plant import with_count

STOPS: dict[Stops, str] = {
    "unit": "One unit’s share",
    "part": "Part of a unit’s share",
    "site": "The whole site",
    "nothing": "Nothing",
}
COUNT, STOPPED, SHARE = "Units per site", "A fault stops", "Part lost (%)"
_COUNTS_FROM = {
    "typed": "typed",
    "register": "from the register",
    "names": "from the unit names",
    "typical": "assumed as typical",
}


def study_impacts(study: Study) -> Impacts:
    if (log := log_of(study.source)) is None:
        raise InputError("Only a maintenance log has faults to ask about.")
    return impacts_of(log, study.plant.design.impacts)


def listed_rows(impacts: Impacts) -> list[ComponentImpact]:
    """The components with most tickets first, each followed by its classes of ticket."""
    totals: dict[str, int] = {}
    for row in impacts.rows:
        totals[row.component] = totals.get(row.component, 0) + row.tickets
    return sorted(impacts.rows, key=lambda row: (-totals[row.component], row.component))


def row_label(row: ComponentImpact) -> str:
    return row.component if row.ticket_class is None else f"{row.component} ({row.ticket_class})"


def impacts_frame(impacts: Impacts) -> pd.DataFrame:
    rows = listed_rows(impacts)
    counts = [None if row.count_from == "none" else round(float(np.median(row.counts))) for row in rows]
    return pd.DataFrame(
        {
            "Component": pd.Series([row_label(row) for row in rows], dtype="string"),
            "Tickets": [row.tickets for row in rows],
            COUNT: pd.Series(counts, dtype=float),
            STOPPED: pd.Series([STOPS[row.stops] if row.stops else None for row in rows], dtype="string"),
            SHARE: pd.Series(
                [round(100 * row.impact, 8) if row.stops == "part" else None for row in rows], dtype=float
            ),
            "From": pd.Series([_origin(row) for row in rows], dtype="string"),
        }
    )


def with_impacts(study: Study, frame: pd.DataFrame) -> Study:
    """Only the cells that changed are kept. One that is cleared follows the files again."""
    impacts = study_impacts(study)
    shown, edited = (
        each.astype(object).where(each.notna(), None).to_dict("records") for each in (impacts_frame(impacts), frame)
    )
    for row, before, after in zip(listed_rows(impacts), shown, edited, strict=True):
        stops = {label: key for key, label in STOPS.items()}.get(after[STOPPED])
        if after[COUNT] != before[COUNT]:
            study = _with_count(study, row, after[COUNT])
            stops = stops or ("unit" if after[COUNT] and before[STOPPED] is None else None)
        if after[SHARE] != before[SHARE] and after[SHARE] is not None:
            if not 0 <= after[SHARE] <= 100:
                raise InputError(f"{row_label(row)}, {SHARE}: it must be from 0 to 100.")
            study = with_answer(study, row, "part", after[SHARE] / 100)
        elif after[SHARE] != before[SHARE]:
            study = with_answer(study, row, None)
        elif stops != row.stops:
            study = with_answer(study, row, stops)
    return study


def with_answer(study: Study, row: ComponentImpact, stops: Stops | None, share: float | None = None) -> Study:
    answer = None
    if stops:
        answer = ImpactChoice(component=row.component, ticket_class=row.ticket_class, stops=stops)
        answer = answer if share is None else answer.changed("share", share)
    return study.changed(
        "plant.design.impacts", study.plant.design.impacts.with_answer(row.component, row.ticket_class, answer)
    )


def with_rest_stopping_nothing(study: Study) -> Study:
    for row in study_impacts(study).unanswered:
        study = with_answer(study, row, "nothing")
    return study


def _with_count(study: Study, row: ComponentImpact, count: Any) -> Study:
    if row.ticket_class is not None:
        raise InputError(
            f"{row_label(row)} is a class of ticket, and has no units. Give the part of the site that it loses."
        )
    if count is not None and (count != int(count) or not 1 <= count <= MOST_UNITS):
        raise InputError(f"{row_label(row)}, {COUNT}: give a whole number from 1 to {MOST_UNITS:,}.")
    return with_count(study, row.component, int(count) if count else None)


def _origin(row: ComponentImpact) -> str:
    if row.left_out:
        return "Left out until you give its units" if row.stops else "Left out until you answer"
    impact = {"typed": "Typed", "equipment": "Known equipment", "assumed": "Assumed", "unknown": "Each ticket’s own"}
    if row.count_from == "none" or row.stops in (None, "site", "nothing"):
        return impact[row.impact_from]
    low, high = row.counts.min(), row.counts.max()
    return f"{impact[row.impact_from]}; count {_COUNTS_FROM[row.count_from]}" + (
        f" ({low:,.0f} to {high:,.0f})" if low < high else ""
    )
