"""Reports: what they say, how they are rendered, and their archive."""
