"""The order books' own prices feed the daily run (RM 6, 8.1; TR 1.23, 1.24)."""

from datetime import date

from django.db.models import Max, Min, Q

from clearing.commands import Books, Command, Result
from clearing.commands.path.terms import Day
from clearing.models import Mode, Order
from clearing.queries.market import Present
from clearing.rules.instruments import Side
from clearing.rules.money import RUB
from clearing.rules.roles import Power
from exchange.queries.market_data import TradingDay, trading_days
from risk.commands.storing import store_market_data
from risk.models import MarketPrice
from risk.price_files.records import BidAndAsk, DatedPrice, MarketData
from risk.queries.runs import calculation_time


class RecordBookPrices(Command):
    """For each asset that has no imported price that day: a bond's weighted average, or else the closing price.

    The best bid and ask that stood at the calculation time go with it.
    """

    power = Power.AUTOMATE
    is_market_wide = True

    date: Day

    def apply(self, books: Books) -> Result:
        days, at = unrecorded_days(books.present, self.date), calculation_time(books.present, self.date)
        stood = Order.objects.filter(Q(ended_at=None) | Q(ended_at__gte=at), at__lt=at, expires_at__gte=at)
        best = stood.filter(mode=Mode.BOOK, shown__gt=0, trade_date=self.date).order_by().values_list("instrument")
        sides = best.annotate(bid=Max("price", filter=Q(side=Side.BUY)), ask=Min("price", filter=Q(side=Side.SELL)))
        quoted = {code: (bid, ask) for code, bid, ask in sides if not (bid and ask and bid > ask)}
        records: list[DatedPrice | BidAndAsk] = []
        for asset, day in days.items():
            price = day.weighted_average if asset in books.published.coupons else day.closing or day.current or day.last
            records.append(DatedPrice(asset=asset, date=self.date, price=price, turnover=day.value))
            if day.instrument in quoted:
                bid, ask = quoted[day.instrument]
                records.append(BidAndAsk(asset=asset, date=self.date, bid=bid, ask=ask))
        store_market_data(books, MarketData.holding(records), {})
        return {"assets": sorted(days)}


def unrecorded_days(present: Present, day: date) -> dict[str, TradingDay]:
    """By asset, the day of its busiest book for spot against the rouble."""
    found = {}
    for each in sorted(trading_days(present, day).values(), key=lambda each: (each.value, each.instrument)):
        if (instrument := present.published.instruments[each.instrument]).is_plain_spot and instrument.quote == RUB:
            found[instrument.base] = each
    priced = set(MarketPrice.objects.filter(date=day, asset__in=found).values_list("asset", flat=True))
    return {asset: each for asset, each in found.items() if asset not in priced}
