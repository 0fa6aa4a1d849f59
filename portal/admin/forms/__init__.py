"""The operators' forms. None saves a row: each turns its input into commands."""
