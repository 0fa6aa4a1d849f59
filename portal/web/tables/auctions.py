"""The history of auctions and quotations."""

from django.utils.translation import gettext_lazy as _

from clearing.models.labels import SIDES
from otc.models import Auction, Quotation
from portal.web.tables.columns import Code, Day, Figure, Moment, Price, Quantity, Status, StatusNow, Text
from portal.web.tables.filters import BUT_REPO, Filters, choice, day
from portal.web.tables.listing import Table

QUOTATION_STATUSES = dict(Quotation.Status.choices)


class _HistoryFilters(Filters):
    kinds = BUT_REPO

    member = choice(_("Member"), "member")
    instrument = choice(_("Instrument"), "instrument")
    since = day(_("From"), "trade_date", "gte")
    until = day(_("To"), "trade_date", "lte")


class Auctions(Table):
    searched = ("number", "reference", "client", "login", "instrument__code", "status")
    filters = _HistoryFilters
    for_house_only = ("member",)
    in_files_only = ("lots", "near_date", "far_date", "trade_account", "client", "login", "reference")

    number = Code(_("No."), route="auction")
    at = Moment(_("Opened"), time_only=True)
    member = Code(_("Consumer"), "member_id")
    instrument = Code(_("Instrument"), "instrument_id")
    lots = Figure(_("Lots"), places=0)
    quantity = Quantity(_("Quantity"))
    near_date = Day(_("Value date"))
    far_date = Day(_("Far date"))
    status = StatusNow(_("Status"), dict(Auction.Status.choices))
    side = Status(_("Side"), SIDES)
    price = Price(_("Price"))
    trade = Code(_("Trade"), route="trade")
    trade_account = Code(_("Trade account"), "trade_account_id")
    client = Code(_("Client"))
    login = Code(_("Dealer"))
    reference = Text(_("Reference"))


class ShownQuotations(Table):
    """One auction's, as its consumer was shown them. Only the house learns whose they were."""

    searched = ("price", "status")
    for_house_only = ("member",)

    at = Moment(_("Time"), time_only=True)
    member = Code(_("Supplier"), "member_id")
    side = Status(_("Was"), {"buy": _("A bid"), "sell": _("An ask")})
    price = Price(_("Price"))
    status = StatusNow(_("Outcome"), QUOTATION_STATUSES)


class OwnQuotations(Table):
    searched = ("auction__number", "reference", "client", "login", "instrument__code", "status")
    filters = _HistoryFilters
    in_files_only = ("number", "trade_account", "client", "reference")

    number = Code(_("No."))
    at = Moment(_("Time"), time_only=True)
    auction = Code(_("Auction"), "auction_id")
    instrument = Code(_("Instrument"), "instrument_id")
    lots = Figure(_("Lots"), places=0)
    side = Status(_("Side"), SIDES)
    price = Price(_("Price"))
    was_best = Status(_("Was best"), {True: _("Yes"), False: _("No")})
    status = StatusNow(_("Outcome"), QUOTATION_STATUSES)
    trade = Code(_("Trade"), route="trade")
    trade_account = Code(_("Trade account"), "trade_account_id")
    client = Code(_("Client"))
    login = Code(_("Dealer"))
    reference = Text(_("Reference"))
