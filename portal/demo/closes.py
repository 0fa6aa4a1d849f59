"""The demo's market data: a year's invented history, and then each evening's closes."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from math import exp, sin
from random import Random

from django.db.models import Max

from clearing.commands import submit
from clearing.models import CouponPeriod
from clearing.queries.market import Present
from clearing.rules.calendars import DAY
from clearing.rules.coupons import Coupon, accrued_interest
from clearing.rules.money import round_to
from portal.demo.prices import FIRST_PRICES
from portal.demo.securities import BONDS, FACE_VALUE, SHARES
from risk.commands.prices import ImportPrices
from risk.models import MarketPrice
from risk.price_files.records import CurveTerms, DatedPrice, IndexRate, MarketData, Record
from risk.queries.runs import calculation_time, computed_assets
from risk.rules.bonds import YEAR_DAYS
from risk.rules.zero_curve import ZeroCurve

HISTORY = 400 * DAY
_LEAD = timedelta(minutes=15)  # before the daily run
_STARTS = FIRST_PRICES | {code: share.price for code, share in SHARES.items()}
_TURNOVER = Decimal(2 * 10**9)


def import_history(now: Present) -> None:
    """It ends yesterday, at the demo's first prices. Now and then a day is wild, for a backtest to find."""
    days = _settlement_days(now, now.today - HISTORY, now.today - DAY)
    records = list(_interest_rates(days))
    for asset, start in _STARTS.items():
        price = float(start)
        for day in reversed(days):
            records.append(_close(asset, day, price))
            price /= exp(_step(asset, day) * (6 if Random(f"wild {asset} {day}").random() < 0.012 else 1))
    _import(records, "A year's history")


def import_closes(now: Present, by: datetime, **moves: float) -> None:
    """Those that are out by that moment of today. `moves` are chosen ratios to the last close."""
    is_evening = by + _LEAD >= calculation_time(now, now.today)
    closes = MarketPrice.objects.filter(asset__in=SHARES, date__lte=now.today)
    last = closes.aggregate(last=Max("date"))["last"]
    if not (days := last and _settlement_days(now, last + DAY, now.today if is_evening else now.today - DAY)):
        return
    records, computed = list(_interest_rates(days)), computed_assets(list(_STARTS))
    stored = MarketPrice.objects.filter(asset__in=_STARTS, date__lte=last).order_by("asset_id", "-date")
    for asset, latest in stored.distinct("asset_id").values_list("asset", "price"):
        # One that is not computed closes at its central rate.
        is_followed = asset not in computed and now.published.is_priced(asset)
        price = float(now.published.risk(asset).price if is_followed else latest)
        for day in days:
            price *= moves.get(asset, exp(_step(asset, day)) if asset in computed else 1)
            records.append(_close(asset, day, price))
    _import(records, f"Closes of {days[-1]}")


def _import(records: Sequence[Record], name: str) -> None:
    submit(ImportPrices.of(MarketData.holding(records), name, publish=False))


def _settlement_days(now: Present, first: date, last: date) -> list[date]:
    days = (first + ahead * DAY for ahead in range((last - first).days + 1))
    return [day for day in days if now.published.is_settlement_day(day)]


def _step(asset: str, day: date) -> float:
    """Bounded, so that an ordinary evening is within the tolerances."""
    return Random(f"close {asset} {day}").triangular(-1, 1) * (0.03 if asset in SHARES else 0.016)


def _close(asset: str, day: date, price: float) -> DatedPrice:
    figure = round_to(Decimal(price), 4 if price < 100 else 2)
    return DatedPrice(asset=asset, date=day, price=figure, turnover=_TURNOVER)


def _interest_rates(days: Sequence[date]) -> Iterator[Record]:
    """The zero curve and the REPO index wander about together, and bonds are priced off that curve."""
    coupons: dict[str, list[Coupon]] = {}
    for asset, *terms in CouponPeriod.objects.filter(asset__in=BONDS).values_list("asset", *Coupon._fields):
        coupons.setdefault(asset, []).append(Coupon(*terms))
    for day in days:
        chance = Random(f"rates {day}")
        level = round(1150 + 90 * sin(day.toordinal() / 70) + chance.gauss(0, 10))
        yield CurveTerms(date=day, figures=tuple(map(Decimal, (level, 120, 0, 2, *[0] * 9))))
        for term in (1, 7, 30, 90):
            rate = Decimal(level + 160 - term // 3 + chance.randint(-5, 5)).scaleb(-2)
            yield IndexRate(family="RUSFAR", days=term, date=day, rate=rate)
        yield from _bond_prices(coupons, day, ZeroCurve(level, 120, 0, 2, [0] * 9), chance)


def _bond_prices(
    coupons: Mapping[str, Sequence[Coupon]], day: date, curve: ZeroCurve, chance: Random
) -> Iterator[DatedPrice]:
    for asset, periods in coupons.items():
        spread = BONDS[asset].spread + chance.gauss(0, 0.0003)
        flows = [((each.end - day).days / YEAR_DAYS, each.interest + each.repaid) for each in periods if each.end > day]
        if gross := sum(float(amount) / (1 + curve.yield_at(years) + spread) ** years for years, amount in flows):
            yield _close(asset, day, 100 * (gross - float(accrued_interest(periods, day))) / float(FACE_VALUE))
