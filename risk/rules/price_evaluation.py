"""The price evaluation of a share, a currency or a metal (RM 6), and the books' prices of a bond (RM 8.1)."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from clearing.rules.money import ONE, ZERO

BOND_PLACES = 2
FX_PLACES = 6
CERTIFICATE_PRICE = ONE  # RM 6.2


class Prices(NamedTuple):
    """The close, or a bond's weighted average, and the best bid and ask. Any may be missing."""

    traded: Decimal | None = None
    bid: Decimal | None = None
    ask: Decimal | None = None

    def improved(self, bid: Decimal | None, ask: Decimal | None) -> "Prices":
        """With outside prices: the higher bid and the lower ask (RM 6.1, 8.8)."""
        bids, asks = filter(None, (self.bid, bid)), filter(None, (self.ask, ask))
        return Prices(self.traded, max(bids, default=None), min(asks, default=None))

    def adjust(self, price: Decimal) -> Decimal:
        """The median of it, the bid and the ask; with one side only, it is kept from passing that side."""
        if self.bid and self.ask:
            return sorted((self.bid, price, self.ask))[1]
        return max(price, self.bid) if self.bid else min(price, self.ask or price)


class Book(NamedTuple):
    """An order book at the Risk Parameter Calculation Time, in its settlement currency."""

    prices: Prices
    volume: Decimal = ONE
    days: int = 0  # to its settlement date
    repo_rate: Decimal = ZERO  # for that term, in per cent a year
    central_rate: Decimal = ONE


def aggregate(books: Sequence[Book], *, is_bond: bool = False) -> Prices:
    """RM 6.1, 8.1, unrounded: each price in RUB, discounted to today; trades weighted by their volume in RUB.

    A bond's prices stay in per cent of its face value. A price of zero is no price.
    """
    best, value, volume = Prices(), ZERO, ZERO
    for book in books:
        rate, growth = ONE if is_bond else book.central_rate, 1 + book.repo_rate * book.days / 36500
        traded, bid, ask = (each * rate / growth if each else None for each in book.prices)
        best = best.improved(bid, ask)
        if traded:
            value += traded * book.volume * book.central_rate
            volume += book.volume * book.central_rate
    return best._replace(traded=value / volume if volume else None)


def evaluation(prices: Prices, previous: Decimal | None) -> Decimal | None:
    """RM 6.1, unrounded. With no trades, the previous evaluation is the close; with neither, there is none."""
    close = prices.traded or previous
    return prices.adjust(close) if close else None


def places_of(lot: int) -> int:
    """RM 10.1, for a share: ceil(log10(lot)) + 2."""
    return 2 + (len(str(lot - 1)) if lot > 1 else 0)
