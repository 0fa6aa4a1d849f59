"""How a proposal differs from the parameters that stand, and whether a person must look at it."""

from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from clearing.rules.money import ONE, ZERO
from clearing.rules.parameters import RiskParameters
from risk.rules.static_parameters import StaticParameters


class Cause(StrEnum):
    """Why a proposal is not published automatically."""

    SWITCHED_OFF = auto()
    FIRST = auto()
    PRICE = auto()
    RATES = auto()
    BAND = auto()
    CARRY = auto()
    CONCENTRATION = auto()
    OLDER_PRICE = auto()
    SPLIT = auto()
    WIDENED = auto()
    OVERRIDE = auto()
    NEWER = auto()
    NEGATIVE_LIMIT = auto()


class Change(NamedTuple):
    """The price's is in per cent. Each of the others is the largest of its kind, in points, with its sign."""

    price: Decimal
    rates: Decimal  # of S1 to S3, on either side, widenings included
    band: Decimal  # of an edge's distance from the price
    carry: Decimal  # of the rate or a risk estimate, at any key term


def change(standing: RiskParameters, proposed: RiskParameters, split: Decimal = ONE) -> Change:
    """`split` is the number of today's shares for one of those that the standing price is of."""
    days = sorted({term.days for each in (standing, proposed) for term in each.curve})
    return Change(
        (proposed.price * split / standing.price - 1) * 100,
        _largest(_rates(standing), _rates(proposed)),
        _largest(_band_widths(standing), _band_widths(proposed)),
        _largest(_carry(standing, days), _carry(proposed, days)),
    )


def beyond_tolerance(moved: Change, static: StaticParameters) -> list[Cause]:
    """A change of exactly the tolerance is within it."""
    return [
        cause
        for cause, size, tolerance in (
            (Cause.PRICE, moved.price, static.price_tolerance),
            (Cause.RATES, moved.rates, static.rate_tolerance),
            (Cause.BAND, moved.band, static.rate_tolerance),
            (Cause.CARRY, moved.carry, static.rate_tolerance),
        )
        if abs(size) > tolerance
    ]


def are_limits_far(standing: RiskParameters, proposed: RiskParameters, split: Decimal = ONE) -> bool:
    """Whether LK1 or LK2 more than doubles or halves. They follow the volume of trading, and move a little each day."""
    pairs = zip(standing.limits, proposed.limits, strict=True)
    return any(not old * split / 2 <= new <= old * split * 2 for old, new in pairs)


def _largest(before: list[Decimal], after: list[Decimal]) -> Decimal:
    return max((new - old for old, new in zip(before, after, strict=True)), key=abs, default=ZERO)


def _rates(parameters: RiskParameters) -> list[Decimal]:
    return [rate + points for rate in parameters.rates for points in parameters.widened]


def _band_widths(parameters: RiskParameters) -> list[Decimal]:
    low, high = parameters.band
    return [(1 - low / parameters.price) * 100, (high / parameters.price - 1) * 100]


def _carry(parameters: RiskParameters, days: list[int]) -> list[Decimal]:
    own = {term.days: term for term in parameters.curve}  # interpolation is slow, and this runs under the lock
    terms = [own.get(each) or parameters.term_at(each) for each in days]
    return [figure for term in terms for figure in term[1:]]
