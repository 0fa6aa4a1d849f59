"""Scenarios: YAML stories of commands and expected figures. The format is in docs/scenarios.md."""
