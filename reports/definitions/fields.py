"""The attributes and levels that several layouts have."""

from dataclasses import replace

from clearing.models import Mode, Trade
from clearing.models.labels import KINDS, SIDES
from clearing.models.shortfalls import BOARDS
from clearing.rules.instruments import Side
from clearing.rules.rollovers import Prolongation
from clearing.rules.wording import gettext_noop as _
from reports.rules.documents import Field, Level, Type

REMOVED = "removed"  # the status of a trade that has moved to an account beyond a trading member's
LETTERS = {Side.BUY.value: "B", Side.SELL.value: "S"}
INCOME_BOARD = "RFND"


def unprinted(field: Field) -> Field:
    return replace(field, is_printed=False)


def rare(field: Field) -> Field:
    return replace(field, is_rare=True)


def hidden(name: str, key: str, title: str) -> Field:
    return Field(name, key, title, is_printed=False)


def money(name: str, key: str, title: str, *, signed: bool = False, summed: bool = False) -> Field:
    return Field(name, key, title, Type.FIGURE, is_signed=signed, is_summed=summed)


def rate(name: str, key: str, title: str) -> Field:
    return Field(name, key, title, Type.FIGURE, places=4)


REPORT_DATE = Field("ReportDate", "report_date", _("Date"), Type.DATE)
FIRM = (Field("FirmID", "firm", _("Member")), Field("FirmName", "firm_name", _("Name"), Type.TEXT))
CLEARING_FIRM = (
    Field("ClearingFirmId", "clearing_firm", _("Clearing member"), is_printed=False),
    Field("ClearingFirmName", "clearing_firm_name", _("Clearing member's name"), Type.TEXT, is_printed=False),
)
ROOT = (REPORT_DATE, *FIRM)

ACCOUNT = Field("ExtSettleCode", "account", _("Account"))
ACCOUNT_NAME = Field("SettleName", "account_name", _("Account's name"), Type.TEXT)
UNIFIED = Field("ExtSettleCodeUnifiedPool", "is_unified", _("Unified pool"), Type.FLAG, is_printed=False)
LEVEL = Field("Level", "level", _("Level"), Type.NUMBER)
ASSET = Field("CurrencyId", "asset", _("Asset"))
NET = money("NettoSum", "net", _("Net"), signed=True)
DEBIT = money("Debit", "debit", _("Debit"), summed=True)
CREDIT = money("Credit", "credit", _("Credit"), summed=True)

TRADE = Field("TradeNo", "number", _("Trade"), Type.NUMBER)
ORDER = Field("OrderNo", "order", _("Offer"), Type.NUMBER)
TRADE_DATE = Field("TradeDate", "trade_date", _("Trade date"), Type.DATE)
TRADE_TIME = Field("TradeTime", "time", _("Time"), Type.TIME)
INSTRUMENT = Field("SecurityId", "instrument", _("Instrument"))
KIND = Field("SecurityType", "kind", _("Kind"), labels=KINDS)
SIDE = Field("BuySell", "letter", _("Side"), labels={LETTERS[side]: label for side, label in SIDES.items()})
MODE = Field("BoardId", "mode", _("Mode"), labels=dict(Mode.choices))
STATUS = Field("Status", "status", _("Status"), labels={**dict(Trade.Status.choices), REMOVED: _("Left your accounts")})
LOTS = Field("Lots", "lots", _("Lots"), Type.FIGURE, places=0)
PRICE = rate("Price", "price", _("Price"))
BASE_RATE = rate("BasePrice", "rate", _("Base rate"))
QUANTITY = money("Quantity", "quantity", _("Quantity"))
VALUE = money("Value", "value", _("Value"))
FAR_VALUE = money("FarValue", "far_value", _("Far value"))
SETTLE_DATE = Field("SettleDate", "near_date", _("Value date"), Type.DATE)
FAR_DATE = Field("FarSettleDate", "far_date", _("Far date"), Type.DATE)
FEE = money("SumComm", "fee", _("Fee, RUB"), summed=True)
LISTED_FEE = replace(FEE, is_summed=False)  # among trades that may be cancelled, or listed again
TRADE_ACCOUNT = Field("TrdAccId", "trade_account", _("Trade account"))
CLIENT = Field("ClientCode", "client", _("Client"))
DEALER = Field("UserId", "login", _("Dealer"))
COUNTERPARTY = Field("CPFirmId", "counterparty", _("Counterparty"))
REFERENCE = Field("BrokerRef", "reference", _("Your reference"), Type.TEXT)

FIRM_LEVEL = Level("FIRM", (hidden("FirmID", "firm", _("Member")),))
BOARD_LEVEL = Level(
    "BOARD",
    (
        Field(
            "BoardId",
            "board",
            _("Mode"),
            labels={
                **dict(Mode.choices),
                INCOME_BOARD: _("Income during a REPO"),
                BOARDS[Prolongation.REPO]: _("Prolongation by REPO"),
                BOARDS[Prolongation.TRADES]: _("Prolongation by two trades"),
            },
        ),
    ),
)
SECURITY_CODE = Field("SecurityId", "base", _("Security"))
PRICE_TYPE = hidden("PriceType", "price_type", _("Price type"))
SETTLE_CODE = hidden("SettleCode", "settlement_code", _("Settlement code"))
ACCRUED = money("AccInt", "accrued", _("Accrued interest"))
DISCOUNT = rare(money("Discount", "discount", _("Discount, %")))
DEPOSIT = Field("IsDeposit", "is_deposit", _("Term deposit"), Type.FLAG)
REPO_RATE = rare(money("RepoRate", "repo_rate", _("Rate, %")))
REPO_VALUE = money("RepoValue", "repo_value", _("REPO value"))
REPO_PERIOD = Field("RepoPeriod", "days", _("Days"), Type.NUMBER)
BUYBACK = rare(money("OutStandingReturnValue", "buyback", _("Buyback")))
BUYBACK_DATE = Field("FarSettleDate", "buyback_date", _("Far date"), Type.DATE)
FAR_PRICE = rare(rate("Price2", "far_price", _("Price of the second leg")))
OF_REPO = (
    *(REPO_RATE, unprinted(REPO_VALUE), unprinted(REPO_PERIOD), unprinted(DISCOUNT), BUYBACK_DATE),
    *(
        unprinted(FAR_PRICE),
        unprinted(money("AccInt2", "far_accrued", _("Accrued interest of the second leg"))),
        BUYBACK,
    ),
)
SETTLE = Level("SETTLE", (ACCOUNT, ACCOUNT_NAME))
SECURITY = Level(
    "SECURITY",
    (
        INSTRUMENT,
        unprinted(KIND),
        Field("CurrencyId", "base", _("Base asset"), is_printed=False),
        Field("CoCurrencyId", "quote", _("Quote asset"), is_printed=False),
    ),
)
