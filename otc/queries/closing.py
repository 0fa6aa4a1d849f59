"""The house's closing auctions. Nothing here is scoped: it is for the house alone."""

from django.db.models import QuerySet

from clearing.queries.orders import under
from otc.models import Auction


def closing_auctions(account: str = "") -> QuerySet[Auction]:
    """All of them, or those for one level-1 account."""
    auctions = Auction.objects.exclude(closing_side="")
    return auctions.filter(under(account, "trade_account__account")) if account else auctions
