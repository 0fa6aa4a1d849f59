"""Work that a command has left for later."""
