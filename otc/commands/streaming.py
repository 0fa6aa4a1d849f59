"""Liquidity providers, and the spot quotations that they stream (CR 8, 11.2, 11.3)."""

from collections.abc import Collection
from datetime import timedelta
from decimal import Decimal
from typing import Annotated

from django.db.models import QuerySet
from pydantic import Field

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.accounts import account_prefix
from clearing.commands.lookups import bad_terms, check_new, find, not_found
from clearing.commands.members import MemberCode
from clearing.commands.orders import republished
from clearing.commands.path.terms import CodeOf, Figure, Name, TaxNumber, Terms
from clearing.models import Member, Mode, SettlementAccount, Stream, TradeAccount
from clearing.rules.access import Access
from clearing.rules.instruments import Side
from clearing.rules.price_band import check_price
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from otc.commands.entry import Intent
from otc.models import StreamedQuotation
from otc.queries.providers import depths

# One for all providers' quotations: a member's offer may take from any of them.
PROVIDERS_LOCK = "liquidity providers"
MOST_LEVELS = 10
MOST_INSTRUMENTS = 50

CreditLimit = Annotated[Figure, Field(ge=0)]


class AddProvider(Command):
    """It gets the account CODE-1, with the trade account CODE-1T. With no credit limit, none is checked."""

    power = Power.OPERATE
    is_market_wide = True

    code: MemberCode
    name: Name = ""
    tax_number: TaxNumber = ""
    credit_limit: CreditLimit | None = None  # RUB

    def apply(self, books: Books) -> Result:
        account, trade_account = (f"{account_prefix(self.code)}{end}" for end in ("1", "1T"))
        for register, code in ((Member, self.code), (SettlementAccount, account), (TradeAccount, trade_account)):
            check_new(register, code)
        terms = self.model_dump() | {"name": self.name or self.code}
        Member.objects.create(category=Member.Category.PROVIDER, status=Member.Status.ADMITTED, **terms)
        SettlementAccount.objects.create(
            code=account, member_id=self.code, level=1, purpose=SettlementAccount.Purpose.OWN
        )
        TradeAccount.objects.create(code=trade_account, account_id=account)
        return {"account": account, "trade_account": trade_account}


class SetCreditLimit(Command):
    """Trades that are made stand. With none given, none is checked."""

    power = Power.SET_RISK
    is_market_wide = True

    provider: CodeOf
    credit_limit: CreditLimit | None = None  # RUB

    def apply(self, books: Books) -> None:
        if not find(books, Member, self.provider).is_provider:
            raise not_found(self.provider)
        Member.objects.filter(code=self.provider).update(credit_limit=self.credit_limit)


class Level(Terms):
    price: Figure
    lots: Figure


class Prices(Terms):
    instrument: CodeOf
    bids: Annotated[tuple[Level, ...], Field(max_length=MOST_LEVELS)] = ()
    asks: Annotated[tuple[Level, ...], Field(max_length=MOST_LEVELS)] = ()


class StreamQuotes(Command):
    """Replaces all that the provider quotes in these spot instruments. It is firm for `seconds`, or until replaced."""

    power = Power.STREAM_QUOTES

    trade_account: CodeOf
    instruments: Annotated[tuple[Prices, ...], Field(min_length=1, max_length=MOST_INSTRUMENTS)]
    seconds: Annotated[int, Field(ge=1, le=300)] = 10

    def state_needs(self, needs: Needs) -> None:
        needs.instruments.add(PROVIDERS_LOCK)
        needs.trade_accounts.add(self.trade_account)

    def apply(self, books: Books) -> None:
        levels = books.levels(self.trade_account)
        provider = books.members[levels[0].account.member] if levels else None
        if not (provider and provider.is_provider and books.caller.acts_for(provider.code)):
            raise not_found(self.trade_account)
        codes = [each.instrument for each in self.instruments]
        if len(set(codes)) < len(codes):
            raise bad_terms("CR 11.3", _("An instrument is given twice."), _("Give each once, with all its levels."))
        rows = [row for prices in self.instruments for row in self._rows(books, provider.code, prices)]
        StreamedQuotation.objects.filter(member=provider, instrument__in=codes).delete()
        StreamedQuotation.objects.bulk_create(rows)
        announce_depth(books, books.published.instruments.keys() & codes)

    def _rows(self, books: Books, provider: str, prices: Prices) -> list[StreamedQuotation]:
        bids, asks = ([level.price for level in side] for side in (prices.bids, prices.asks))
        if len(set(bids)) < len(bids) or len(set(asks)) < len(asks) or (bids and asks and max(bids) > min(asks)):
            message = _("In {instrument} a price is given twice, or a bid is above an ask.")
            raise bad_terms("CR 11.3", message, _("Correct its levels."), instrument=prices.instrument)
        return [
            StreamedQuotation(
                member_id=provider,
                login=books.caller.login,
                trade_account_id=self.trade_account,
                instrument_id=prices.instrument,
                side=side.value,
                price=self._checked_price(books, prices.instrument, side, level),
                lots=int(level.lots),
                journal=books.journal,
                expires_at=books.now + timedelta(seconds=self.seconds),
            )
            for side, levels in ((Side.BUY, prices.bids), (Side.SELL, prices.asks))
            for level in levels
        ]

    def _checked_price(self, books: Books, code: str, side: Side, level: Level) -> Decimal:
        terms = self.trade_account, code, side, level.lots, level.price
        _levels, instrument, dates, *_rest = Intent(books.caller, Mode.PROVIDER, Access.SUPPLIER, *terms).admit(books)
        if not instrument.is_plain_spot:
            raise swaps_go_by_auction()
        check_price(books.valuation, instrument, dates, level.price)
        return level.price.quantize(instrument.tick)


class ExpireQuotes(Command):
    """Clears away streamed quotations that have gone stale, and tells the screens."""

    power = Power.AUTOMATE

    def state_needs(self, needs: Needs) -> None:
        needs.instruments.add(PROVIDERS_LOCK)

    def apply(self, books: Books) -> None:
        _remove(books, StreamedQuotation.objects.filter(expires_at__lte=books.now))


def withdraw_stream(books: Books, provider: str) -> None:
    _remove(books, StreamedQuotation.objects.filter(member=provider))


def announce_depth(books: Books, instruments: Collection[str]) -> None:
    for depth in depths(books.present, instruments):
        books.outbox.tell(Stream.DEPTH, depth)


def announce_every_depth(books: Books) -> None:
    """A new band, tick or calendar changes which quotations can be taken."""
    announce_depth(books, set(StreamedQuotation.objects.values_list("instrument", flat=True)))


republished.register(announce_every_depth)


def swaps_go_by_auction() -> Refusal:
    return bad_terms(
        "OTC 9.12",
        _("Providers stream only spot, and deal swaps in auctions."),
        _("Use a spot instrument, or an auction."),
    )


def _remove(books: Books, quotations: QuerySet[StreamedQuotation]) -> None:
    instruments = set(quotations.values_list("instrument", flat=True))
    quotations.delete()
    announce_depth(books, instruments)
