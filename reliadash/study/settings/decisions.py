"""What the decisions screen is asked."""

from reliadash.economics.decisions.terms import ActionCosts, Goal, Stocking
from reliadash.schema import Schema


class DecisionSettings(Schema):
    terms: ActionCosts = ActionCosts()
    goal: Goal = Goal()
    stocking: Stocking = Stocking()
