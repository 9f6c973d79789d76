"""A free-form Markov chain."""
