"""Everything on screen as one document, and the results that follow from it."""
