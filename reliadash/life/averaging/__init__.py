"""The headline of a life analysis: figures and a verdict that allow for not knowing the family."""
