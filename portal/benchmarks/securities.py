"""Made-up shares and bonds, and their market day after day."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from math import exp
from random import Random

from clearing.rules.money import round_to
from risk.price_files.records import (
    AssetRate,
    BidAndAsk,
    CouponTerms,
    CurveTerms,
    DatedPrice,
    IndexRate,
    Record,
    Schedule,
    SecurityTerms,
)

BONDS_OF_AN_ISSUER = 5
_PERIOD = timedelta(days=182)
_TERMS = (1, 7, 30, 90)


class Securities:
    """Every share trades each day, with REPO of its own. A bond trades on three days in five, as on the exchange."""

    def __init__(self, shares: int, bonds: int) -> None:
        self._random = Random(1)
        self.shares = [f"SHARE{number:03}" for number in range(shares)]
        self.bonds = [f"BOND{number:04}" for number in range(bonds)]
        self._prices = dict.fromkeys(self.shares + self.bonds, 100.0)
        self._level = 1100.0

    def listing(self, first_day: date) -> Iterator[Record]:
        """Bonds have from 2 to 15 years to run, and pay twice a year."""
        for code in self.shares:
            yield SecurityTerms(asset=code, kind="share", lot=10)
        for number, code in enumerate(self.bonds):
            yield SecurityTerms(asset=code, kind="bond", issuer=f"Issuer {number // BONDS_OF_AN_ISSUER}")
            start, count = first_day - timedelta(self._random.randrange(182)), self._random.randint(5, 30)
            periods = (
                CouponTerms(
                    start=start + _PERIOD * place,
                    end=start + _PERIOD * (place + 1),
                    interest=Decimal(60),
                    repaid=Decimal(1000 if place == count - 1 else 0),
                )
                for place in range(count)
            )
            yield Schedule(asset=code, periods=tuple(periods))

    def day(self, day: date, *, is_first: bool = False) -> Iterator[Record]:
        random = self._random
        self._level += random.gauss(0, 3)
        yield CurveTerms(date=day, figures=tuple(map(_figure, (self._level, 100, 0, 2, *[0] * 9))))
        for days in _TERMS:
            yield IndexRate(family="RUSFAR", days=days, date=day, rate=_figure(random.gauss(12, 0.2)))
        for code in self.shares:
            yield AssetRate(asset=code, days=1, date=day, rate=_figure(random.gauss(11.5, 0.5)))
            yield from self._trading(code, day, 0.015)
        for code in self.bonds:
            if is_first or random.random() < 0.6:
                yield from self._trading(code, day, 0.002)

    def _trading(self, code: str, day: date, sigma: float) -> Iterator[Record]:
        price = self._prices[code] = self._prices[code] * exp(self._random.gauss(0, sigma))
        turnover = Decimal(self._random.randint(10**5, 10**8))
        yield DatedPrice(asset=code, date=day, price=_figure(price), turnover=turnover)
        yield BidAndAsk(asset=code, date=day, bid=_figure(price * 0.998), ask=_figure(price * 1.002))


def _figure(value: float) -> Decimal:
    return round_to(Decimal(value), 2)
