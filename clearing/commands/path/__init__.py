"""The command path: lock, load, decide, write, commit, publish."""
