"""Market data put straight into its registers, each change under a new journal number, as an import leaves it."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from math import log
from types import SimpleNamespace

from clearing.models import Asset, CouponPeriod, Security
from risk.commands.assessments import keep
from risk.models import BestPrices, CurveDay, MarketPrice, RepoIndex, StaticVersion
from risk.queries.assessments import assess

_numbers = count(1_000_000)
FIRST = date(2026, 1, 12)  # a Monday


def weekday(number):
    return FIRST + timedelta(number // 5 * 7 + number % 5)


def put(register, key, **values):
    register.objects.update_or_create(**key, defaults={**values, "journal": next(_numbers)})


def listed(code, kind="share", static=None, **terms):
    Asset.objects.get_or_create(code=code, defaults={"kind": kind, "decimals": 0})
    if kind in Asset.SECURITIES:
        put(Security, {"asset_id": code}, **terms)
    if static:
        set_static(code, **static)


def set_static(code, **values):
    values = {name: str(value) for name, value in values.items()}
    StaticVersion.objects.create(asset_id=code, values=values, journal=next(_numbers), at="2026-01-01T00:00Z")


def bond(code, years=2, issuer="MINFIN", interest=100, **terms):
    """A face value of 1,000, and a coupon every 365 days from the first day."""
    listed(code, "bond", issuer=issuer, **terms)
    for year in range(1, years + 1):
        start, end = (FIRST + timedelta(365 * each) for each in (year - 1, year))
        repaid = 1000 * (year == years)
        put(CouponPeriod, {"asset_id": code, "end": end}, start=start, interest=interest, repaid=repaid)


def price(code, day, figure, turnover=None):
    put(MarketPrice, {"asset_id": code, "date": day}, price=Decimal(str(figure)), turnover=turnover)


def prices(code, *figures, turnover=None):
    """On successive weekdays. None is no price."""
    for number, figure in enumerate(figures):
        if figure is not None:
            price(code, weekday(number), figure, turnover)


def best(code, day, bid=None, ask=None, is_external=False):
    put(BestPrices, {"asset_id": code, "date": day, "is_external": is_external}, bid=bid, ask=ask)


def curve(day, per_cent=10, currency="RUB"):
    """Flat at that yield."""
    figures = [str(10_000 * log(1 + per_cent / 100)), "0", "0", "1", *["0"] * 9]
    put(CurveDay, {"currency": currency, "date": day}, figures=figures)


def index(day, rate, days=1, family="RUSFAR"):
    put(RepoIndex, {"family": family, "days": days, "date": day}, rate=Decimal(str(rate)))


def assessed(day, assets=None):
    return {each.asset: each for each in assess(day, assets)}


def kept(day):
    found = assessed(day)
    keep(SimpleNamespace(journal=next(_numbers)), day, found.values())
    return found
