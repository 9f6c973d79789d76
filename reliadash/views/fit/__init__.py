"""The fit screen."""
