"""What changes the life."""
