"""What the columns of a list of trades may be called, and which of its rows are trades."""

import re
from collections.abc import Mapping, Sequence, Set

from clearing.rules.instruments import Side
from reports.rules.trade_terms import Term
from risk.price_files.tables.layout import Cell, Layout

# The portal's export has these for the number and the date. In other files they may be a counter and a time of day.
SERIAL, TIME = "serial", "time"

HEADINGS = {
    Term.NUMBER: "TradeNo, Trade number, Trade ID, Trade #, Trade, Deal no, Deal number, Number, "
    "Номер сделки, № сделки, Сделка, Сделка №, Номер",
    Term.REFERENCE: "BrokerRef, Reference, Ref, Our ref, Our reference, Your reference, "
    "Референс, Ссылка, Примечание, Комментарий",
    Term.TRADE_DATE: "TradeDate, Deal date, Date, Дата сделки, Дата заключения, Дата торгов, Дата",
    Term.SIDE: "BuySell, Side, B/S, Direction, Направление, Купля/продажа, Покупка/продажа, К/П, Операция, Вид сделки",
    Term.INSTRUMENT: "SecurityId, Instrument, Security, Symbol, Ticker, Инструмент, Код инструмента, Тикер",
    Term.LOTS: "Lots, Лоты, Лотов, Количество лотов, Кол-во лотов",
    Term.QUANTITY: "Quantity, Qty, Base amount, Amount, Количество, Кол-во",
    Term.PRICE: "Price, Rate, Цена, Цена сделки, Курс, Курс сделки, REPO rate, Ставка РЕПО",
    Term.VALUE: "Value, Quote amount, Стоимость, Сумма, Сумма сделки, REPO value, Сумма РЕПО",
    Term.FEE: "SumComm, Fee, Fees, Commission, Комиссия, Сумма комиссии",
    Term.NEAR_DATE: "SettleDate, Value date, Settlement date, Near date, "
    "Дата расчётов, Дата валютирования, Дата исполнения",
    Term.FAR_DATE: "FarSettleDate, Far date, Дата второй части",
    Term.FAR_VALUE: "Far value, Buyback, Сумма второй части, Сумма выкупа",
    Term.ACCOUNT: "ExtSettleCode, Account, Settlement account, Расчётный код, Счёт",
    Term.TRADE_ACCOUNT: "TrdAccId, Trade account, ExtTradeCode, Торговый счёт, Торгово-клиринговый счёт, ТКС",
    Term.CLIENT: "ClientCode, Client, Код клиента, Клиент",
    Term.STATUS: "Status, Статус",
    SERIAL: "No.",
    TIME: "Time, Trade time, Date and time, Datetime, Дата и время, Время сделки, Время",
}
SIDES = {
    **dict.fromkeys(("b", "buy", "bought", "к", "купля", "покупка"), Side.BUY),
    **dict.fromkeys(("s", "sell", "sold", "продажа"), Side.SELL),  # "П" alone could be either
}

_SIZES = {Term.LOTS, Term.QUANTITY, Term.VALUE}
_SUMMED = {*_SIZES, Term.FEE, Term.FAR_VALUE}
_CURRENCY = re.compile(r"(, ?| ?\()([a-z]{3}|руб\.?|₽|шт\.?)\)?$")
_TOTAL = re.compile(r"(grand total|(sub-?)?totals?|итого?|всего)([ :,(]|$)", re.IGNORECASE)


def spelling_of(heading: str) -> str:
    """`Trade No.` is `trade_no`, and `Fee, RUB` is `Fee`."""
    return re.sub(r"[^\w№#]|_", "", _CURRENCY.sub("", heading.casefold().replace("ё", "е")))


def is_total(text: str) -> bool:
    return bool(_TOTAL.match(text))


class TradesLayout(Layout):
    def spelling(self, heading: str) -> str:
        return spelling_of(heading)

    def is_met_by(self, fields: Set[str]) -> bool:
        """There is enough to find a trade by. A title such as `Reference;R-17` has too little."""
        is_named = Term.REFERENCE in fields or SERIAL in fields
        has_terms = len(fields) >= 3 and bool(fields & _SIZES) and bool(fields & {Term.SIDE, Term.INSTRUMENT})
        return Term.NUMBER in fields or (is_named and len(fields) > 1) or has_terms

    def is_data(self, cells: Sequence[Cell], picked: Mapping[str, Cell]) -> bool:
        """Whatever is not plainly a total, a note or the header again is a trade, lest one be dropped unseen."""
        if str(picked.get(Term.SIDE)).casefold() in SIDES:
            return True
        written = [str(cell) for cell in cells if cell != ""]
        filled = {name: str(cell) for name, cell in picked.items() if cell != ""}
        if filled.keys() <= _SUMMED or is_total(written[0]):
            return False
        is_note = len(written) == 1 and re.search(r"[^\W\d]{2}[.:,]? |^\W+$", written[0])
        return not (is_note or all(spelling_of(text) in self.optional[name] for name, text in filled.items()))


TRADES = TradesLayout({}, {name: [spelling_of(each) for each in names.split(", ")] for name, names in HEADINGS.items()})
