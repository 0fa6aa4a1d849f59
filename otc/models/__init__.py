"""The registers of auctions, providers' quotations, batches, forwarded offers and applications."""

from otc.models.access import Application
from otc.models.auctions import Auction, AuctionLimits, Quotation
from otc.models.batches import Batch, BatchSlice
from otc.models.forwarding import Forwarding, ForwardingCode
from otc.models.providers import StreamedQuotation

__all__ = [
    "Application",
    "Auction",
    "AuctionLimits",
    "Batch",
    "BatchSlice",
    "Forwarding",
    "ForwardingCode",
    "Quotation",
    "StreamedQuotation",
]
