"""What to add, replace or stock."""
