"""Ordering reports, and issuing them."""
