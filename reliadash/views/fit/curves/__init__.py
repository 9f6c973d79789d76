"""Curves through a table of reliabilities."""
