"""Forms. Each only translates its input into commands."""
