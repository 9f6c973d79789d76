"""A plant to and from the JSON object of a model file, in which groups hold their members."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from reliadash.errors import InputError, explain_validation
from reliadash.plant.groups import MOST_DEPTH, Block, checked_group
from reliadash.plant.model import MOST_IN_GROUPS, MOST_SUBSYSTEMS, Plant, Subsystem
from reliadash.schema import Record


class _GroupEntry(Record):
    name: str = ""
    members: list[Any]
    needed: int | None = None


class _Member(Record):
    capacity: float | None = None


def plant_from(model: Any) -> Plant:
    entries = model.get("subsystems") if isinstance(model, Mapping) else None
    if isinstance(model, Mapping) and "diagram" in model:
        raise InputError('diagram: there is no such key. A group is an entry of "subsystems" that has "members".')
    if isinstance(entries, list | tuple) and len(entries) <= MOST_SUBSYSTEMS:
        for row, entry in enumerate(entries, start=1):
            if isinstance(entry, Mapping) and "capacity" in entry:
                raise InputError(f"subsystems > row {row} > capacity: only a member of a group has a capacity.")
        if any(map(_is_group, entries)):
            model = {**model, **_flattened(entries)}
    return _validated(Plant, model, "")


def model_of(plant: Plant) -> dict[str, Any]:
    """The reverse of `plant_from`."""
    model = plant.model_dump(mode="json", exclude_none=True)
    parts = [
        {key: value for key, value in part.items() if value or key != "common_cause"} for part in model["subsystems"]
    ]

    def entry(block: Block) -> dict[str, Any]:
        if isinstance(block, int):
            return parts[block]
        members = [entry(member) for member in block.members]
        for member, capacity in zip(members, block.capacities, strict=False):
            member["capacity"] = capacity
        return {"name": block.name, "members": members} | ({"needed": block.needed} if block.needed else {})

    return model | {"subsystems": [entry(block) for block in plant.diagram] or parts}


def _is_group(entry: Any) -> bool:
    return isinstance(entry, Mapping) and "members" in entry


def _flattened(entries: Sequence[Any]) -> dict[str, Any]:
    parts: list[Subsystem] = []

    def block(entry: Any, place: str, around: tuple[Any, ...], first: int) -> Block:
        if not isinstance(entry, Mapping):
            raise InputError(f"{place}: write a subsystem or a group out in full, as a JSON object.")
        if any(entry is outer for outer in around):
            raise InputError(f"{place}: a group cannot be inside itself.")
        fields = {key: value for key, value in entry.items() if key != "capacity"}
        if not _is_group(entry):
            parts.append(_validated(Subsystem, fields, place))
            if len(parts) > MOST_IN_GROUPS or len(parts) - first > MOST_SUBSYSTEMS:
                raise InputError(
                    f"{place}: a group holds at most {MOST_SUBSYSTEMS} subsystems, and a plant {MOST_IN_GROUPS:,}."
                )
            return len(parts) - 1
        if own := next((key for key in fields if key in Subsystem.model_fields.keys() - _GroupEntry.model_fields), ""):
            raise InputError(f"{place} > {own}: only a subsystem has this key, so give it to the group’s members.")
        if len(around) == MOST_DEPTH:
            raise InputError(f"{place}: groups can be nested at most {MOST_DEPTH} deep.")
        group, members, capacities = _validated(_GroupEntry, fields, place), [], []
        for row, member in enumerate(group.members, start=1):
            within = f"{place} > members > row {row}"
            members.append(block(member, within, (*around, entry), first))
            capacities.append(_validated(_Member, {"capacity": member.get("capacity")}, within).capacity)
        try:
            return checked_group(group.name, members, group.needed, capacities)
        except InputError as error:
            raise InputError(f"{place}{f' ({group.name[:80]})' if group.name else ''}: {error}.") from None

    diagram = tuple(block(entry, f"subsystems > row {row}", (), len(parts)) for row, entry in enumerate(entries, 1))
    return {"subsystems": parts, "diagram": diagram}


def _validated(kind: type[Record], fields: Any, place: str) -> Any:
    try:
        return kind.model_validate(fields)
    except ValidationError as error:
        raise InputError(f"{place}{' > ' * bool(place)}{explain_validation(error)}") from None
