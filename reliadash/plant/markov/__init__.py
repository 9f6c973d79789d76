"""Exact solvers for a plant whose rates are constant."""
