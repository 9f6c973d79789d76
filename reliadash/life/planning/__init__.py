"""Questions about the future: failures among the units in service, and the size of a test."""
