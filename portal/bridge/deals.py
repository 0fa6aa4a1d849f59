"""The fields that orders and trades share."""

from django.db.models import Exists, F, OuterRef, QuerySet

from clearing.models import Mode, Order, Trade
from clearing.models.orders import EXCHANGE_MODES
from clearing.rules.instruments import Side
from clearing.rules.legs import accrued_on
from clearing.rules.money import ZERO
from clearing.rules.repo import leg_prices
from clearing.rules.roles import Caller
from portal.bridge.fields import BUYSELL, Row
from portal.bridge.numbers import trade_number
from portal.bridge.sight import Sight

IMMCANCEL: dict[str, str] = {Order.Rest.FILL_OR_KILL: "N", Order.Rest.CANCEL: "W", Order.Rest.BOOK_ONLY: "B"}


def offers_naming(caller: Caller) -> QuerySet[Order]:
    """Those that its events tell of: all that have been open, whatever their status. Show only `INCOMING_FIELDS`."""
    if not (caller.member and caller.roles):
        return Order.objects.none()
    traded_at_once = Exists(Trade.objects.filter(order=OuterRef("pk"), number__gt=F("match")))
    return Order.objects.filter(~traded_at_once, mode=Mode.CCP, counterparty=caller.member)


def terms(sight: Sight, deal: Order | Trade, mode: str) -> Row:
    """They are the same for both sides, but for BUYSELL."""
    row = sight.catalogue.naming(deal.instrument_id, mode) | {
        "BUYSELL": BUYSELL[deal.side],
        "PRICE": deal.price,
        "QUANTITY": deal.lots,
        "VALUE": deal.value,
        "SETTLEDATE": deal.near_date,
    }
    if deal.far_date is None:
        return row
    return row | {
        "REPORATE": deal.price,
        "REPOVALUE": deal.value,
        "REPO2VALUEBALANCE": deal.far_value,
        "REPOTERM": (deal.far_date - deal.near_date).days,
        "STARTDISCOUNT": deal.discount,
        "ISOPENREPO": "Y" * sight.catalogue.instruments[deal.instrument_id].is_open_repo,
    }


def parties(sight: Sight, deal: Order | Trade) -> Row:
    """Of the caller's own."""
    return {
        "FIRMID": sight.firm,
        "CLEARINGFIRMID": deal.member_id,
        "CPFIRMID": deal.counterparty_id,
        "ACCOUNT": deal.trade_account_id,
        "BANKACCID": deal.account_id,
        "CLIENTCODE": deal.client,
        "USERID": deal.login,
        "BROKERREF": deal.reference,
    }


def trade_rows(sight: Sight, trade: Trade) -> list[Row]:
    """The trade and, if it is a REPO, its first leg and its second. Both sides have the same TRADENO."""
    is_on_book = trade.mode in EXCHANGE_MODES
    parent = (terms(sight, trade, trade.mode) | parties(sight, trade)) | {
        "ORDERNO": trade.order_id,
        "TRADEDATE": trade.trade_date,
        "TRADETIME": trade.at,
        "TRADETYPE": "T" if is_on_book else "N",
        "STATUS": "C" if trade.status == Trade.Status.CANCELLED else "M",
        "ACCRUEDINT": trade.accrued,
        "COMMISSION": trade.fee,
        "EXCHANGECOMM": trade.exchange_fee,
        "CLEARINGCENTERCOMM": trade.fee - trade.exchange_fee,
        "DEPOSITINTENT": "D" * trade.is_deposit,
    }
    rows = [parent]
    if trade.far_date and trade.far_value is not None:
        instrument = sight.catalogue.instruments[trade.instrument_id]
        far_accrued = accrued_on(sight.present.published, instrument, trade.quantity, trade.far_date)
        prices = leg_prices(trade.value, trade.far_value, trade.quantity, trade.accrued or ZERO, far_accrued or ZERO)
        (near, far), letters = instrument.settlement_code.split("/"), "GHh" if is_on_book else "IJj"
        parent |= {"SETTLECODE": near, "TRADETYPE": letters[0], "ACCRUED2": far_accrued}
        leg = parent | {"PARENTTRADENO": trade_number(trade.match), "ACCRUED2": None}
        rows.append(leg | {"TRADETYPE": letters[1], "PRICE": prices[0], "BUYSELL": BUYSELL[Side(trade.side).opposite]})
        leg |= {"TRADETYPE": letters[2], "PRICE": prices[1], "VALUE": trade.far_value, "ACCRUEDINT": far_accrued}
        leg |= dict.fromkeys(("COMMISSION", "EXCHANGECOMM", "CLEARINGCENTERCOMM"))
        rows.append(leg | {"SETTLECODE": far, "SETTLEDATE": trade.far_date})
    return [
        row | {"TRADENO": trade_number(trade.match, leg=leg), "CLEARINGTRADENO": trade_number(trade.number, leg=leg)}
        for leg, row in enumerate(rows)
    ]
