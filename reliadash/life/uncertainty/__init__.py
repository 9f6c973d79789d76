"""Confidence bounds: Wald, likelihood ratio and bootstrap."""
