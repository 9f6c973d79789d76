"""A plant as a table, with the source of each figure: typed, from a log or from a fit."""
