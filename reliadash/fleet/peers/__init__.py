"""How assets, and groups of them, stand against one another."""
