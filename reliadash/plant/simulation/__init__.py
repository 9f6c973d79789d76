"""Monte Carlo histories of a plant whose lives and repair times follow any distribution."""

from reliadash.plant.simulation.run import DurationFactors, Estimate, Simulation, simulate

__all__ = ["DurationFactors", "Estimate", "Simulation", "simulate"]
