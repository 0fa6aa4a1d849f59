"""What dealers, providers, outside exchanges and the exchange's staff do."""
