"""A study in, files to send round out."""
