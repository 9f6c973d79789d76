"""Doubts: what could make a result wrong, each as a question about one column, with answers that settle it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from reliadash.names import label_key
from reliadash.reading.recipe.shapes import Role

# What a doubt casts into doubt. Every result rests on the failures, so a doubt about them affects all.
Subject = Literal["failures", "repairs", "costs", "losses"]


class Answer(NamedTuple):
    """`changes` are fields of `Choices`. Under the key "recipe" are fields of the recipe that have no flag."""

    label: str
    changes: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Doubt:
    """`finding` names the `column`. `as_read` is the answer that the reading is right, and `others` change it.

    `topic` tells this doubt from others about the column, so that its answer holds for later exports too. A change
    that `is_advised` is likelier than the present reading, but was too uncertain to apply. `file` is the place of the
    column's file among the study's.
    """

    topic: str
    column: str
    finding: str
    question: str
    as_read: str
    others: tuple[Answer, ...] = ()
    subject: Subject = "failures"
    is_advised: bool = False
    file: int = 0
    could_overturn: bool = True  # False where neither answer moves a headline

    @property
    def key(self) -> str:
        return doubt_key(self.topic, self.column)

    @property
    def message(self) -> str:
        return f"{self.finding} {self.question}"

    @property
    def answers(self) -> tuple[Answer, ...]:
        """The likeliest first. Any answer closes the doubt."""
        as_read = Answer(self.as_read, {})
        answers = (*self.others, as_read) if self.is_advised else (as_read, *self.others)
        return tuple(Answer(label, {**changes, "confirmed": (self.key,)}) for label, changes in answers)


def doubt_key(topic: str, column: str) -> str:
    return f"{topic}: {label_key(column)}"


def with_role(label: str, column: str, role: Role) -> Answer:
    return Answer(label, {"roles": ((column, role),)})
