"""What the tickets cost, measured by replaying them against hourly production, with no model of failure."""
