"""Commands that turn market data into risk parameters."""
