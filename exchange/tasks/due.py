"""Activates orders whose time has come, and ends last looks that no one answered."""

from time import sleep

from celery import shared_task

from clearing.commands import submit
from clearing.models import Order
from clearing.queries.market import present
from clearing.queries.orders import open_at
from exchange.commands.matching import EXPIRY_TASK, LAST_LOOK
from exchange.commands.orders import ActivateOrder
from exchange.commands.quotes import ExpireLastLook
from exchange.models import LastLook


@shared_task(name=EXPIRY_TASK)
def expire_last_looks() -> None:
    """A tick is ten times as long as a last look, so each wakes this. The deadline itself is in the row."""
    if first := LastLook.objects.filter(status=LastLook.Status.OPEN).order_by("expires_at").first():
        sleep(max(min(first.expires_at - present().now, LAST_LOOK).total_seconds(), 0))
        run_due()


def run_due() -> None:
    now = present().now
    overdue = LastLook.objects.filter(status=LastLook.Status.OPEN, expires_at__lte=now)
    for number in overdue.order_by("number").values_list("number", flat=True):
        submit(ExpireLastLook(look=number))
    ripe = Order.objects.filter(open_at(now), priority=None, activates_at__lte=now)
    for number in ripe.order_by("activates_at", "number").values_list("number", flat=True):
        submit(ActivateOrder(order=number))
