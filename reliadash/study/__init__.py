"""The saved document: its files, settings, edits and migrations."""
