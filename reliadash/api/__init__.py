"""The public Python interface: the chain's results, each with a short repr, a summary and a plot."""
