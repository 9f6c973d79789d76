"""Doubts: what could make a result wrong, each as a question about one column, with answers that settle it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeVar

from reliadash.names import label_key
from reliadash.reading.choices import Choices, Role

# What a doubt casts into doubt. Every result rests on the failures, so a doubt about them affects all.
Subject = Literal["failures", "repairs", "costs"]
_PAIRS = ("roles", "statuses", "work_types")
_LISTS = ("confirmed", "left_out_minutes", "left_out_assets", "counted_alarms")
SHARED_ROLES = ("asset", "work_type", "cost", "alarm", "returns", "unused")  # several columns may hold these
AnyChoices = TypeVar("AnyChoices", bound=Choices)


class Answer(NamedTuple):
    """`changes` are to fields of `Choices`. Those that hold pairs or lists are added to."""

    label: str
    changes: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Doubt:
    """`finding` names the `column`. `as_read` is the answer that the reading is right, and `others` change it.

    `topic` tells this doubt from others about the column, so that its answer holds for later exports too.
    """

    topic: str
    column: str
    finding: str
    question: str
    as_read: str
    others: tuple[Answer, ...] = ()
    subject: Subject = "failures"

    @property
    def key(self) -> str:
        return f"{self.topic}: {label_key(self.column)}"

    @property
    def message(self) -> str:
        return f"{self.finding} {self.question}"

    @property
    def answers(self) -> tuple[Answer, ...]:
        """Any answer closes the doubt."""
        closed = {"confirmed": (self.key,)}
        return (Answer(self.as_read, closed), *(Answer(label, {**changes, **closed}) for label, changes in self.others))


def with_role(label: str, column: str, role: Role) -> Answer:
    return Answer(label, {"roles": ((column, role),)})


def answered(choices: AnyChoices, changes: Mapping[str, Any]) -> AnyChoices:
    """The choices with an answer's changes."""
    updates = dict(changes)
    for field in set(changes) & set(_PAIRS):
        names = {label_key(name) for name, _ in changes[field]}
        taken = {role for _, role in changes[field] if role not in SHARED_ROLES} if field == "roles" else set()
        earlier = [pair for pair in getattr(choices, field) if label_key(pair[0]) not in names and pair[1] not in taken]
        updates[field] = (*earlier, *changes[field])
    for field in set(changes) & set(_LISTS):
        updates[field] = tuple(dict.fromkeys((*getattr(choices, field), *changes[field])))
    return choices.model_copy(update=updates)
