"""Keeping work safe: undo and redo, and saving as the user goes."""
