"""Today's trades that no order of ours made: income, transfers, prolongations and closing trades (OPS).

Each row has the fields of the trade, and those of the order that stands for it. A lot is one security.
"""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from clearing.models import BalancingTrade, Income, Rollover, T0Transfer
from clearing.models.depository import Position
from clearing.rules.legs import accrued_in_roubles
from clearing.rules.money import RUB, ZERO
from clearing.rules.repo import leg_prices
from clearing.rules.rollovers import Prolongation
from portal.bridge import boards
from portal.bridge.accounts import t0_account
from portal.bridge.fields import BUYSELL, Row
from portal.bridge.numbers import Digit, order_number, trade_number
from portal.bridge.sight import Sight

# Income passes in a market-wide command, after which every table is read again.
KINDS = ("t0_transfer", "rollover", "balancing_trade")


def incomes(sight: Sight) -> Iterator[tuple[Row, Row]]:
    """The member's side, which sells if it is paid, and the house's order opposite."""
    passed = sight.own(Income).filter(action__at__gte=sight.midnight).select_related("trade")
    for each in passed.order_by("number"):
        trade, (code, name) = each.trade, each.payment
        both = {
            "SECBOARD": boards.INCOME,
            "SECCODE": sight.catalogue.instruments[trade.instrument_id].base,
            "TRADETYPE": "L",
            "SETTLECODE": "W0",
            "SETTLEDATE": each.due,
            "QUANTITY": 0,
            "VALUE": abs(each.amount),
            "CURRENCYID": each.currency,
            "EXTREF": str(trade_number(trade.match)),
        }
        own = _made(sight, each.number, Digit.INCOME, each.at) | both | {"BANKACCID": each.account_id}
        own |= {"BUYSELL": _buys(each.amount < 0), "BROKERREF": name}
        houses = _made(sight, each.number, Digit.HOUSES_INCOME, each.at) | both
        houses |= {"BUYSELL": _buys(each.amount > 0), "FIRMID": boards.HOUSE, "CPFIRMID": sight.firm, "MATCHREF": code}
        if each.account_id == trade.account_id:  # a ported REPO's trade is its former member's
            own |= {"ACCOUNT": trade.trade_account_id, "CLIENTCODE": trade.client}
            houses["BROKERREF"] = trade.reference
        yield own, houses


def transfers(sight: Sight) -> Iterator[tuple[Row, Row]]:
    """The T0 account's side, and the collateral's. The one that gives sells."""
    for each in sight.own(T0Transfer).filter(at__gte=sight.midnight).order_by("number"):
        row = _made(sight, each.number, Digit.TRANSFER, each.at) | {
            "SECBOARD": boards.TRANSFERS,
            "SECCODE": each.asset_id,
            "TRADETYPE": "F",
            "CPFIRMID": sight.firm,
            "BANKACCID": each.account_id,
            "USERID": each.login,
            "BROKERREF": each.reference,
            "SETTLEDATE": sight.today,
            "QUANTITY": _whole(each.amount),
        }
        if each.asset_id not in sight.present.published.securities:
            row |= {"VALUE": each.amount, "CURRENCYID": each.asset_id}
        t0 = {"ACCOUNT": t0_account(each.account_id), "BUYSELL": _buys(each.to == Position.T0)}
        yield row | t0, row | {"BUYSELL": _buys(each.to == Position.COLLATERAL)}


def prolongations(sight: Sight) -> Iterator[Row]:
    """A REPO with its two legs, or two trades."""
    rolled = sight.own(Rollover).filter(date=sight.today).exclude(form="").select_related("session")
    for each in rolled.order_by("number"):
        at, value, far_value = each.session.started_at, abs(each.value), abs(each.far_value)
        accrued, far_accrued = (
            accrued_in_roubles(sight.present.published, each.asset, abs(each.quantity), day)
            for day in (each.date, each.far_date)
        )
        price, far_price = leg_prices(value, far_value, abs(each.quantity), accrued or ZERO, far_accrued or ZERO)
        both: Row = {"SECBOARD": each.board, "SECCODE": each.asset, "BANKACCID": each.account_id, "CURRENCYID": RUB}
        both |= {"MATCHREF": each.matchref, "QUANTITY": _whole(abs(each.quantity)), "TRADETYPE": "N"}
        parent, near, far = (_made(sight, each.number, Digit.PROLONGATION, at, leg) | both for leg in range(3))
        near |= {"BUYSELL": _buys(each.quantity > 0), "PRICE": price, "VALUE": value}
        near |= {"SETTLECODE": "Y0", "SETTLEDATE": each.date, "ACCRUEDINT": accrued}
        far |= {"BUYSELL": _buys(each.quantity < 0), "PRICE": far_price, "VALUE": far_value}
        far |= {"SETTLECODE": "Y1", "SETTLEDATE": each.far_date, "ACCRUEDINT": far_accrued}
        if each.form == Prolongation.TRADES:
            yield from (near, far)
            continue
        repo: Row = {"REPORATE": each.rate, "REPOVALUE": value, "REPO2VALUEBALANCE": far_value}
        repo |= {"REPOTERM": (each.far_date - each.date).days, "ORDERNO": parent["ORDERNO"]}
        yield near | parent | repo | {"TRADETYPE": "I", "PRICE": each.rate, "BUYSELL": far["BUYSELL"]}
        for leg, letter in ((near, "J"), (far, "j")):
            yield leg | repo | {"TRADETYPE": letter, "PARENTTRADENO": parent["TRADENO"]}


def closing_trades(sight: Sight) -> Iterator[Row]:
    """A bond's price is in roubles, with its accrued interest."""
    for each in sight.own(BalancingTrade).filter(trade_date=sight.today).order_by("number"):
        if each.asset in sight.present.published.securities:
            yield _made(sight, each.number, Digit.CLOSING, each.at) | {
                "SECBOARD": boards.CLOSING,
                "SECCODE": each.asset,
                "TRADETYPE": "N",
                "BANKACCID": each.account_id,
                "BUYSELL": BUYSELL[each.side],
                "PRICE": each.price,
                "QUANTITY": _whole(each.quantity),
                "VALUE": each.value,
                "CURRENCYID": RUB,
                "SETTLECODE": "Y1" if each.value_date > each.trade_date else "Y0",
                "SETTLEDATE": each.value_date,
            }


def _made(sight: Sight, ours: int, digit: Digit, at: datetime, leg: int = 0) -> Row:
    return {
        **dict.fromkeys(("TRADENO", "CLEARINGTRADENO"), trade_number(ours, digit, leg)),
        **dict.fromkeys(("ORDERNO", "DEALNO"), order_number(ours, digit, leg)),
        **dict.fromkeys(("TRADETIME", "ORDERTIME", "DEALTIME"), at),
        **dict.fromkeys(("TRADEDATE", "ENTRYDATE"), sight.today),
        "FIRMID": sight.firm,
        "CPFIRMID": boards.HOUSE,
        "STATUS": "M",
    }


def _buys(does: bool) -> str:
    return "B" if does else "S"


def _whole(amount: Decimal) -> int | None:
    return None if amount % 1 else int(amount)
