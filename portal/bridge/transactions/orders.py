"""Orders on the books."""

from datetime import datetime, time
from decimal import Decimal
from typing import Annotated, Any, Literal

from django.utils.translation import gettext as _
from pydantic import Field

from clearing.commands import Command, Result
from clearing.commands.lookups import not_found
from clearing.commands.path.terms import CodeOf, Figure, Name, OwnReference
from clearing.models import Order as Row
from clearing.models.orders import EXCHANGE_MODES
from clearing.rules.calendars import MOSCOW
from clearing.rules.repo import MOST_LOTS
from exchange.commands.orders import Order, WithdrawOrders
from otc.commands.offers import Cancel
from portal.bridge.deals import IMMCANCEL
from portal.bridge.fields import SIDES, BuySell, Whole, wrong
from portal.bridge.transaction import Sender, Transaction

_RESTS = {letter: Row.Rest(rest) for rest, letter in IMMCANCEL.items()}


class _OnBook(Transaction):
    ACCOUNT: CodeOf
    BUYSELL: BuySell
    SECBOARD: CodeOf
    SECCODE: CodeOf
    PRICE: Figure | None = None
    MKTLIMIT: Literal["L", "M", "W"] | None = None
    SPLITFLAG: Literal["S", "O"] = "S"
    IMMCANCEL: Literal["N", "W", "B"] | None = None
    PRICEYIELDENTERTYPE: Literal["P", "W"] = "P"
    MMORDER: Literal["M"] | None = None
    CLIENTCODE: CodeOf = ""
    BROKERREF: OwnReference = ""
    EXTREF: OwnReference = ""
    TRDACCFIRMID: CodeOf = ""

    def answer(self, result: Result) -> dict[str, Any]:
        return {"ORDERNO": result["order"]}

    def _order(self, sender: Sender, price: Decimal | None, *, is_repo: bool, **more: Any) -> Order:
        at_average = self.PRICEYIELDENTERTYPE == "W"
        if self.MKTLIMIT == "M" and (price is not None or at_average):
            raise wrong("PRICE", _("a market order has no price"))
        if self.MKTLIMIT in ("L", "W") and price is None and not at_average:
            raise wrong("PRICE", _("this is required"))
        sender.check_firm("TRDACCFIRMID", self.TRDACCFIRMID)
        return Order(
            trade_account=self.ACCOUNT,
            instrument=sender.book(self.SECBOARD, self.SECCODE, is_repo=is_repo).code,
            side=SIDES[self.BUYSELL],
            price=price,
            rest=_RESTS.get(self.IMMCANCEL or "", Row.Rest.QUEUE),
            one_price=self.SPLITFLAG == "O",
            average_limit=self.MKTLIMIT == "W",
            at_average=at_average,
            market_maker=self.MMORDER == "M",
            client=self.CLIENTCODE,
            reference=self.BROKERREF,
            own_id=self.EXTREF,
            **more,
        )


class BridgeOrder(_OnBook):
    """A spot order. A market order's PRICE is blank, or 0 with MKTLIMIT M. An iceberg has HIDDEN lots more."""

    name = "ORDER"
    unhonoured = ("ORDERVALUE", "COMPLIANCEID")

    QUANTITY: Annotated[Whole, Field(ge=1, le=MOST_LOTS)]
    HIDDEN: Annotated[Whole, Field(le=MOST_LOTS)] = 0
    LIQUIDITYTYPE: Literal["E", "I"] = "I"
    ACTIVATIONTYPE: Literal["T"] | None = None
    ACTIVATIONTIME: Annotated[str, Field(pattern=r"^([01][0-9]|2[0-3])(:[0-5][0-9]:|[0-5][0-9])[0-5][0-9]$")] | None = (
        None
    )

    def command(self, sender: Sender) -> Command:
        if self.ACTIVATIONTYPE and not self.ACTIVATIONTIME:
            raise wrong("ACTIVATIONTIME", _("this is required"))
        clock = self.ACTIVATIONTIME
        return self._order(
            sender,
            (self.PRICE or None) if self.MKTLIMIT == "M" else self.PRICE,
            is_repo=False,
            lots=self.QUANTITY + self.HIDDEN,
            peak=self.QUANTITY if self.HIDDEN else None,
            additional_liquidity=self.LIQUIDITYTYPE == "E",
            activates_at=datetime.combine(sender.day, time.fromisoformat(clock), MOSCOW) if clock else None,
        )


class BridgeRepoOrder(_OnBook):
    """PRICE is the rate, so 0 is a rate and a market order's is blank. Give QUANTITY or ORDERVALUE."""

    name = "CCP_REPO_ORDER"
    unhonoured = ("LSECCODE", "VISIBILITYFACTOR")

    QUANTITY: Whole = 0
    ORDERVALUE: Figure | None = None

    def command(self, sender: Sender) -> Command:
        if bool(self.QUANTITY) == bool(self.ORDERVALUE):
            raise wrong("QUANTITY", _("give one of {verbs}").format(verbs="QUANTITY, ORDERVALUE"))
        return self._order(sender, self.PRICE, is_repo=True, lots=self.QUANTITY or None, value=self.ORDERVALUE or None)


class BridgeWithdrawOrder(Transaction):
    name = "WD_ORDER_BY_NUMBER"

    ORDERNO: Whole

    def command(self, sender: Sender) -> Command:
        if sender.find(Row, self.ORDERNO).mode not in EXCHANGE_MODES:
            raise not_found(self.ORDERNO)
        return Cancel(offer=self.ORDERNO)

    def answer(self, result: Result) -> dict[str, Any]:
        return {"ORDERNO": self.ORDERNO}


class BridgeWithdrawOrders(Transaction):
    """All the firm's orders on the books, in currencies too; or only those that have the fields given."""

    name = "WD_ORDERS"
    unhonoured = ("EXTREF",)

    BUYSELL: BuySell | None = None
    ACCOUNT: CodeOf = ""
    CLIENTCODE: CodeOf = ""
    SECBOARD: CodeOf = ""
    SECCODE: CodeOf = ""
    TRADERID: Name = ""
    FIRMID: CodeOf = ""

    def command(self, sender: Sender) -> Command:
        if bool(self.SECBOARD) != bool(self.SECCODE):
            raise wrong("SECCODE" if self.SECBOARD else "SECBOARD", _("give SECBOARD and SECCODE together"))
        instrument = sender.book(self.SECBOARD, self.SECCODE).code if self.SECCODE else ""
        return WithdrawOrders(
            member=self.FIRMID or sender.caller.member or "",
            instrument=instrument,
            login=self.TRADERID,
            side=SIDES.get(self.BUYSELL or ""),
            trade_account=self.ACCOUNT,
            client=self.CLIENTCODE,
        )

    def answer(self, result: Result) -> dict[str, Any]:
        return {"ORDERS": result["orders"]}


TRANSACTIONS = [BridgeOrder, BridgeRepoOrder, BridgeWithdrawOrder, BridgeWithdrawOrders]
