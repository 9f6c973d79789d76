"""Life tables in the shapes that need more than a time and a status, and the checks on any life table."""
