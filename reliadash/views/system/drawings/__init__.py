"""The plant's charts and diagrams."""
