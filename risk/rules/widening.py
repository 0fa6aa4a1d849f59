"""Moving one bound of a band during the day, and that side of the risk ranges with it (RM 17.8-19)."""

from dataclasses import replace
from decimal import Decimal
from enum import StrEnum, auto
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from clearing.rules.money import PER_CENT, ZERO
from clearing.rules.parameters import KeyTerm, RiskParameters
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _
from risk.rules.static_parameters import StaticParameters

OVERNIGHT = 1


class Direction(StrEnum):
    DOWN = auto()
    UP = auto()


class Bound(NamedTuple):
    """Of an asset's price band or, at a key term in days, of its rate band."""

    asset: str
    side: Direction
    term: int | None = None

    @property
    def sign(self) -> int:
        return 1 if self.side == Direction.UP else -1

    def level_in(self, parameters: RiskParameters) -> Decimal:
        """In RUB for a price, and in per cent a year for a rate."""
        low, high = parameters.band if self.term is None else parameters.rate_band(self.term)[1:]
        return high if self.side == Direction.UP else low

    def risk_in(self, parameters: RiskParameters) -> Decimal:
        """On this side: S1 as it applies, or HΔ or LΔ."""
        if self.term is None:
            first = parameters.levels[0]
            return first.rate_up if self.side == Direction.UP else first.rate_down
        term = _key_term(parameters, self.term)
        return term.up if self.side == Direction.UP else term.down


class Widened(NamedTuple):
    """`base` is what the step is a share of: S1 as first published, or the width of the rate band."""

    parameters: RiskParameters
    base: Decimal
    shift: Decimal
    ratio: Decimal | None  # x_pr, or x_IR if the asset has a REPO rate band
    points: Decimal
    risk_before: Decimal
    risk_after: Decimal
    bound_before: Decimal
    bound_after: Decimal


def widen(parameters: RiskParameters, bound: Bound, static: StaticParameters, money_rate: Decimal) -> Widened:
    """Each step is rounded up to a hundredth of a point, and that figure is the one applied.

    `money_rate` is the rouble's rollover rate, which caps the overnight REPO rate band (RM 16.2).
    """
    ratio: Decimal | None
    if bound.term is None:
        base, ratio = parameters.rates[0], static.x_pr
        points = _rounded_up(2 * static.shift * base, ratio)
        after = _widen_ranges(parameters, bound, points, static)
    else:
        _key_term(parameters, bound.term)
        band = parameters.rate_band(bound.term)
        base, ratio = (band.high - band.low).normalize(), static.x_ir if band in parameters.repo_band else None
        points = _rounded_up(static.shift * base)
        after = _widen_interest_risk(parameters, bound, points, static, money_rate)
    risks, bounds = ([read(each) for each in (parameters, after)] for read in (bound.risk_in, bound.level_in))
    if risks[0] == risks[1] and bounds[0] == bounds[1]:
        message = _("A widening would move nothing of {asset}: its step is zero, or the bound is at its end.")
        raise Refusal(Code.BAD_TERMS, "RM 18.1", message, _("Publish new parameters instead."), asset=bound.asset)
    return Widened(after, base, static.shift, ratio, points, *risks, *bounds)


def _widen_ranges(parameters: RiskParameters, bound: Bound, points: Decimal, static: StaticParameters) -> RiskParameters:
    """Δ = P × points / 100 moves the three ranges (RM 18.1-18.4), and the band as far as its cap (17.8)."""
    (down, up), (low, high) = parameters.widened, parameters.band
    delta = (parameters.price * points * PER_CENT).normalize()
    if bound.side == Direction.UP:
        moved = min(parameters.rounded(high + delta), parameters.bound_at(static.pch_max))
        return replace(parameters, widened=(down, up + points), band=(low, max(high, moved)))
    moved = max(parameters.rounded(low - delta), parameters.bound_at(-static.pcl_max), ZERO)
    return replace(parameters, widened=(down + points, up), band=(min(low, moved), high))


def _widen_interest_risk(
    parameters: RiskParameters, bound: Bound, points: Decimal, static: StaticParameters, money_rate: Decimal
) -> RiskParameters:
    """HΔ or LΔ grows by the points (RM 19.1), so a REPO rate band's bound moves by points / x_IR (16.2)."""
    is_up, move = bound.side == Direction.UP, _rounded_up(points, static.x_ir)
    curve, bands, rollover_rate = list(parameters.curve), list(parameters.repo_band), parameters.rollover_rate
    for place, term in enumerate(curve):
        if term.days == bound.term:
            curve[place] = term._replace(up=term.up + points) if is_up else term._replace(down=term.down + points)
    for place, band in enumerate(bands):
        if band.days != bound.term:
            continue
        low, high = band.low - move, band.high + move
        if band.days == OVERNIGHT:
            low, high = max(low, static.lsec_rate), min(high, money_rate)
        bands[place] = band._replace(high=max(band.high, high)) if is_up else band._replace(low=min(band.low, low))
        if band.days == OVERNIGHT and rollover_rate is not None:  # RM 20.2
            rollover_rate = min(rollover_rate, bands[place].low)
    return replace(parameters, curve=curve, repo_band=tuple(bands), rollover_rate=rollover_rate)


def _key_term(parameters: RiskParameters, days: int) -> KeyTerm:
    if term := next((each for each in parameters.curve if each.days == days), None):
        return term
    message, remedy = _("The carry curve of {asset} has no key term of {days} days."), _("Choose one of its key terms.")
    raise Refusal(Code.BAD_TERMS, "RM 19.1", message, remedy, asset=parameters.asset, days=days)


def _rounded_up(points: Decimal, divisor: Decimal | int = 1) -> Decimal:
    return Decimal(ceil(Fraction(points) / Fraction(divisor) * 100)).scaleb(-2)
