"""The distributions screen."""
