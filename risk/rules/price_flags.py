"""What looks wrong in a history of prices: a gap, a jump like a split's, a price that has gone stale."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from enum import StrEnum, auto
from itertools import pairwise
from math import prod
from typing import NamedTuple

from clearing.rules.calendars import DAY, SATURDAY
from clearing.rules.money import ONE

MISSING_DAYS, MISSING_DAYS_OF_BOND = 3, 20
EQUAL_PRICES = 5
# A split of 2 for 1 on a day when the share gains a tenth. The crash of 24 February 2022 was a factor of 1.6.
JUMP = Decimal("1.8")
JUMP_AFTER_PAUSE, PAUSE_DAYS = Decimal("4.5"), 30

# Russia's holidays, and the days around the New Year and in May that the government usually adds to them.
_HOLIDAYS = {
    *((1, day) for day in range(1, 9)),
    *((5, day) for day in (1, 2, 3, 9, 10)),
    *((2, 23), (3, 8), (6, 12), (11, 4), (12, 31)),
}
_USUAL_RATIOS = [Decimal(each) for each in (2, 3, 4, 5, 8, 10)]


class FlagKind(StrEnum):
    JUMP = auto()
    GAP = auto()
    UNCHANGED = auto()
    OLD = auto()


class Flag(NamedTuple):
    """On the price of `date`. `since` and `earlier` are of the price that it is set against."""

    since: date
    date: date
    kind: FlagKind
    price: Decimal
    earlier: Decimal
    ratio: Decimal | None = None  # of the split that would explain a jump: new shares for one old


def find_flags(
    prices: Mapping[date, Decimal], splits: Mapping[date, Decimal], *, is_bond: bool = False
) -> Iterator[Flag]:
    """Oldest first. Most bonds trade seldom and many stay at par, so a bond is allowed more."""
    history, equal = sorted(prices.items()), 1
    for place, ((since, earlier), (day, price)) in enumerate(pairwise(history), start=1):
        if _is_long(since, day, is_bond):
            yield Flag(since, day, FlagKind.GAP, price, earlier)
        expected = earlier / prod(ratio for at, ratio in splits.items() if since < at <= day) if splits else earlier
        least = JUMP if (day - since).days <= PAUSE_DAYS else JUMP_AFTER_PAUSE
        if expected >= price * least:
            yield Flag(since, day, FlagKind.JUMP, price, earlier, _usual_ratio(expected / price))
        elif price >= expected * least:
            yield Flag(since, day, FlagKind.JUMP, price, earlier, round(ONE / _usual_ratio(price / expected), 18))
        equal = equal + 1 if price == earlier else 1
        if equal == EQUAL_PRICES and not is_bond:
            yield Flag(history[place - EQUAL_PRICES + 1][0], day, FlagKind.UNCHANGED, price, price)


def flag_if_old(newest: date, price: Decimal, today: date, *, is_bond: bool = False) -> Flag | None:
    return Flag(newest, newest, FlagKind.OLD, price, price) if _is_long(newest, today, is_bond) else None


def _is_long(first: date, last: date, is_bond: bool) -> bool:
    """Whether too many working days lie between the two."""
    left = MISSING_DAYS_OF_BOND if is_bond else MISSING_DAYS
    if (last - first).days <= left:
        return False
    while left and (first := first + DAY) < last:
        left -= first.weekday() < SATURDAY and (first.month, first.day) not in _HOLIDAYS
    return not left


def _usual_ratio(factor: Decimal) -> Decimal:
    scale = Decimal(10) ** factor.adjusted()
    return min((each * scale for each in (ONE, *_USUAL_RATIOS)), key=lambda each: max(each / factor, factor / each))
