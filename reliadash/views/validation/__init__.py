"""The validation screen."""
