"""The bridge has one series of trades, and we have several: a TRADENO is our number with one digit more."""

from enum import IntEnum

# An order keeps our number. One that only stands for a technical trade is numbered from here.
_TECHNICAL_ORDERS = 9 * 10**11


class Digit(IntEnum):
    """A parent is followed by its first leg and its second."""

    TRADE = 0
    INCOME = 3
    TRANSFER = 4
    PROLONGATION = 5
    CLOSING = 8
    HOUSES_INCOME = 9  # only an order has it


def trade_number(ours: int, digit: Digit = Digit.TRADE, leg: int = 0) -> int:
    return ours * 10 + digit + leg


def order_number(ours: int, digit: Digit, leg: int = 0) -> int:
    return _TECHNICAL_ORDERS + trade_number(ours, digit, leg)
