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
from risk.rules.repo_terms import repo_band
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
        return trimmed(high if self.side == Direction.UP else low)

    def risk_in(self, parameters: RiskParameters) -> Decimal:
        """On this side: S1 as it applies, or HΔ or LΔ."""
        if self.term is None:
            first = parameters.levels[0]
            return first.rate_up if self.side == Direction.UP else first.rate_down
        term = _key_term(parameters, self.term)
        return term.up if self.side == Direction.UP else term.down


class RateCaps(NamedTuple):
    """What bounds a REPO rate band, beside the asset's static parameters (RM 16.2, 16.4)."""

    money_rate: Decimal
    is_certificate: bool = False


class Widened(NamedTuple):
    """`base` is what the step is a share of: S1 as first published, or the width of the rate band."""

    parameters: RiskParameters
    base: Decimal
    shift: Decimal
    x_pr: Decimal | None  # a rate band's step has none
    points: Decimal
    risk_before: Decimal
    risk_after: Decimal
    bound_before: Decimal
    bound_after: Decimal


def widen(parameters: RiskParameters, bound: Bound, static: StaticParameters, caps: RateCaps) -> Widened:
    """Each step is rounded up to a hundredth of a point, and that figure is the one applied."""
    if bound.term is None:
        base = parameters.rates[0]
        points = _rounded_up(2 * static.shift * base, static.x_pr)
        after = _widen_ranges(parameters, bound, points, static)
    else:
        _key_term(parameters, bound.term)
        band = parameters.rate_band(bound.term)
        base = trimmed(band.high - band.low)
        points = _rounded_up(static.shift * base)
        after = _widen_interest_risk(parameters, bound, points, static, caps)
    risks, bounds = ([read(each) for each in (parameters, after)] for read in (bound.risk_in, bound.level_in))
    if risks[0] == risks[1] and bounds[0] == bounds[1]:
        message = _("A widening would move nothing of {asset}: its step is zero, or the bound is at its end.")
        raise Refusal(Code.BAD_TERMS, "RM 18.1", message, _("Publish new parameters instead."), asset=bound.asset)
    return Widened(after, base, static.shift, static.x_pr if bound.term is None else None, points, *risks, *bounds)


def _widen_ranges(
    parameters: RiskParameters, bound: Bound, points: Decimal, static: StaticParameters
) -> RiskParameters:
    """Δ = P × points / 100 moves the three ranges (RM 18.1-18.4), and the band as far as its cap (17.8)."""
    (down, up), (low, high) = parameters.widened, parameters.band
    delta = trimmed(parameters.price * points * PER_CENT)
    if bound.side == Direction.UP:
        moved = min(parameters.rounded(high + delta), parameters.bound_at(static.pch_max))
        return replace(parameters, widened=(down, up + points), band=(low, max(high, moved)))
    moved = max(parameters.rounded(low - delta), parameters.bound_at(-static.pcl_max), ZERO)
    return replace(parameters, widened=(down + points, up), band=(min(low, moved), high))


def _widen_interest_risk(
    parameters: RiskParameters, bound: Bound, points: Decimal, static: StaticParameters, caps: RateCaps
) -> RiskParameters:
    """HΔ or LΔ grows by the points (RM 19.1), and that bound of a REPO rate band is worked out again (17.9)."""
    was, is_up = _key_term(parameters, bound.term), bound.side == Direction.UP
    term = was._replace(up=was.up + points) if is_up else was._replace(down=was.down + points)
    after = replace(parameters, curve=[term if each == was else each for each in parameters.curve])
    if (band := parameters.rate_band(term.days)) not in parameters.repo_band:
        return after
    rollover_rate = parameters.rollover_rate
    lowest = static.lsec_rate if rollover_rate is None else min(static.lsec_rate, rollover_rate)  # a dividend's (16.5)
    [new] = repo_band([term], static.x_ir, caps.money_rate, lowest, is_certificate=caps.is_certificate)
    new = band._replace(high=max(band.high, new.high)) if is_up else band._replace(low=min(band.low, new.low))
    if term.days == OVERNIGHT and rollover_rate is not None and not is_up:
        rollover_rate = min(rollover_rate, new.low)  # RM 20.2
    bands = tuple(new if each == band else each for each in parameters.repo_band)
    return replace(after, repo_band=bands, rollover_rate=rollover_rate)


def _key_term(parameters: RiskParameters, days: int | None) -> KeyTerm:
    if term := next((each for each in parameters.curve if each.days == days), None):
        return term
    message, remedy = _("The carry curve of {asset} has no key term of {days} days."), _("Choose one of its key terms.")
    raise Refusal(Code.BAD_TERMS, "RM 19.1", message, remedy, asset=parameters.asset, days=str(days))


def trimmed(figure: Decimal) -> Decimal:
    """Without the zeros that exact arithmetic leaves at its end."""
    return figure.normalize() + ZERO


def _rounded_up(points: Decimal, divisor: Decimal | int = 1) -> Decimal:
    return trimmed(Decimal(ceil(Fraction(points) / Fraction(divisor) * 100)).scaleb(-2))
