"""What changes the life: regression and accelerated life."""
