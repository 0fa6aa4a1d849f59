"""An asset's risk parameters and its carry curve (house rules 4)."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from clearing.rules.money import ONE, PER_CENT, RUB, ZERO, round_ratio, round_to
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _

CARRY_PLACES = 6
WHOLE_PRICE = Decimal(100)  # per cent


class KeyTerm(NamedTuple):
    """The carry rate and its risk estimates at a term in calendar days, in per cent a year."""

    days: int
    rate: Decimal
    up: Decimal
    down: Decimal


class RateBand(NamedTuple):
    """The REPO rates that may be offered for a term, in per cent a year."""

    days: int
    low: Decimal
    high: Decimal


class Range(NamedTuple):
    """A market risk range as it applies: its rate on each side of the price, in per cent, and its bounds in RUB."""

    level: int
    rate_down: Decimal
    rate_up: Decimal
    low: Decimal
    high: Decimal


class Carry(NamedTuple):
    """RUB for one unit, to add to the price for a later date."""

    low: Decimal
    mid: Decimal
    high: Decimal


NO_CARRY = Carry(ZERO, ZERO, ZERO)
NO_RATE = KeyTerm(0, ZERO, ZERO, ZERO)


@dataclass(frozen=True)
class RiskParameters:
    asset: str
    price: Decimal
    rates: Sequence[Decimal]  # S1, S2, S3
    limits: Sequence[Decimal]  # LK1, LK2
    band: Sequence[Decimal]
    curve: Sequence[KeyTerm]
    places: int | None = None  # to which the ranges' bounds are rounded, if they are (RM 10.1)
    widened: tuple[Decimal, Decimal] = (ZERO, ZERO)  # points added to each S, downwards and upwards (RM 18)
    rollover_rate: Decimal | None = None
    repo_band: Sequence[RateBand] = ()
    repo_discount: Decimal | None = None
    price_date: date = field(default=date.min, compare=False)

    @cached_property
    def ranges(self) -> list[tuple[Decimal, Decimal]]:
        """The three market risk ranges, P × (1 ± S). Each contains P however it is rounded, and none passes zero."""
        return [
            (min(self.bound_at(-down), self.price), max(self.bound_at(up), self.price))
            for down, up in self._rates_each_side
        ]

    @property
    def levels(self) -> list[Range]:
        both = zip(self._rates_each_side, self.ranges, strict=True)
        return [Range(level, *rates, *bounds) for level, (rates, bounds) in enumerate(both, 1)]

    @property
    def _rates_each_side(self) -> list[tuple[Decimal, Decimal]]:
        down, up = self.widened
        return [(min(s + down, WHOLE_PRICE), s + up) for s in self.rates]

    def bound_at(self, per_cent: Decimal) -> Decimal:
        """That far from the price."""
        return self.rounded(self.price * (1 + per_cent * PER_CENT))

    def rounded(self, bound: Decimal) -> Decimal:
        return bound if self.places is None else round_to(bound, self.places)

    @cached_property
    def first_tier_risk(self) -> Decimal:
        """Of one unit within LK1, short. A long one's differs after a widening, and is at most the whole price."""
        return self.ranges[0][1] - self.price

    @cached_property
    def first_tier_long_risk(self) -> Decimal:
        return self.price - self.ranges[0][0]

    def stretched(self, factor: Decimal) -> "RiskParameters":
        """Each bound moves that many times as far from the price. The band and the carry stay."""
        down, up = self.widened
        return replace(self, rates=[s * factor for s in self.rates], widened=(down * factor, up * factor))

    def carry(self, days: int) -> Carry:
        """round(P × rate × days / 36500, 6 places), at the rate and at each of its risk estimates."""
        if days <= 0 or not self.curve:
            return NO_CARRY
        rate, up, down = _interpolate(self.curve, days)
        scale = Fraction(self.price) * days / 36500
        return Carry(*(round_ratio(scale * each, CARRY_PLACES) for each in (rate - down, rate, rate + up)))

    def rate_band(self, days: int) -> RateBand:
        """The published one, linear between its terms; beyond them, the carry rate with its risk estimates."""
        if published := next((each for each in self.repo_band if each.days == days), None):
            return published
        if self.repo_band and self.repo_band[0].days < days < self.repo_band[-1].days:
            low, high = _interpolate(self.repo_band, days)
        else:
            rate, up, down = _interpolate(self.curve or [NO_RATE], days)
            low, high = rate - down, rate + up
        return RateBand(days, round_ratio(low, CARRY_PLACES), round_ratio(high, CARRY_PLACES))

    def term_at(self, days: int) -> KeyTerm:
        """To 6 places. With no curve, all three are zero."""
        figures = _interpolate(self.curve or [NO_RATE], days)
        return KeyTerm(days, *(round_ratio(each, CARRY_PLACES) for each in figures))


def _interpolate(terms: Sequence[KeyTerm | RateBand], days: int) -> list[Fraction]:
    """Linear between key terms, flat beyond them (RM 13.10, 14.6)."""
    for before, after in pairwise(terms):
        if before.days <= days <= after.days:
            share = Fraction(days - before.days, after.days - before.days)
            pairs = zip(before[1:], after[1:], strict=True)
            return [Fraction(start) + Fraction(end - start) * share for start, end in pairs]
    edge = terms[0] if days <= terms[0].days else terms[-1]
    return [Fraction(each) for each in edge[1:]]


ROUBLE = RiskParameters(RUB, ONE, rates=[ZERO] * 3, limits=[ZERO] * 2, band=[ONE] * 2, curve=[])


def check_publishable(parameters: RiskParameters) -> None:
    s1, s2, s3 = parameters.rates
    lk1, lk2 = parameters.limits
    low, high = parameters.band
    curve, repo_band = parameters.curve, parameters.repo_band
    for holds, remedy in (
        (parameters.asset != RUB, _("The rouble is the measure of the others, and has none.")),
        (parameters.price > 0, _("The price must be above zero.")),
        (0 <= s1 <= s2 <= s3 <= 100, _("Each range must contain the one before: 0 ≤ S1 ≤ S2 ≤ S3 ≤ 100.")),
        (0 <= lk1 <= lk2, _("The concentration limits must be in order: 0 ≤ LK1 ≤ LK2.")),
        (0 <= low <= high, _("The price band must be in order: 0 ≤ low ≤ high.")),
        (all(term.up >= 0 <= term.down for term in curve), _("The carry's up and down cannot be negative.")),
        (all(a.days < b.days for a, b in pairwise(curve)), _("List the carry's key terms in rising order.")),
        (parameters.rounded(parameters.price) > 0, _("Give the bounds enough decimals for the price.")),
        (min(parameters.widened) >= 0, _("A widening cannot narrow a range.")),
        (
            0 <= (parameters.repo_discount or ZERO) < 100,
            _("The REPO discount must be from 0 to less than 100 per cent."),
        ),
        (all(term.low <= term.high for term in repo_band), _("The REPO rate band must be in order: low ≤ high.")),
        (all(a.days < b.days for a, b in pairwise(repo_band)), _("List the REPO rate band's terms in rising order.")),
        (abs(parameters.rollover_rate or ZERO) <= 1000, _("The rollover rate must be from −1,000 to 1,000 per cent.")),
    ):
        if not holds:
            message = _("These risk parameters of {asset} cannot be published.")
            raise Refusal(Code.BAD_TERMS, "House rules 4", message, remedy, asset=parameters.asset)
