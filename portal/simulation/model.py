"""Legs, fees and the Single Limit, worked out again in fractions from docs/rules.md.

It reads what was published, and shares no arithmetic with the product.
"""

from calendar import isleap
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from fractions import Fraction
from functools import lru_cache
from math import floor

from clearing.models import Order, Trade
from clearing.rules.instruments import Kind
from clearing.rules.market import Publications, Valuation

Amounts = Mapping[tuple[str, date], Fraction]  # by asset and date
NOTHING = Fraction(0)


def rounded(value: Fraction, places: int) -> Fraction:
    units = floor(abs(value) * 10**places + Fraction(1, 2))
    return Fraction(-units if value < 0 else units, 10**places)


def legs(published: Publications, trade: Trade) -> Amounts:
    """Section 3. A REPO's price of one security is taken as the trade has it."""
    terms = published.instruments[trade.instrument_id]
    lots, price = trade.lots * (1 if trade.side == "buy" else -1), Fraction(trade.price)
    quantity, places, near = lots * Fraction(terms.lot), published.decimals[terms.quote], trade.near_date
    far, rate = trade.far_date or near, Fraction(trade.rate or 0)
    if terms.kind is Kind.REPO:
        days = (near + timedelta(each + 1) for each in range((far - near).days))
        years = sum(Fraction(1, 365 + isleap(each.year)) for each in days)
        paid = rounded(rounded(quantity * rate, 2) * (1 + price / 100 * years), 2)
    elif terms.kind in (Kind.FUTURE, Kind.SWAP_CONTRACT):
        paid = lots * rounded(Fraction(terms.lot) * (rate + price), 2)
    elif terms.base in published.coupons:
        paid = rounded(quantity * _with_interest(published, terms.base, near, price), places)
    else:
        paid = rounded(quantity * (rate + price), places)
    found = {(terms.base, far): quantity, (terms.quote, far): -paid}
    if trade.far_date:
        found |= {(terms.base, near): -quantity, (terms.quote, near): rounded(quantity * rate, places)}
    return {key: amount for key, amount in found.items() if amount and not (trade.is_deposit and key[0] == terms.base)}


def _with_interest(published: Publications, bond: str, day: date, per_cent: Fraction) -> Fraction:
    left = [each for each in published.coupons[bond] if each.end > day]
    start, end, interest, _repaid = left[0]
    accrued = rounded(Fraction(interest) * (day - start).days / (end - start).days, 2)
    return per_cent / 100 * sum(Fraction(each.repaid) for each in left) + accrued


def fees(published: Publications, order: Order, value: Fraction) -> list[Fraction]:
    """The house's and the exchange's, on all that the order has traded."""
    terms = published.instruments[order.instrument_id]
    value *= Fraction(published.risk(terms.quote).price)
    tariff = published.tariffs.of(terms, order.member_id, order.trading_member_id)
    return [rounded(max(Fraction(least), value * Fraction(rate) / 100), 2) for rate, least in tariff]


def limit(valuation: Valuation, account: str, amounts: Iterable[tuple[str, date, Fraction]]) -> Fraction:
    """Section 5."""
    published, total = valuation.published, NOTHING
    dated: defaultdict[tuple[str, date], Fraction] = defaultdict(Fraction)
    for asset, day, amount in amounts:
        dated[asset, day] += amount
    positions: defaultdict[str, Fraction] = defaultdict(Fraction)
    for (asset, day), amount in dated.items():
        if asset == "RUB":
            total += amount
        elif asset in published.parameters:
            low, high = _forward_range(valuation, asset, day)
            total += amount * (low if amount > 0 else high)
            positions[asset] += amount
    factors, risks = valuation.multipliers(account), {}
    for asset, position in positions.items():
        risk = _market_risk(published, asset, position, Fraction(factors.get(asset, 1)))
        total -= risk
        risks[asset] = risk if position > 0 else -risk
    inner = {part for group in published.spread_groups.values() for part in group.parts}
    total += sum(_spread(published, code, risks)[1] for code in published.spread_groups if code not in inner)
    return Fraction(floor(total * 100), 100)


@lru_cache(maxsize=1024)
def _forward_range(valuation: Valuation, asset: str, day: date) -> tuple[Fraction, Fraction]:
    """Value less interest risk is a claim at the low end of this, and an obligation at the high end."""
    published, days = valuation.published, max((day - valuation.today).days, 0)
    risk = published.parameters[asset]
    rate = up = down = NOTHING
    if curve := [[Fraction(figure) for figure in term] for term in risk.curve]:
        before = max((term for term in curve if term[0] <= days), default=curve[0])
        after = min((term for term in curve if term[0] >= days), default=curve[-1])
        share = (days - before[0]) / (after[0] - before[0]) if after[0] != before[0] else 0
        rate, up, down = (start + (end - start) * share for start, end in zip(before[1:], after[1:], strict=True))
    price = spot = Fraction(risk.price)
    for coupon in published.coupons.get(asset, ()):
        if max(valuation.today, published.priced_for(asset)) < coupon.end <= day:
            spot -= Fraction(coupon.interest + coupon.repaid)
    low, high = (spot + rounded(price * each * days / 36500, 6) for each in (rate - down, rate + up))
    return low, high


def _market_risk(published: Publications, asset: str, position: Fraction, factor: Fraction) -> Fraction:
    risk, is_short = published.parameters[asset], position < 0
    price, size = Fraction(risk.price), abs(position)
    cuts = [NOTHING, *(min(size, Fraction(each)) for each in risk.limits), size]
    total = NOTHING
    for tier, rate in enumerate(risk.rates):
        move = price * Fraction(rate + risk.widened[is_short]) * factor / 100
        bound = price + move if is_short else max(price - move, NOTHING)
        bound = bound if risk.places is None else rounded(bound, risk.places)
        total += (cuts[tier + 1] - cuts[tier]) * max(bound - price if is_short else price - bound, NOTHING)
    return total


def _spread(published: Publications, code: str, risks: Mapping[str, Fraction]) -> tuple[Fraction, Fraction]:
    """The risk that is left unmatched, a long position's above zero; and the discounts so far."""
    if (group := published.spread_groups.get(code)) is None:
        return risks.get(code, NOTHING), NOTHING
    parts = [_spread(published, part, risks) for part in group.parts]
    long = sum((risk for risk, _discount in parts if risk > 0), NOTHING)
    short = sum((-risk for risk, _discount in parts if risk < 0), NOTHING)
    return long - short, sum(discount for _risk, discount in parts) + min(long, short) * 2 * Fraction(group.rate) / 100
