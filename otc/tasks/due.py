"""Sends batches' offers when they are due, and sweeps what has expired."""

from celery import shared_task

from clearing.commands import submit
from clearing.queries.market import present
from clearing.rules.refusals import Refusal
from otc.commands.auctions import ExpireAuctions
from otc.commands.batches import RUN_TASK, RunSlice
from otc.commands.forwarding import ExpireForwardings
from otc.commands.streaming import ExpireQuotes
from otc.models import Auction, Batch, Forwarding, StreamedQuotation
from otc.rules.offers import check_hours


@shared_task(name=RUN_TASK)
def run_batches() -> None:
    """Every offer that is due by now, oldest first, each after the answer to its batch's last."""
    now, held_up = present(), set[int]()
    due = Batch.objects.filter(status=Batch.Status.RUNNING, next_at__lte=now.now).order_by("next_at", "number")
    while batch := due.exclude(number__in=held_up).first():
        try:
            if batch.expires_at > now.now:
                check_hours(now.valuation, now.now, batch.instrument_id)  # or each tick would journal a refusal
            submit(RunSlice(batch=batch.number)).or_raise()
        except Refusal:
            held_up.add(batch.number)


def sweep() -> None:
    now = present().now
    for waiting, command in (
        (Auction.objects.filter(status=Auction.Status.OPEN), ExpireAuctions),
        (StreamedQuotation.objects.all(), ExpireQuotes),
        (Forwarding.objects.filter(status=Forwarding.Status.WAITING), ExpireForwardings),
    ):
        if waiting.filter(expires_at__lte=now).exists():
            submit(command())
