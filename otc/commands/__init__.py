"""What dealers do."""
