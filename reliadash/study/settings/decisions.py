"""What the decisions screen is asked."""

from typing import Literal

from reliadash.economics.decisions.terms import ActionCosts, Goal, Stocking
from reliadash.plant.design.schema import Name
from reliadash.schema import Schema


class DecisionSettings(Schema):
    view: Literal["actions", "designs", "replacement", "spares"] = "actions"
    subsystem: Name | None = None  # for replacement and spares; None picks the most telling
    terms: ActionCosts = ActionCosts()
    goal: Goal = Goal()
    stocking: Stocking = Stocking()
