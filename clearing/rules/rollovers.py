"""How an account that is short gets through a settlement (house rules 8)."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from enum import StrEnum, auto
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from clearing.rules.calendars import DAY
from clearing.rules.market import Publications
from clearing.rules.money import RUB, ZERO, round_ratio, round_to
from clearing.rules.pools import Pool
from clearing.rules.portfolio import Book, Slot

CLOSING_DAY = 3  # short on this many Settlement Days running, an account enters mandatory closing


class Prolongation(StrEnum):
    """How a rollover in a security is recorded. Its legs are the same either way (OPS)."""

    REPO = auto()
    TRADES = auto()


class FromT0(StrEnum):
    """What a settlement first takes from an account's T0 position (OPS)."""

    MISSING = auto()
    WHOLE = auto()
    NONE = auto()


class Roll(NamedTuple):
    """A swap with the house. The account gets `quantity` today, or gives it if negative, and undoes that later."""

    asset: str
    quantity: Decimal
    price: Decimal
    rate: Decimal  # per cent a year
    far_date: date
    value: Decimal  # RUB that it gets today
    far_value: Decimal  # RUB that it gets on the far date

    def moves(self, far: Pool) -> dict[Slot, Decimal]:
        return {
            Slot(Book.COLLATERAL, self.asset): self.quantity,
            Slot(Book.COLLATERAL, RUB): self.value,
            Slot(Book.OBLIGATIONS, self.asset, far): -self.quantity,
            Slot(Book.OBLIGATIONS, RUB, far): self.far_value,
        }


class Cover(NamedTuple):
    missing: dict[str, Decimal]  # in RUB, after buying the other assets
    rolls: list[Roll]
    debt: Decimal


def draws_on_t0(
    published: Publications,
    today: date,
    choice: str,
    t0: Mapping[str, Decimal],
    totals: Mapping[str, Decimal],
    left: Mapping[str, Decimal],
) -> dict[str, Decimal]:
    """As far as T0 goes. The roubles that are missing include those for buying what is still short."""
    draws: dict[str, Decimal] = {}
    for asset in sorted(t0, key=lambda asset: (asset == RUB, asset)) if choice != FromT0.NONE else ():
        wanted = -left.get(asset, ZERO)
        if asset == RUB:
            after = {each: held + draws.get(each, ZERO) for each, held in left.items()}
            wanted = cover(published, today, after).missing.get(RUB, ZERO)
        if choice == FromT0.WHOLE:
            wanted = max(wanted, -totals.get(asset, ZERO))
        if wanted > 0:
            draws[asset] = min(wanted, t0[asset])
    return draws


def cover(published: Publications, today: date, left: Mapping[str, Decimal]) -> Cover:
    """`left` is what the account would hold after settlement."""
    missing = {asset: -held for asset, held in sorted(left.items()) if held < 0 and asset != RUB}
    rolls = [roll_over(published, today, asset, amount, asset) for asset, amount in missing.items()]
    roubles = left.get(RUB, ZERO) + sum(each.value for each in rolls)
    if roubles < 0:
        missing[RUB] = -roubles
    saleable = [asset for asset, held in sorted(left.items()) if held > 0 and asset in published.parameters]
    for asset in sorted(saleable, key=lambda asset: -left[asset] * published.risk(asset).price):
        if roubles >= 0:
            break
        places = published.decimals[asset]
        enough = ceil(Fraction(-roubles) / Fraction(published.risk(asset).price) * 10**places)
        rolls.append(roll_over(published, today, asset, -min(Decimal(enough).scaleb(-places), left[asset]), RUB))
        roubles += rolls[-1].value
    return Cover(missing, rolls, max(-roubles, ZERO))


def roll_over(published: Publications, today: date, asset: str, quantity: Decimal, lacking: str) -> Roll:
    """It bears the rate of the asset that is lacking."""
    price, rate = published.risk(asset).price, published.rollover_rate(lacking)
    far_date = published.good_day(today + DAY, asset)
    far_value = buyback(quantity, price, rate, (far_date - today).days)
    return Roll(asset, quantity, price, rate, far_date, -round_to(quantity * price, 2), far_value)


def buyback(quantity: Decimal, price: Decimal, rate: Decimal, days: int) -> Decimal:
    """round(quantity × P × (1 + rate × days / 36500)) RUB."""
    return round_ratio(Fraction(quantity * price) * (1 + Fraction(rate) * days / 36500), 2)


def penalty(debt: Decimal, rate: Decimal, days: int) -> Decimal:
    """round(debt × the RUB rollover rate × days / 36500). A debt never earns."""
    return round_ratio(Fraction(debt * max(rate, ZERO)) * max(days, 0) / 36500, 2)
