"""The demo's order books: two simulated market makers quote, and a third member trades with them."""

from collections.abc import Iterator
from datetime import time
from decimal import Decimal
from math import sin
from random import Random

from clearing.commands import Command, Request, execute, submit
from clearing.commands.collateral import Deposit
from clearing.commands.depository import InstructDepository, ReconcileDepository, StatedHolding
from clearing.commands.instruments import AddInstrument
from clearing.models import DepositoryInstruction, Mode, Order
from clearing.queries.depository import at_the_depository, unreconciled_day
from clearing.queries.market import Present
from clearing.queries.orders import open_at
from clearing.rules.instruments import Kind, Side
from clearing.rules.money import ONE, RUB
from clearing.rules.roles import Role
from exchange.commands import orders
from exchange.commands.boards import SetBoard, SetMarketMaker
from exchange.commands.indications import Indicate
from exchange.queries.settings import settings_of
from otc.commands.offers import Cancel
from otc.queries.offers import Listing, listings
from portal.demo import repo
from portal.demo.cast import login_of
from portal.demo.dealers import own_seat
from portal.demo.securities import SHARES

MAKERS, TAKER = ("URAL", "AMUR"), "TAIGA"
# Each security that has a book, with what each of those three is given of it.
STOCK = {"KAMA": 1500, "OKA": 30_000, "LENA": 60_000, "GOV-LONG": 10_000, "KAMA-B1": 10_000}
BOOKS = (*(f"{code}_T1" for code in STOCK), "CNYRUB_TOM", *repo.BOOKS)
LEVELS = 4
LOT_ROUBLES = 60_000  # about what a maker shows at a price
REPO_LOT_ROUBLES = 1_200_000
CHANCE_OF_A_TRADE = 0.7


def open_books() -> Iterator[Command]:
    """The main board has a morning and an evening session, so that it is alive whenever the demo is."""
    yield SetBoard(code="MAIN", name="Main board", morning_from=time(7), evening_until=time(23))
    for code, units in STOCK.items():
        terms = {"lot": Decimal(SHARES[code].lot if code in SHARES else 1), "tick": Decimal("0.01")}
        fee = {"fee": Decimal("0.01"), "fee_min": ONE}
        yield AddInstrument.model_validate(
            {"code": f"{code}_T1", "kind": Kind.SPOT, "base": code, "quote": RUB, "near": "T+1", **terms, **fee}
        )
        for member in (*MAKERS, TAKER):
            yield Deposit(account=own_seat(member).code, asset=code, amount=Decimal(units), reference="Opening balance")
    for member in MAKERS:
        for book in BOOKS:
            yield SetMarketMaker(member=member, instrument=book, spread=ONE, lots=5, minutes=420)


def leave_work(now: Present) -> None:
    """A quote for the visitor to answer, a delivery to approve, and yesterday's statement already agreed."""
    if band := next((each.band for each in listings(now) if each.instrument.code == "GOV-LONG_T1"), None):
        quote = Indicate(member="URAL", instrument="GOV-LONG_T1", side=Side.SELL, lots=Decimal(2000), price=band.fair)
        submit(quote, login_of("URAL", Role.DEALER), "indication")
    terms = {"account": "VOLGA-OWN", "asset": "OKA", "quantity": 5000, "depository_account": "MS0142/36"}
    instruction = InstructDepository.model_validate(terms | {"direction": DepositoryInstruction.Direction.IN})
    submit(instruction, login_of("VOLGA", Role.TREASURER), "delivery")
    reconcile(now)


def reconcile(now: Present) -> None:
    """The demo's depository holds just what the ledger says."""
    if day := unreconciled_day(now):
        held = tuple(StatedHolding(asset=asset, quantity=units) for asset, units in at_the_depository(day).items())
        submit(ReconcileDepository(date=day, holdings=held), key=f"depository {day}")


class Makers:
    def __init__(self, now: Present, chance: Random) -> None:
        self._now, self._chance = now, chance
        self._open = [
            each
            for each in listings(now)
            if (MAKERS[0], each.instrument.code) in settings_of(now).makers
            and each.band
            and not each.instrument.is_halted(now.now)
            and settings_of(now).hours_of(each.instrument.code).is_open(now.valuation, now.now)
        ]

    def act(self, *, everywhere: bool = False) -> None:
        """One moment of the live market: an empty book is quoted, and one other is quoted afresh.

        `everywhere` is for the history, and spares the REPO books, whose rates hardly move in a morning.
        """
        own = Order.objects.filter(open_at(self._now.now), mode=Mode.BOOK, member__in=MAKERS)
        standing = list(own.order_by("number").values_list("instrument", "member", "number"))
        chosen, requests = self._chance.choice(self._open) if self._open else None, list[Request]()
        for listed in self._open:
            theirs = [(member, number) for code, member, number in standing if code == listed.instrument.code]
            if (everywhere and not listed.instrument.is_repo) or listed is chosen or not theirs:
                requests += [Request(Cancel(offer=number), login_of(member, Role.DEALER)) for member, number in theirs]
                requests += [*self._quotes(listed), *self._trades(listed)]
        execute(requests)

    def _quotes(self, listed: Listing) -> Iterator[Request]:
        """About a price that wanders within a twentieth of the band, the same for every maker."""
        band, tick, minutes = listed.band, listed.instrument.tick, self._now.now.timestamp() / 60
        assert band
        phase = Random(listed.instrument.code).random() * 100
        drift = Decimal(sin(minutes / 47 + phase) * 0.7 + sin(minutes / 11 + phase) * 0.3) * (band.high - band.low) / 40
        middle, step = band.fair + drift // tick * tick, max(band.fair / 6000 // tick, ONE) * tick
        if listed.instrument.is_repo:
            middle, step = band.fair + drift / 5 // tick * tick, 2 * tick
        for place, member in enumerate(MAKERS):
            for side in Side:
                for level in range(LEVELS):
                    price = middle - side.sign * step * (1 + place + len(MAKERS) * level)
                    yield self._order(member, listed, side, 1 + level, price=price, market_maker=True)

    def _trades(self, listed: Listing) -> Iterator[Request]:
        if self._chance.random() < CHANCE_OF_A_TRADE:
            yield self._order(TAKER, listed, self._chance.choice(list(Side)), 1)

    def _order(self, member: str, listed: Listing, side: Side, size: int, **terms: object) -> Request:
        lot_value = listed.instrument.lot * self._now.published.risk(listed.instrument.base).price
        roubles = REPO_LOT_ROUBLES if listed.instrument.is_repo else LOT_ROUBLES
        lots = max(int(size * self._chance.uniform(0.4, 1.6) * roubles / float(lot_value)), 1)
        names = {"trade_account": own_seat(member).trade_account, "instrument": listed.instrument.code}
        return Request(
            orders.Order.model_validate({**names, "side": side, "lots": lots, **terms}), login_of(member, Role.DEALER)
        )
