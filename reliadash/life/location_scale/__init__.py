"""ln T = location + sigma Z: one engine for the plain Weibull, lognormal and loglogistic fits and for regression."""
