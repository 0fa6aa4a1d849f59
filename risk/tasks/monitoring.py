"""Watches best prices from beside the order path, which so does nothing for it."""

from clearing.commands import submit
from clearing.queries.market import present
from clearing.reactions import ticked
from risk.commands.band_alerts import NoteBestPrices
from risk.commands.widening import WidenAutomatically
from risk.queries.band_alerts import due_to_widen, review
from risk.queries.best_prices import sample


def watch_bands() -> None:
    """Only a change is journalled, so a quiet market costs a few reads."""
    now = present()
    near = sample(now)
    if any(review(now, near)):
        submit(NoteBestPrices.of(near))
    for alert in due_to_widen(now):
        submit(WidenAutomatically(**alert.bound._asdict()))


ticked.register(watch_bands)
