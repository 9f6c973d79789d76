"""The inputs of each screen."""
