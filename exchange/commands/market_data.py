"""Each trade on a book goes on the tape and into the day's prices. One that is far from them raises an alert."""

from decimal import Decimal
from math import prod

from clearing.commands import Books, orders
from clearing.models import CorporateAction, Mode, Stream, Trade
from clearing.queries import changes
from clearing.rules.money import ONE, round_ratio
from exchange.models import Bar, PriceAlert
from exchange.models.market_data import SAVE_BARS
from exchange.queries.settings import settings_of
from exchange.rules import prices

_DAY_TOTALS = ("day_trades", "day_lots", "day_turnover", "day_value")


class Prices:
    """Each book's last minutes with trades, read once under its lock."""

    def __init__(self, books: Books) -> None:
        self._books = books
        self._bars: dict[str, list[Bar]] = {}

    def weighted_average(self, instrument: str) -> Decimal | None:
        bars = self._today(instrument)
        return prices.weighted(bars[-1].day_turnover, bars[-1].day_lots) if bars else None

    def current(self, instrument: str) -> Decimal | None:
        """Until there is one, the last price of an earlier day (TR 1.25.5)."""
        books = self._books
        opens = settings_of(books.present).hours_of(instrument).opens_on(books.today)
        if (price := prices.current_price(self._today(instrument), opens, books.now)) is not None:
            return price
        if (last := Bar.objects.filter(instrument=instrument, date__lt=books.today).last()) is None:
            return None
        if books.published.instruments[instrument].is_repo:
            return last.close
        asset = books.published.instruments[instrument].base
        splits = CorporateAction.objects.filter(asset=asset, kind=CorporateAction.Kind.SPLIT, at__gt=last.minute)
        return last.close / prod(splits.values_list("ratio", flat=True), start=ONE)

    def count(self, trade: Trade) -> None:
        bars, minute, price = self._today(trade.instrument_id), prices.minute_of(trade.at), trade.price
        if not bars or bars[-1].minute < minute:
            totals = {name: getattr(bars[-1], name) for name in _DAY_TOTALS} if bars else {}
            first = dict.fromkeys(("open", "high", "low"), price)
            bars.append(Bar(instrument_id=trade.instrument_id, date=trade.trade_date, minute=minute, **first, **totals))
        bar = bars[-1]
        bar.high, bar.low, bar.close = max(bar.high, price), min(bar.low, price), price
        bar.lots, bar.turnover = bar.lots + trade.lots, bar.turnover + price * trade.lots
        bar.day_lots, bar.day_turnover = bar.day_lots + trade.lots, bar.day_turnover + price * trade.lots
        bar.day_trades, bar.day_value = bar.day_trades + 1, bar.day_value + trade.value
        self._books.save(SAVE_BARS, bar)

    def _today(self, instrument: str) -> list[Bar]:
        if instrument not in self._bars:
            self._books.hold_lock(Stream.of_book(instrument))
            newest = Bar.objects.filter(instrument=instrument).reverse()[: prices.WINDOW_MINUTES + 1]
            self._bars[instrument] = [each for each in newest if each.date == self._books.today][::-1]
        return self._bars[instrument]


def publish_trade(books: Books, made: Trade, taken: Trade) -> None:
    instrument = books.published.instruments[taken.instrument_id]
    if instrument.base in books.published.securities and taken.mode != Mode.VENUE and not instrument.is_repo:
        _watch(books, made, taken)
    if taken.mode == Mode.BOOK:
        books.kept(Prices).count(taken)
        shown = changes.describe("print", taken, ("match", "at", "instrument", "side", "lots", "price"))
        books.outbox.tell(Stream.of_book(taken.instrument_id), shown | {"id": taken.match})


def _watch(books: Books, made: Trade, taken: Trade) -> None:
    if not (average := books.kept(Prices).weighted_average(taken.instrument_id)):
        return
    most = prices.SHARES_DEVIATION if taken.accrued is None else prices.BONDS_DEVIATION
    if (away := prices.deviation(taken.price, average)) > (
        most if taken.mode == Mode.BOOK else prices.NEGOTIATED_DEVIATION
    ):
        parties = {"taker_id": taken.member_id, "maker_id": made.member_id, "instrument_id": taken.instrument_id}
        figures = {"price": taken.price, "average": average, "deviation": round_ratio(away, 2)}
        books.add(PriceAlert(trade=taken.number, at=books.now, **parties, **figures))
        books.outbox.tell(Stream.OPERATOR, changes.mention("price_alert", taken.number))


orders.concluded.register(publish_trade)
