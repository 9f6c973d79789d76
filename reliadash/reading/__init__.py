"""From the bytes of a file to life data or a maintenance log. `reader` is the way in."""
