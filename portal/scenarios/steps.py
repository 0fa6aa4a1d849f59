"""What a scenario can say. Every command is a step, under its verb."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from clearing.commands import Command
from clearing.commands.logins import Username
from clearing.commands.path.terms import Figure, Terms
from clearing.models import Default, Income, Notice, Order, Session
from clearing.models.instructions import Instruction
from clearing.rules.calendars import MOSCOW
from clearing.rules.default_waterfall import Layer
from clearing.rules.pools import LATE_SECURITIES, SECURITIES
from clearing.rules.refusals import Code
from clearing.rules.roles import SYSTEM
from exchange.queries.execution import LegStatus, SettledIn
from otc.models import Auction, Batch, Forwarding, Quotation
from risk.models.widenings import BandAlert

# The terms that hold a number, which a story gives as the `ref` of the step that made it.
REFERRING_TERMS = (
    *("offer", "payment", "auction", "quote", "batch", "forwarding", "application"),
    *("instruction", "details", "standing", "charge", "correction", "trade", "change", "run", "override"),
    *("porting", "default", "order", "look", "indication", "delivery", "profile", "report"),
)
# The same for the terms that hold a forwarding code, which the house makes up.
CODE_TERMS = {"forward_offer": ("code", "counter_code"), "revoke_forwarding": ("code",)}

SESSIONS = {
    "mark_to_market": Session.Kind.MARK_TO_MARKET,
    "preliminary": Session.Kind.PRELIMINARY,
    "settlement": Session.Kind.BOTH,
    "securities": Session.Kind.BOTH,
    "second_securities": Session.Kind.BOTH,
    "netting": Session.Kind.NETTING,
    "settlement_as_netted": Session.Kind.SETTLEMENT,
}
LANES = {"securities": SECURITIES, "second_securities": LATE_SECURITIES}


def _read_time(text: Any) -> datetime:
    try:
        moment = datetime.fromisoformat(text.strip())
    except (AttributeError, ValueError):
        raise ValueError(f"{text!r} is not a time such as 2026-03-02 09:30") from None
    if not 1990 <= moment.year <= 2199:
        raise ValueError(f"{text!r} is not in the years 1990 to 2199")
    return moment if moment.tzinfo else moment.replace(tzinfo=MOSCOW)


MoscowTime = Annotated[datetime, BeforeValidator(_read_time)]


class Heading(Terms):
    title: str
    start: MoscowTime


class Manner(Terms):
    """What a step may carry beside its command."""

    refused: Code | None = None
    at: str | None = None
    by: Username = SYSTEM


class MoveClock(Terms):
    clock: MoscowTime


class RunSession(Terms):
    """`timetable` runs whatever the timetable has come to since it last ran."""

    session: Literal[
        "mark_to_market",
        "preliminary",
        "settlement",
        "netting",
        "settlement_as_netted",
        "securities",
        "second_securities",
        "timetable",
    ]


class ExpectAccount(Terms):
    account: str
    limit: Figure | None = None
    planned_limit: Figure | None = None
    margin_call: Figure | None = None
    debt: Figure | None = None
    is_in_closing: bool | None = None
    t0: dict[str, Figure] | None = None
    pooled: dict[str, Figure] | None = None
    issued: dict[str, Figure] | None = None  # certificates
    rollovers: list[tuple[str, Figure, str, str, str]] | None = None  # asset, quantity, board, MATCHREF, TYPE
    notices: list[Notice.Kind] | None = None  # oldest first
    collateral: dict[str, Figure] | None = None
    net: dict[date, dict[str, Figure]] | None = None
    reserved: list[tuple[Instruction.Kind, str, Figure]] | None = None  # its unsent instructions, oldest first


class ExpectOrder(Terms):
    ref: str
    status: Order.Status | None = None
    reason: Order.Reason | None = None
    shown: Figure | None = None  # in its book's queue
    fee: Figure | None = None
    fills: list[tuple[Figure, Figure]] | None = None
    open_lots: Figure | None = None
    margin: Figure | None = None  # its contracts' variation margin to date
    dates: Annotated[list[date], Field(max_length=2)] | None = None
    # Of a REPO: its trades' if it has any, and otherwise its own.
    lots: Figure | None = None
    value: Figure | None = None
    discount: Figure | None = None
    buyback: Figure | None = None
    accrued: Figure | None = None  # a bond's, in its trades' first legs
    income: list[tuple[Income.Kind, Figure]] | None = None  # what has passed, oldest first
    legs: list[tuple[LegStatus, SettledIn]] | None = None  # of any trade in securities


class ExpectBook(Terms):
    """Each side is a list of price and lots, best first."""

    book: str
    bids: list[tuple[Figure, Figure]] | None = None
    asks: list[tuple[Figure, Figure]] | None = None
    weighted_average: Figure | None = None
    current: Figure | None = None
    closing: Figure | None = None


class ExpectAuction(Terms):
    auction: str
    status: Auction.Status | None = None
    bids: list[Figure] | None = None  # as its consumer sees them, best first
    asks: list[Figure] | None = None


class ExpectQuote(Terms):
    quote: str
    status: Quotation.Status | None = None


class ExpectBatch(Terms):
    batch: str
    status: Batch.Status | None = None
    filled: Figure | None = None
    average_price: Figure | None = None
    slices: list[tuple[Figure, Figure]] | None = None  # lots sent, and lots traded


class ExpectForwarding(Terms):
    forwarding: str
    status: Forwarding.Status | None = None
    filled: Figure | None = None


class ExpectInstruction(Terms):
    instruction: str
    status: Instruction.Status | None = None
    amount: Figure | None = None
    value_date: date | None = None


class ExpectAsset(Terms):
    asset: str
    rates_down: list[Figure] | None = None  # S1 to S3 as they apply
    rates_up: list[Figure] | None = None
    band: list[Figure] | None = None
    alerts: list[BandAlert.Status] | None = None  # oldest first


class ExpectStress(Terms):
    """A member's result in the last stress test."""

    stress_of: str
    loss: Figure | None = None
    required: Figure | None = None
    uncovered: Figure | None = None


class ExpectStressTest(Terms):
    stress_test: Literal["latest"]
    cover_two: Figure | None = None
    resources: Figure | None = None
    is_covered: bool | None = None
    breaking_move: Figure | None = None
    short_assets: list[str] | None = None


class ExpectFunds(Terms):
    """What a member holds in the funds, and is called to pay in."""

    funds_of: str
    contribution: Figure | None = None
    stress_collateral: Figure | None = None
    called: Figure | None = None
    category: str | None = None


class ExpectDefault(Terms):
    default: str
    status: Default.Status | None = None
    loss: Figure | None = None
    deficit: Figure | None = None
    layers: dict[Layer, Figure] | None = None  # what each bore, if anything
    shares: dict[str, Figure] | None = None  # what each other member bore
    returned: dict[Layer, Figure] | None = None
    uncovered: Figure | None = None  # still


class ExpectHouse(Terms):
    house: Literal["books"]
    overdraft: dict[str, Figure] | None = None
    fees: Figure | None = None  # received, in RUB
    awaited: list[tuple[date, str]] | None = None  # the rates that trades wait for


Expectation = (
    ExpectAccount
    | ExpectOrder
    | ExpectBook
    | ExpectAuction
    | ExpectQuote
    | ExpectBatch
    | ExpectForwarding
    | ExpectInstruction
    | ExpectAsset
    | ExpectStress
    | ExpectStressTest
    | ExpectFunds
    | ExpectDefault
    | ExpectHouse
)
# Each is known by the field that names its subject.
EXPECTATIONS: dict[str, type[Expectation]] = {
    "ref": ExpectOrder,
    "book": ExpectBook,
    "auction": ExpectAuction,
    "quote": ExpectQuote,
    "batch": ExpectBatch,
    "forwarding": ExpectForwarding,
    "instruction": ExpectInstruction,
    "stress_of": ExpectStress,
    "stress_test": ExpectStressTest,
    "funds_of": ExpectFunds,
    "default": ExpectDefault,
    "house": ExpectHouse,
    "asset": ExpectAsset,
    "account": ExpectAccount,
}
# These are named by their codes, and the rest by the ref of the step that made them.
CODED_SUBJECTS = ("account", "book", "house", "asset", "stress_of", "stress_test", "funds_of")


@dataclass(frozen=True)
class Perform:
    command: Command
    ref: str | None
    referring: dict[str, str]  # term → ref
    trades: tuple[str, ...] = ()  # the refs of a list of them


Action = Perform | MoveClock | RunSession | Expectation


@dataclass(frozen=True)
class Step:
    line: int
    verb: str
    action: Action
    manner: Manner


@dataclass(frozen=True)
class Scenario:
    heading: Heading
    steps: list[Step]
