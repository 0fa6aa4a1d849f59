"""The transactions, by subject. Each module lists its own in TRANSACTIONS."""
