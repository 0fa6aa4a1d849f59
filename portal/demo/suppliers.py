"""Simulated suppliers and providers: they answer auctions, stream quotations, and now and then ask for prices."""

from datetime import timedelta
from decimal import Decimal
from random import Random

from clearing.commands import Command, Result, submit
from clearing.queries.market import Present
from clearing.rules.instruments import Section, Side
from clearing.rules.money import ONE
from clearing.rules.roles import Role
from otc.commands.auctions import OpenAuction, TakeQuote
from otc.commands.quotations import QuoteBothWays
from otc.commands.streaming import Level, Prices, StreamQuotes
from otc.models import Auction, Quotation, StreamedQuotation
from otc.queries.auctions import is_live, ladders
from otc.queries.offers import Listing, listings
from portal.demo.cast import PROVIDERS, SIMULATED, STREAMED, login_of
from portal.demo.dealers import TOLERANCE, lots_worth, own_seat

CHANCE_OF_A_NEW_PRICE = 0.2
STREAM_STANDS_SECONDS = 60
STREAM_RENEWED_AFTER = timedelta(seconds=20)
AUCTION_SECONDS = 90
DECIDES_WITH = timedelta(seconds=8)  # still to go
# A visitor's price waits this long for a rival's, and is then taken if it is best.
TAKES_VISITORS_AFTER = timedelta(seconds=8)


class Suppliers:
    def __init__(self, now: Present, chance: Random) -> None:
        self._now, self._chance = now, chance
        self._listed = {each.instrument.code: each for each in listings(now, Section.FX) if each.band}

    def act(self) -> None:
        """One moment of the live market."""
        self.answer(reprice=True)
        for provider in PROVIDERS:
            fresh = self._now.now + timedelta(seconds=STREAM_STANDS_SECONDS) - STREAM_RENEWED_AFTER
            standing = StreamedQuotation.objects.filter(member=provider, expires_at__gt=fresh)
            if standing.count() < 4 * len(self._listed.keys() & STREAMED):
                self.stream(provider)
        own = list(Auction.objects.filter(is_live(self._now.now), member__in=SIMULATED, closing_side=""))
        for auction, ladder in zip(own, ladders(own).values(), strict=True):
            self._decide(auction, [*ladder.best.bids, *ladder.best.asks])
        if not own and self._listed:
            self.ask(self._chance.choice(SIMULATED))

    def answer(self, *, reprice: bool = False) -> None:
        """Each gives a first price at once. With `reprice`, some think again in a visitor's auction."""
        auctions = list(Auction.objects.filter(is_live(self._now.now), instrument__in=self._listed))
        quoted = set(Quotation.objects.filter(auction__in=auctions).values_list("auction", "member"))
        for auction in auctions:
            may_change = reprice and auction.member_id not in SIMULATED
            for member in {*SIMULATED, *(PROVIDERS if auction.asks_providers else ())} - {auction.member_id}:
                is_first = (auction.number, member) not in quoted
                if is_first or (may_change and self._chance.random() < CHANCE_OF_A_NEW_PRICE):
                    self._quote(auction, member)

    def ask(self, member: str) -> Result | None:
        listed = self._listed[self._chance.choice(sorted(self._listed))]
        auction = OpenAuction(
            trade_account=own_seat(member).trade_account,
            instrument=listed.instrument.code,
            lots=lots_worth(self._now, listed.instrument, self._chance.randint(5, 25)),
            seconds=min(AUCTION_SECONDS, listed.instrument.longest_auction_seconds),
            show_name=self._chance.random() < 0.5,
        )
        return _send(member, auction)

    def take_best(self, number: int) -> None:
        auction = Auction.objects.get(number=number)
        if best := self._chance.choice(ladders([auction])[number].best):
            _send(auction.member_id, TakeQuote(quote=best[0].number))

    def stream(self, provider: str) -> None:
        def levels(listed: Listing, side: Side) -> tuple[Level, ...]:
            near, far = self._price(listed, side, 4, 14), self._price(listed, side, 15, 30)
            sizes = (
                lots_worth(self._now, listed.instrument, self._chance.randint(*each)) for each in ((5, 20), (30, 80))
            )
            return tuple(
                Level(price=price, lots=lots) for price, lots in dict(zip((near, far), sizes, strict=True)).items()
            )

        prices = tuple(
            Prices(instrument=code, bids=levels(listed, Side.BUY), asks=levels(listed, Side.SELL))
            for code in STREAMED
            if (listed := self._listed.get(code))
        )
        if prices:
            _send(
                provider,
                StreamQuotes(trade_account=f"{provider}-1T", instruments=prices, seconds=STREAM_STANDS_SECONDS),
            )

    def _quote(self, auction: Auction, member: str) -> None:
        bid, ask = (self._price(self._listed[auction.instrument_id], side, 2, 16) for side in Side)
        account = f"{member}-1T" if member in PROVIDERS else own_seat(member).trade_account
        _send(member, QuoteBothWays(auction=auction.number, trade_account=account, bid=bid, ask=ask))

    def _decide(self, auction: Auction, best: list[Quotation]) -> None:
        if not (listed := self._listed.get(auction.instrument_id)) or not (band := listed.band):
            return
        for quotation in best:
            is_fair = abs(quotation.price - band.fair) <= (band.high - band.low) * TOLERANCE
            is_visitors = quotation.member_id not in (*SIMULATED, *PROVIDERS)
            has_waited = quotation.at <= self._now.now - TAKES_VISITORS_AFTER
            if is_fair and is_visitors and (has_waited or auction.expires_at - self._now.now < DECIDES_WITH):
                _send(auction.member_id, TakeQuote(quote=quotation.number))
                return
        if auction.expires_at - self._now.now < DECIDES_WITH:
            self.take_best(auction.number)

    def _price(self, listed: Listing, side: Side, least: int, most: int) -> Decimal:
        """So many ten-thousandths of the band from the central price, and at least a tick; a swap's band is narrow."""
        band, tick = listed.band, listed.instrument.tick
        assert band
        share = Decimal(self._chance.randint(least, most)).scaleb(-4) * (25 if listed.instrument.far else 4)
        away = max((band.high - band.low) * share // tick, ONE) * tick
        return band.fair - away if side is Side.BUY else band.fair + away


def _send(member: str, command: Command) -> Result | None:
    answer = submit(command, login_of(member, Role.PROVIDER if member in PROVIDERS else Role.DEALER))
    return None if answer.refusal else answer.result
