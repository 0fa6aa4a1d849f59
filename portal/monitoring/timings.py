"""What this one process has counted since it started."""

from prometheus_client import CollectorRegistry, Counter, Histogram

BUCKETS = (0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10)
DOORS = ("api", "admin", "static", "pages")
OUTCOMES = ("done", "refused", "repeat", "undone", "fault")

OWN = CollectorRegistry()
REQUEST_SECONDS = Histogram(
    "novate_process_request_seconds", "Time to answer a request.", ["door", "status"], registry=OWN, buckets=BUCKETS
)
BATCH_SECONDS = Histogram(
    "novate_process_batch_seconds", "Time from a batch of commands to its commit.", registry=OWN, buckets=BUCKETS
)
_COMMANDS = Counter("novate_process_commands", "Commands that this process ran.", ["outcome"], registry=OWN)
# Each is there from the start, or Prometheus would miss its rise from nothing to one.
COMMANDS = {outcome: _COMMANDS.labels(outcome) for outcome in OUTCOMES}
for _door in DOORS:
    REQUEST_SECONDS.labels(_door, "5xx")
