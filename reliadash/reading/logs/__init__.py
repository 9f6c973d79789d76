"""From a table and its roles to a log: times, kinds of work, assets and the period watched, and the checks on it."""
