"""Blocks in, files to send round out."""
