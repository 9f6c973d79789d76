"""Simulation studies of the estimators."""
