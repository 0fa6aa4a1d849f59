"""An asset as the methodology needs it, and what the market showed of it on a day."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from clearing.rules.coupons import Coupon
from clearing.rules.money import RUB
from risk.rules.price_evaluation import Book, Prices, aggregate
from risk.rules.static_parameters import StaticParameters

SHARE, BOND, CERTIFICATE = "share", "bond", "certificate"


class Subject(NamedTuple):
    code: str
    kind: str
    static: StaticParameters
    lot: int = 1
    issuer: str = ""
    currency: str = RUB  # of a bond's face value
    matures: date | None = None
    coupons: Sequence[Coupon] = ()
    splits: Mapping[date, Decimal] = {}

    @property
    def is_security(self) -> bool:
        return self.kind in (SHARE, BOND, CERTIFICATE)

    @property
    def group(self) -> tuple[str, ...]:
        """Those that are worked out together: an issuer's bonds in one currency (RM 8.4). Any other is alone."""
        return (self.issuer, self.currency) if self.kind == BOND and self.issuer else (self.code,)


class Observed(NamedTuple):
    """On the asset's main board, and outside it."""

    prices: Prices = Prices()
    turnover: Decimal | None = None
    outside_bid: Decimal | None = None
    outside_ask: Decimal | None = None

    def counted(self, subject: Subject, repo_rate: Callable[[], Decimal]) -> Prices:
        """Discounted to today. Outside prices always count for a bond (RM 8.8), and for others with UseEXTERNAL."""
        prices, static = self.prices, subject.static
        if static.book_days:
            prices = aggregate([Book(prices, days=static.book_days, repo_rate=repo_rate())])
        if (self.outside_bid or self.outside_ask) and (static.use_external or subject.kind == BOND):
            return prices.improved(self.outside_bid, self.outside_ask)
        return prices
