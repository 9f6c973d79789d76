"""The figures and tables of the four papers, each of which opens on the screen that computes it."""
