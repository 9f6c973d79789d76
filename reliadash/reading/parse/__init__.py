"""From cells of text to names, numbers, dates and units."""
