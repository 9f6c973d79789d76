"""The parts of a study. Their fields are the saved file's format: see docs/studies.md before changing one."""
