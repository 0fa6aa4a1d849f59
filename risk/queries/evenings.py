"""What all assets share on an evening."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta
from decimal import Decimal

from django.contrib.postgres.aggregates import ArrayAgg
from django.db.models import Q

from clearing.models import Asset, Dividend, ParameterSet
from clearing.rules.calendars import DAY, Calendar, roll
from clearing.rules.market import Publications
from clearing.rules.money import RUB
from risk.models import CurveDay, MarketPrice
from risk.rules.concentration import USUAL_DAYS, usual_turnover
from risk.rules.curve_volatility import CurveHistory
from risk.rules.next_day import DividendDue, Evening
from risk.rules.repo_rates import STANDS_FOR
from risk.rules.zero_curve import ZeroCurve

# Further than any two Trading Days are apart.
_DIVIDENDS_AHEAD = timedelta(days=45)


def evening_of(day: date, published: Publications) -> Evening:
    calendar = published.calendar(RUB)
    dividends = defaultdict(list)
    for each in Dividend.objects.filter(record_date__range=(day, day + _DIVIDENDS_AHEAD)):
        dividends[each.asset_id].append(DividendDue(each.record_date, each.amount, each.currency))
    money_rate = published.rollover_rate(RUB)
    return Evening(day, calendar, money_rate, _central_rates(day, calendar), _turnovers(day, calendar), dividends)


def _central_rates(day: date, calendar: Calendar) -> dict[str, Decimal]:
    """The newest published for each currency (RM 21.2), if it is recent. The bank's is dated a day ahead."""
    recent = (day - STANDS_FOR, roll(day + DAY, [calendar]))
    rows = ParameterSet.objects.filter(asset__kind=Asset.Kind.CURRENCY, price_date__range=recent)
    known = Q(price_date__lte=day) | Q(published_at__date__lte=day)
    return dict(rows.filter(known).order_by("journal").values_list("asset", "price"))


def _turnovers(day: date, calendar: Calendar) -> dict[str, Decimal]:
    days = [roll(day, [calendar], -DAY)]
    while len(days) < USUAL_DAYS:
        days.append(roll(days[-1] - DAY, [calendar], -DAY))
    rows = MarketPrice.objects.filter(date__in=days, turnover__gt=0).order_by().values_list("asset")
    return {asset: usual_turnover(turnovers) for asset, turnovers in rows.annotate(all=ArrayAgg("turnover"))}


def curve_histories(currencies: Collection[str], day: date) -> dict[str, CurveHistory]:
    curves: dict[str, dict[date, ZeroCurve]] = {currency: {} for currency in currencies}
    for each in CurveDay.objects.filter(currency__in=currencies, date__lte=day):
        curves[each.currency][each.date] = each.curve
    return {currency: CurveHistory(by_day) for currency, by_day in curves.items()}
