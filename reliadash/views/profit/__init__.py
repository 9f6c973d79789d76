"""The profit screen."""
