"""What dealers see."""
