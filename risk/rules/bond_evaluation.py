"""One evening of an issuer's bonds: their evaluations (RM 8) and volatilities (RM 9).

Prices are net, in per cent of the face value. Spreads and their volatilities are in points.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from statistics import fmean, median
from typing import NamedTuple

from clearing.rules.coupons import Coupon, accrued_interest, face_value
from clearing.rules.money import as_text, round_to
from risk.rules import issuer_spreads
from risk.rules.assessment import Hold
from risk.rules.bonds import NoYield, Payments
from risk.rules.curve_volatility import DaysCurve, next_sigma
from risk.rules.holds import FAULTS, fault
from risk.rules.issuer_spreads import Issuer
from risk.rules.market_rates import three_levels
from risk.rules.price_bands import NET_PLACES
from risk.rules.price_evaluation import Prices
from risk.rules.static_parameters import StaticParameters
from risk.rules.trading_days import closed_between
from risk.rules.volatility import Tentative, round_up

# A wide spread moves in proportion to itself, and shortens the duration that its volatility is multiplied by.
_FIRST_SIGMA_OF_SPREAD = 0.1


class BondState(NamedTuple):
    """What a bond's next evening starts from."""

    dates: tuple[date, ...]  # the last two on which it was evaluated
    spreads: tuple[float, ...]  # and their settlement spreads
    priced_on: date  # its last trade, bid or ask
    net: Decimal
    liquidity: float  # L
    duration: float
    sigma_z: float
    tentative: Tentative
    is_apart: bool = False  # when the market last priced it, it was further than `issuer_gap` from its issuer's spread


class Entry:
    """A bond on a day, with the spread of its trades (RM 8.2). It has traded, today or before."""

    def __init__(
        self,
        static: StaticParameters,
        coupons: Sequence[Coupon],
        day: date,
        curve: DaysCurve,
        sigma_curve: float,
        prices: Prices,
        turnover: Decimal | None,
        last: BondState | None,
    ) -> None:
        self.static, self.day, self.sigma_curve, self.prices, self.last = static, day, sigma_curve, prices, last
        self._payments = Payments(coupons, day, curve.yield_at)
        self._face, self._accrued = float(face_value(coupons, day)), float(accrued_interest(coupons, day))
        self.traded = self.spread_at(prices.traded) if prices.traded else None
        # A price that comes with no turnover has no weight to be judged by, and stands as given.
        self.stands = static.use_external or last is None or (self.traded is not None and not turnover)
        self.volume = float(turnover) if turnover else (last and last.liquidity) or 1.0

    def spread_at(self, net: Decimal) -> float:
        guess = self.last.spreads[-1] / 100 if self.last else 0.0
        return 100 * self._payments.spread_at(float(net) / 100 * self._face + self._accrued, guess)

    def at_spread(self, spread: float) -> tuple[Decimal, float]:
        """The net price, to 4 places (RM 8.7), and the modified duration (RM 8.11)."""
        gross, duration = self._payments.valued_at(spread / 100)
        return Decimal(f"{(gross - self._accrued) / self._face * 100:.{NET_PLACES}f}"), duration


class BondEvening(NamedTuple):
    state: BondState
    prices: Prices
    traded_spread: float | None
    days_liquidity: float  # l
    issuer: Issuer  # as the theoretical spread took it
    theoretical_spread: float
    theoretical: Decimal
    sigma_curve: float
    sigma: float  # in per cent of the price (RM 9.4)


class IssuersEvening(NamedTuple):
    issuer: Issuer | None
    bonds: dict[str, BondEvening]
    holds: dict[str, Hold]


def evaluate_issuer(entries: Mapping[str, Entry], previous: Issuer | None) -> IssuersEvening:
    """RM 8.4-8.11. If a bond is held back, the issuer and its other bonds are worked out again without it."""
    if not entries:
        return IssuersEvening(previous, {}, {})
    traded = {code: each.traded for code, each in entries.items() if each.traded is not None}
    known = (each.last.spreads[-1] if each.last else traded[code] for code, each in entries.items())
    before = previous or Issuer(median(known), 0.0)
    today, smooth = {}, {}
    for code, each in entries.items():
        # A new bond's trades are set against its issuer's spread, so that a wrong first price has no weight.
        spread = each.last.spreads[-1] if each.last else before.spread
        scale, alpha = float(each.static.scale), float(each.static.alpha)
        today[code] = issuer_spreads.days_liquidity(each.volume, traded[code], spread, scale) if code in traded else 0.0
        smooth[code] = issuer_spreads.smoothed(today[code], each.last.liquidity, alpha) if each.last else today[code]
    spread = issuer_spreads.issuers_spread(((traded[code], today[code]) for code in traded), before)
    issuer = Issuer(spread, fmean(smooth.values()))
    durations = ((each.last.duration, smooth[code]) for code, each in entries.items() if each.last)
    duration = issuer_spreads.weighted_mean(durations, 0.0)

    bonds, holds = {}, {}
    for code, each in entries.items():
        try:
            bonds[code] = _evaluate(each, today[code], smooth[code], issuer, duration)
            if hold := _far_from_trades(bonds[code], each.static):
                holds[code] = hold
        except FAULTS as error:
            holds[code] = bonds_fault(error, each.prices)
    if holds:
        rest = evaluate_issuer({code: each for code, each in entries.items() if code not in holds}, previous)
        return IssuersEvening(rest.issuer, bonds | rest.bonds, holds | rest.holds)
    settled = ((bonds[code].state.spreads[-1], today[code]) for code in traded)
    return IssuersEvening(issuer._replace(spread=issuer_spreads.issuers_spread(settled, before)), bonds, {})


def bonds_fault(error: Exception, prices: Prices) -> Hold:
    if isinstance(error, NoYield) and (price := prices.traded or prices.bid or prices.ask):
        return Hold(code="no_yield", values={"price": as_text(round_to(price, NET_PLACES))})
    return fault(error)


def _evaluate(bond: Entry, today: float, liquidity: float, issuer: Issuer, issuers_duration: float) -> BondEvening:
    last, static, prices = bond.last, bond.static, bond.prices
    if last and not bond.stands:
        closeness = issuer_spreads.duration_factor(last.duration, issuers_duration, float(static.dur_scale))
        if last.is_apart:
            closeness = 0.0
        traded, previous = (bond.traded or 0.0, today), (last.spreads[-1], last.liquidity)
        theoretical_spread = issuer_spreads.theoretical_spread(traded, previous, issuer, liquidity, closeness)
    elif last and bond.traded is None:
        theoretical_spread = bond.spread_at(last.net)
    else:
        theoretical_spread = bond.traded or 0.0
    theoretical, duration = bond.at_spread(theoretical_spread)
    net, spread = round_to(prices.adjust(theoretical), NET_PLACES), theoretical_spread  # RM 8.8
    if net != theoretical:
        spread = bond.spread_at(net)  # RM 8.9
        duration = bond.at_spread(spread)[1]
    if net <= 0:
        raise NoYield

    is_apart = abs(spread - issuer.spread) * duration > static.issuer_gap
    if last and bond.traded is None and net == theoretical:
        is_apart = last.is_apart  # so that one which lags behind its issuer's fall goes on following it

    first_sigma = max(float(static.sigma_z0), spread * _FIRST_SIGMA_OF_SPREAD)
    dates, spreads, sigma_z = (last.dates, last.spreads, last.sigma_z) if last else ((), (), first_sigma)
    if len(spreads) == 2:  # RM 9.3
        change = max(abs(spread - spreads[0]), abs(spread - spreads[1]))
        sigma_z = next_sigma(sigma_z, change, closed_between(dates[0], bond.day, dates), static)
    sigma = duration * (bond.sigma_curve + sigma_z)
    wanted = float(static.q) * sigma
    tentative = last.tentative.after(wanted, static.h, static.n) if last else Tentative(round_up(wanted, static.h))
    priced_on = last.priced_on if last and not any(prices) else bond.day
    dates, spreads = (*dates[-1:], bond.day), (*spreads[-1:], spread)
    state = BondState(dates, spreads, priced_on, net, liquidity, duration, sigma_z, tentative, is_apart)
    return BondEvening(
        state, prices, bond.traded, today, issuer, theoretical_spread, theoretical, bond.sigma_curve, sigma
    )


def _far_from_trades(evening: BondEvening, static: StaticParameters) -> Hold | None:
    """RM 8.4 takes a far trade for noise. If it is a real fall, the range would not even contain the market."""
    traded, net = evening.prices.traded, evening.state.net
    if not traded or (gap := abs(traded / net - 1) * 100) <= static.s1_min:
        return None
    if gap <= three_levels(evening.state.tentative.rate, 0, static)[0]:
        return None
    values = {"traded": as_text(round_to(traded, NET_PLACES)), "price": as_text(net)}
    return Hold(code="far_from_trades", values=values)
