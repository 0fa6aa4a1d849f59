"""Pure: what a report is made of, and when a netting settles."""
