"""Market data, and the risk parameters that are made from it."""
