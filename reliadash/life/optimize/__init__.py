"""The search for a best fit, and the judgement of where it ended."""
