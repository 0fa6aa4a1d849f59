"""What the exchange shows, and what its commands need to know."""
