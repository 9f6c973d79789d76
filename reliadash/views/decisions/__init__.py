"""The decisions screen."""
