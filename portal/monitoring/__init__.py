"""What tells the house how its system runs: logs, metrics, readiness and alarms."""
