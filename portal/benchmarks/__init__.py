"""Each benchmark sets the real commands against a yardstick, measured in the same run: see docs/benchmarks.md."""
