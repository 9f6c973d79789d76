"""Changes to a study. Each returns a new one, or raises InputError and changes nothing."""
