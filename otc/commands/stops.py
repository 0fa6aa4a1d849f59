"""What a stop, or any block, ends besides offers."""

from django.db.models import Q

from clearing.commands import Books, orders
from clearing.commands.flags import Stop, stopped
from clearing.models import Order
from otc.commands.batches import end_batch
from otc.commands.floor import Floor, lock_of_auction
from otc.models import Auction, Batch, Forwarding, Quotation
from otc.queries.auctions import is_live


def end_dealing(books: Books, stop: Stop) -> None:
    """The member's lock is held, so nothing new can come."""
    own = list(Auction.objects.filter(is_live(books.now), stop.instructions, closing_side="").order_by("number"))
    quoted = dict(Quotation.objects.filter(is_live(books.now), stop.instructions).values_list("number", "auction"))
    for number in {*(auction.number for auction in own), *quoted.values()}:
        books.hold_lock(lock_of_auction(number))
    for auction in Auction.objects.filter(number__in=quoted.values()).order_by("number"):
        floor = Floor(books, auction)
        floor.end_quotations([each for each in floor.quotations if each.number in quoted], Quotation.Status.WITHDRAWN)
        floor.announce()
    for auction in own:
        Floor(books, auction).end(Auction.Status.CANCELLED)
    batches = list(Batch.objects.filter(stop.instructions, status=Batch.Status.RUNNING, expires_at__gt=books.now))
    for batch in batches:
        end_batch(books, batch, Batch.Status.CANCELLED)
    stop.auctions, stop.quotations, stop.batches = len(own), len(quoted), len(batches)
    if stop.login:
        _end_forwarded(books, stop)


def _end_forwarded(books: Books, stop: Stop) -> None:
    """What the dealer sent on for other members stands on their accounts. Each offer takes its pair with it."""
    waiting = Forwarding.objects.filter(login=stop.login, status=Forwarding.Status.WAITING)
    sent_on = orders.open_orders(books, Q(number__in=waiting.values("offer")))
    orders.cancel(books, sent_on, Order.Reason.FORWARDING)
    stop.offers += len(sent_on)


stopped.register(end_dealing)
