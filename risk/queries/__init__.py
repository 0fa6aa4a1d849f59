"""What market data would do."""
