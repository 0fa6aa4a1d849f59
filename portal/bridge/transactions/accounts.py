"""Transfers, and the prohibitions, limits and multipliers that a firm sets on its accounts."""

from decimal import Decimal
from typing import Annotated, Any, Literal

from django.utils.translation import gettext as _
from pydantic import Field

from clearing.commands import Command, Result
from clearing.commands.flags import SetAccountFlag, SetTradeAccountFlag
from clearing.commands.multipliers import SetMultiplier
from clearing.commands.path.terms import CodeOf, Figure, Name
from clearing.commands.positions import SetShortLimit
from clearing.commands.t0 import TransferPosition
from clearing.models import SettlementAccount, TradeAccount
from clearing.models.depository import Position
from clearing.rules.accounts import Flag
from clearing.rules.roles import Power
from portal.bridge.accounts import level_1_of, t0_account
from portal.bridge.fields import BuySell, Whole, YesNo, wrong
from portal.bridge.numbers import Digit, order_number
from portal.bridge.transaction import Sender, Transaction


class BridgeTransfer(Transaction):
    """Between a level-1 trade account and its MAINTRDACCID. BUYSELL is S to take from ACCOUNT, and B to give to it."""

    name = "COMPLEX_TRANSFER"
    power = Power.MOVE_COLLATERAL
    unhonoured = ("CPBROKERREF", "CLIENTCODE", "CPCLIENTCODE", "TRANSFERTYPE", "SETTLECODE", "RMCHECKFLAGS")

    ACCOUNT: Name
    CPACCOUNT: Name
    BUYSELL: BuySell
    SECBOARD: Literal["TRAN"]
    SECCODE: CodeOf
    QUANTITY: Annotated[Whole, Field(ge=1)]
    CPFIRMID: CodeOf = ""
    BROKERREF: Name = ""

    def command(self, sender: Sender) -> Command:
        sender.check_firm("CPFIRMID", self.CPFIRMID)
        (account, position), other = (_position(sender, each) for each in (self.ACCOUNT, self.CPACCOUNT))
        if account != other[0] or position == other[1]:
            message = _("a transfer is between a level-1 account's trade account and its T0 account, such as {t0}")
            raise wrong("CPACCOUNT", message.format(t0=t0_account("ACCOUNT")))
        to = position if self.BUYSELL == "B" else other[1]
        amount = Decimal(self.QUANTITY)
        return TransferPosition(account=account, asset=self.SECCODE, amount=amount, to=to, reference=self.BROKERREF)

    def answer(self, result: Result) -> dict[str, Any]:
        return {"ORDERNO": order_number(result["transfer"], Digit.TRANSFER)}


def _position(sender: Sender, trading_account: str) -> tuple[str, Position]:
    if account := level_1_of(trading_account):
        return sender.find(SettlementAccount, account).code, Position.T0
    return sender.find(TradeAccount, trading_account).account_id, Position.COLLATERAL


class _Setting(Transaction):
    power = Power.SET_FLAGS


class BridgeCoverPurchases(_Setting):
    name = "SET_BANKACC_FULLCOVERED"

    BANKACCID: CodeOf
    FULLCOVEREDBUY: YesNo

    def command(self, sender: Sender) -> Command:
        return SetAccountFlag(account=self.BANKACCID, flag=Flag.NO_UNSECURED_PURCHASES, on=self.FULLCOVEREDBUY == "Y")


class BridgeCoverSales(_Setting):
    name = "SET_TRDACC_FULLCOVERED"

    FIRMID: CodeOf = ""
    TRDACCID: CodeOf
    FULLCOVEREDSELL: YesNo

    def command(self, sender: Sender) -> Command:
        sender.check_firm("FIRMID", self.FIRMID)
        is_on = self.FULLCOVEREDSELL == "Y"
        return SetTradeAccountFlag(trade_account=self.TRDACCID, flag=Flag.NO_SHORT_SALES, on=is_on)


class BridgeShortLimit(_Setting):
    """It is set even if the account is already shorter, so ALLOWBREACH cannot be N."""

    name = "SET_HOLD_FCLIMIT2"

    TRDACCID: CodeOf
    SECCODE: CodeOf
    LIMIT2SET: YesNo
    LIMIT2: Whole | None = None
    ALLOWBREACH: Literal["Y"] = "Y"

    def command(self, sender: Sender) -> Command:
        if self.LIMIT2SET == "Y" and self.LIMIT2 is None:
            raise wrong("LIMIT2", _("this is required"))
        if self.LIMIT2SET == "N" and self.LIMIT2:
            raise wrong("LIMIT2", _("a limit that is lifted has no value"))
        most = Decimal(self.LIMIT2 or 0) if self.LIMIT2SET == "Y" else None
        return SetShortLimit(trade_account=self.TRDACCID, asset=self.SECCODE, quantity=most)


class BridgeMultiplier(_Setting):
    """On the trade account's settlement account, from the next Settlement Day."""

    name = "SET_RM_PRICERANGE_FIRM"

    FIRMID: CodeOf = ""
    TRDACCID: CodeOf
    ASSET: CodeOf
    K_USER: Figure

    def command(self, sender: Sender) -> Command:
        sender.check_firm("FIRMID", self.FIRMID)
        account = sender.find(TradeAccount, self.TRDACCID).account_id
        return SetMultiplier(account=account, asset=self.ASSET, factor=self.K_USER)


TRANSACTIONS = [BridgeTransfer, BridgeCoverPurchases, BridgeCoverSales, BridgeShortLimit, BridgeMultiplier]
