"""What the web server takes in at all, whichever door it is for: see docs/input-limits.md."""
