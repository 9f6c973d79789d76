"""The views of what a log measured, and of what its faults stop."""
