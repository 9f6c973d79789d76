"""A report as a PowerPoint deck, with charts that PowerPoint can edit."""
