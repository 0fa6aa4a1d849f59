"""The tables, by subject. Each module lists its own in TABLES."""
