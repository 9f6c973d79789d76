"""Monte Carlo histories of a plant whose lives and repair times follow any distribution."""

from reliadash.system.simulation.run import Estimate, Simulation, Stretches, simulate

__all__ = ["Estimate", "Simulation", "Stretches", "simulate"]
