"""The plant model: exact Markov solvers, sensitivity and simulation."""
