"""Where a fleet's failure rate is going: its trend, its season and its forecast."""
