"""The files that describe a log's sites: a register, and a year of hourly production."""
