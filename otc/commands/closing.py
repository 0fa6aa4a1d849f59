"""The house's RFS auctions for an account in mandatory closing (OPS, Mandatory closing; OTC 9).

To suppliers one looks like any unnamed auction, so they learn neither its side nor that anyone is in trouble.
"""

from datetime import timedelta
from decimal import Decimal
from typing import Annotated, Any

from pydantic import Field

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.close_out import closing_out
from clearing.commands.lookups import bad_terms, not_found, not_open, own_levels
from clearing.commands.notices import News, notify
from clearing.commands.path.books import call_met
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure, Number
from clearing.models import Mode, Notice, SettlementAccount, Trade
from clearing.queries.balancing import has_defaulted
from clearing.rules.access import Access
from clearing.rules.accounts import Account, Level, check_usable
from clearing.rules.closing_checks import CLAUSE, check_closable, check_not_harmed, check_within_position
from clearing.rules.hours import offer_deadline
from clearing.rules.instruments import Side
from clearing.rules.open_orders import footprint
from clearing.rules.phrases import Amount
from clearing.rules.price_band import check_price
from clearing.rules.roles import THE_SYSTEM, Power
from clearing.rules.single_limit import single_limit
from clearing.rules.wording import gettext_noop as _
from otc.commands.auctions import TakeQuote, check_length, check_open, standing_quotation
from otc.commands.entry import Admitted, Checked, Intent
from otc.commands.floor import Floor, lock_of_auction
from otc.models import Auction, Quotation
from otc.queries.auctions import is_live
from otc.queries.closing import closing_auctions
from otc.rules import offers
from otc.rules.closing import closes_positions, closing_side, limit_after, most_to_close

# How its member tells the trade from its own, in the register and in reports.
REFERENCE = "CLOSING"
TRADED = News(
    Notice.Kind.CLOSING,
    _("The clearing house closed {quantity} {asset} on {account} by auction, at {price}: trade {trade}."),
    _("Closing trade on {account}: {quantity} {asset}"),
)


class OpenClosingAuction(Command):
    """Asks the other members' suppliers for prices, to close part of a position of the level-1 account above."""

    power = Power.OPERATE

    trade_account: CodeOf
    instrument: CodeOf
    lots: Figure
    seconds: Annotated[int, Field(ge=0, le=86_400)] = 60

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True

    def apply(self, books: Books) -> Result:
        levels, instrument, dates, *_rest = _admit(books, self.trade_account, self.instrument, self.lots)
        check_length(instrument, self.seconds)
        top = levels[-1].account
        closes_at = books.published.hours_of(instrument).close_of_offers(books.today)
        auction = Auction(
            number=books.numbers.draw(Series.AUCTION),
            at=books.now,
            trade_date=books.today,
            expires_at=min(books.now + timedelta(seconds=self.seconds), closes_at),
            member_id=top.member,
            login=books.caller.login,
            trade_account_id=self.trade_account,
            client=_client_of(levels),
            reference=REFERENCE,
            instrument_id=instrument.code,
            lots=int(self.lots),
            quantity=int(self.lots) * instrument.lot,
            near_date=dates.near,
            closing_side=closing_side(top, instrument.base).value,
            best_only=False,
            show_name=False,
            asks_providers=False,
        )
        books.add(auction)
        Floor(books, auction, ()).announce()
        return {"auction": auction.number}


class TakeClosingQuote(TakeQuote):
    """Deals at exactly this quotation's price, or not at all. The closed account pays the usual fee.

    Its own blocks and prohibitions do not apply. The supplier is checked as in any auction.
    """

    power = Power.OPERATE

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True

    def _chosen(self, books: Books) -> tuple[Floor, Quotation]:
        quoted = Quotation.objects.select_related("auction").filter(auction__in=closing_auctions())
        if (found := quoted.filter(number=self.quote).first()) is None:
            raise not_found(self.quote)
        floor = Floor(books, found.auction)
        return floor, standing_quotation(floor, found)

    def _check_consumer(self, floor: Floor, quotation: Quotation) -> Checked:
        """A refusal leaves the auction open, for a better price."""
        books, auction, side = floor.books, floor.auction, Side(floor.auction.closing_side)
        if quotation.side == side:
            message, remedy = _("That quotation would add to the position."), _("Take one on the other side.")
            raise bad_terms(CLAUSE, message, remedy)
        lots, price = Decimal(auction.lots), quotation.price
        levels, instrument, dates, *_rest = admitted = _admit(
            books, auction.trade_account_id, auction.instrument_id, lots, side
        )
        if dates.near != auction.near_date:
            floor.end(Auction.Status.CANCELLED)
            raise not_open("OTC 9.20", _("A change of calendar has moved this auction's value dates."))
        check_price(books.valuation, instrument, dates, price)
        if not has_defaulted(books.present, top := levels[-1].account):
            now = single_limit(books.valuation, top.portfolio).limit
            then = limit_after(books.valuation, top, instrument, dates, side, auction.lots, price)
            check_not_harmed(top.code, now, then, _("Wait for a better price."))
        terms = auction.trade_account_id, instrument.code, side, lots, price
        intent = Intent(THE_SYSTEM, Mode.AUCTION, Access.CONSUMER, *terms, client=auction.client, reference=REFERENCE)
        party = intent.party(books, admitted.account) or books.members[top.member]
        effect = footprint(books.valuation, intent.deal(books, admitted, price))
        return Checked(intent.order(books, admitted, party.identity), effect, None)

    def _traded(self, books: Books, trade: Trade) -> None:
        top, asset = books.lineage(trade.account_id)[-1], books.published.instruments[trade.instrument_id].base
        terms: dict[str, Any] = {"quantity": Amount(trade.quantity), "price": Amount(trade.price, 2)}
        notify(books, TRADED, top, asset, page=f"/trades/{trade.number}/", trade=trade.number, **terms)


class CancelClosingAuction(Command):
    power = Power.OPERATE

    auction: Number

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True

    def apply(self, books: Books) -> None:
        if (auction := closing_auctions().filter(number=self.auction).first()) is None:
            raise not_found(self.auction)
        check_open(floor := Floor(books, auction))
        floor.end(Auction.Status.CANCELLED)


def _admit(books: Books, trade_account: str, code: str, lots: Decimal, side: Side | None = None) -> Admitted:
    """The house's checks, in place of those that keep the member from trading."""
    levels = own_levels(books, trade_account)
    top = levels[-1].account
    check_closable(top, books.now, is_defaulted=has_defaulted(books.present, top))
    for level in levels:
        check_usable(level.trade_account, (), level.is_closed or level.account.is_closed)
    offers.check_hours(books.valuation, books.now, code)
    instrument = offers.check_terms(books.published, code, lots, None)
    if not closes_positions(instrument):
        message, remedy = _("{instrument} closes no position."), _("Choose a spot or a future against RUB.")
        raise bad_terms(CLAUSE, message, remedy, instrument=code)
    dates = offers.check_dates(books.valuation, instrument)
    most = most_to_close(top, instrument, side or closing_side(top, instrument.base))
    check_within_position(top, instrument.base, lots * instrument.lot, most)
    # The member's own trading times do not bind the house; a currency's netting does.
    return Admitted(levels, instrument, dates, offer_deadline(books.published, books.now, (), instrument, dates))


def _client_of(levels: list[Level]) -> str:
    """An account that is kept for one client trades in that client's name (CR 13.13)."""
    kept = SettlementAccount.objects.filter(code__in=[each.account.code for each in levels]).exclude(client=None)
    return row.client_code if (row := kept.order_by("-level").first()) else ""


def end_needless_auctions(books: Books, account: Account) -> None:
    if account.is_in_closing(books.now) or has_defaulted(books.present, account):
        return
    for auction in closing_auctions(account.code).filter(is_live(books.now)).order_by("number"):
        books.hold_lock(lock_of_auction(auction.number))
        Floor(books, auction).end(Auction.Status.CANCELLED)


def end_auctions_of(books: Books, member: str) -> None:
    for auction in closing_auctions().filter(is_live(books.now), member=member).order_by("number"):
        Floor(books, auction).end(Auction.Status.CANCELLED)


call_met.register(end_needless_auctions)
closing_out.register(end_auctions_of)
