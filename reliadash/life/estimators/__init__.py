"""The methods that estimate a family's parameters."""
