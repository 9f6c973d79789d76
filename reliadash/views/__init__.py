"""Results in, blocks out: a folder for each screen. The screens and every export render the same blocks."""
