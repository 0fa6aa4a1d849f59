"""Evidence that nothing has been lost: replays, the record of an order, and backups."""
