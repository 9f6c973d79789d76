"""The estimators screen."""
