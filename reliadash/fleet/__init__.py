"""A maintenance log of many assets: its outages, rates, lives and trend."""
