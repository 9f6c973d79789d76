"""What a plant earns, and what would make it earn more. Times are in hours, and rates per hour."""
