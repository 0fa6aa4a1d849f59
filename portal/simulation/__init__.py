"""A seeded random market, checked after every step. See docs/simulation.md."""
