"""A row that follows data holds only what was typed over it. These go between that and the row that is shown."""

from reliadash.plant.design.schema import Evidence, Row

# Figures that mean nothing apart, so that typing one keeps the others too.
_TOGETHER = (("units", "needed"), ("failure", "failure_unit"), ("repair", "repair_unit"))
_LINKS = ("component", "life_fit", "repair_fit")
_FIGURES = tuple(name for name in Row.model_fields if name not in _LINKS)


def overlaid_row(from_data: Row, typed: Row) -> Row:
    return from_data.model_copy(update={name: value for name, value in typed if value is not None})


def typed_part(shown: Row, from_data: Row) -> Row:
    """What `shown` has that the data do not give. A figure that was cleared follows the data again."""
    differing = {name for name in _FIGURES if getattr(shown, name) != getattr(from_data, name)}
    for group in _TOGETHER:
        if any(getattr(shown, name) is None and getattr(from_data, name) is not None for name in group):
            differing -= set(group)
        elif differing & set(group):
            differing |= set(group)
    # Evidence for the data's own figure is never typed, even if the figure has moved since it was shown.
    differing -= {name for name in ("failure_evidence", "repair_evidence") if _is_logged(getattr(shown, name), shown)}
    differing.discard("logged")
    return shown.model_copy(update=dict.fromkeys(set(_FIGURES) - differing))


def _is_logged(evidence: Evidence | None, row: Row) -> bool:
    return row.component is not None and evidence is not None and evidence.kind == "log"
