"""Simulated dealers. They send real commands under their members' logins, and can be refused like anyone."""

from datetime import timedelta
from decimal import Decimal
from random import Random

from clearing.commands import Command, Result, submit
from clearing.models import Mode, Order
from clearing.queries.market import Present
from clearing.queries.orders import open_at
from clearing.rules.instruments import Section, Side, Specification
from clearing.rules.price_band import Band
from clearing.rules.roles import Role
from otc.commands.offers import Accept, Cancel, Decline, Offer
from otc.queries.offers import listings
from portal.demo.cast import MILLION, PLAYED, SEATS, SIMULATED, Seat, login_of

ANSWERS_AFTER = timedelta(seconds=3)
# Longer, so that a visitor with two windows can match an open offer first.
TAKES_AFTER = timedelta(seconds=12)
WITHDRAWS_AFTER = timedelta(minutes=5)
OFFERS_TO_EACH = 2
CHANCE_OF_AN_OFFER = 0.15
# A dealer accepts a price that is worse than the central one by up to this share of the band.
TOLERANCE = Decimal("0.05")
BORROWED_AGAINST = ("OKA_REPO_ON", "OKA_REPO_1W", "GOV-SHORT_REPO_1W")


class Dealers:
    def __init__(self, now: Present, chance: Random) -> None:
        self._now, self._chance = now, chance
        self._listed = {each.instrument.code: each for each in listings(now, Section.FX) if each.band}
        self._repos = {each.instrument.code: each for each in listings(now) if each.band and each.instrument.is_repo}

    def act(self) -> None:
        """One moment of the live market."""
        offers = list(Order.objects.filter(open_at(self._now.now), mode=Mode.CCP).order_by("number"))
        for offer in offers:
            self._consider(offer)
        for member in PLAYED:
            named = [each for each in offers if each.counterparty_id == member and each.member_id in SIMULATED]
            repos = [each for each in named if each.repo_terms]
            if not repos:
                self.offer_repo(own_seat(self._chance.choice(SIMULATED)), member)
            named = [each for each in named if each not in repos]
            if not named or (len(named) < OFFERS_TO_EACH and self._chance.random() < CHANCE_OF_AN_OFFER):
                self.offer(own_seat(self._chance.choice(SIMULATED)), member)

    def offer(self, seat: Seat, to: str = "", *, off_market: bool = False) -> Result | None:
        """A few million roubles' worth, near the central price or, `off_market`, too good for others to take."""
        if not (priced := sorted(code for code, each in self._listed.items() if not each.instrument.is_on_benchmark)):
            return None
        chance = self._chance
        listed = self._listed[chance.choice(priced)]
        instrument, band, side = listed.instrument, listed.band, chance.choice(list(Side))
        assert band
        lots = lots_worth(self._now, instrument, chance.randint(2, 14))
        share = Decimal(chance.randint(100, 150) if off_market else chance.randint(-10, 10)).scaleb(-3)
        away = (band.high - band.low) * share // instrument.tick * instrument.tick
        offer = Offer(
            trade_account=seat.trade_account,
            instrument=instrument.code,
            side=side,
            lots=lots,
            price=band.fair - away if side is Side.BUY else band.fair + away,
            counterparty=to,
            client=seat.client,
            reference=self._reference(),
        )
        return _send(seat.member, offer)

    def offer_repo(self, seat: Seat, to: str) -> None:
        """It asks to borrow a few million roubles, at a little over the central rate."""
        if (listed := self._repos.get(self._chance.choice(BORROWED_AGAINST))) and listed.band:
            offer = Offer(
                trade_account=seat.trade_account,
                instrument=listed.instrument.code,
                side=Side.BUY,
                value=Decimal(self._chance.randint(3, 9) * MILLION),
                price=min(listed.band.fair + self._chance.randint(5, 25) * listed.instrument.tick, listed.band.high),
                counterparty=to,
            )
            _send(seat.member, offer)

    def trade(self, maker: Seat, taker: Seat) -> None:
        if offered := self.offer(maker, taker.member):
            self._accept(offered["offer"], taker)

    def _consider(self, offer: Order) -> None:
        age, listed = self._now.now - offer.at, (self._listed | self._repos).get(offer.instrument_id)
        if offer.member_id in SIMULATED:
            if age > WITHDRAWS_AFTER:
                _send(offer.member_id, Cancel(offer=offer.number))
        elif listed is None or listed.band is None:
            return
        elif offer.counterparty_id in SIMULATED and age >= ANSWERS_AFTER:
            seat = own_seat(offer.counterparty_id)
            if not (_is_fair(offer, listed.band) and self._accept(offer.number, seat)):
                _send(seat.member, Decline(offer=offer.number))
        elif offer.counterparty_id is None and age >= TAKES_AFTER and _is_fair(offer, listed.band):
            seat = own_seat(SIMULATED[offer.number % len(SIMULATED)])
            opposite = Offer(
                trade_account=seat.trade_account,
                instrument=offer.instrument_id,
                side=Side(offer.side).opposite,
                lots=Decimal(offer.lots),
                value=offer.value,
                price=offer.price,
            )
            # The key makes it one try for each offer, whatever the answer.
            submit(opposite, login_of(seat.member, Role.DEALER), f"take {offer.number}")

    def _accept(self, offer: int, seat: Seat) -> Result | None:
        terms = Accept(offer=offer, trade_account=seat.trade_account, client=seat.client, reference=self._reference())
        return _send(seat.member, terms)

    def _reference(self) -> str:
        return f"FX-{self._now.today:%m%d}-{self._chance.randint(100, 999)}"


def lots_worth(now: Present, instrument: Specification, million_roubles: int) -> Decimal:
    lot_value = instrument.lot * now.published.risk(instrument.base).price
    return Decimal(max(int(million_roubles * MILLION / lot_value) // 10 * 10, 1))


def own_seat(member: str) -> Seat:
    return next(seat for seat in SEATS if seat.member == member)


def _is_fair(offer: Order, band: Band) -> bool:
    """To whoever would take the other side."""
    loss = band.fair - offer.price if offer.side == Side.BUY else offer.price - band.fair
    return loss <= (band.high - band.low) * TOLERANCE


def _send(member: str, command: Command) -> Result | None:
    answer = submit(command, login_of(member, Role.DEALER))
    return None if answer.refusal else answer.result
